"""The `brunel` workload on Brian 2's C++ standalone mode. Prints one JSON line.

`simulate_s` is Brian's own measure of the run, without generating and compiling code or building synapses.
"""

import argparse
import json
import tempfile

import brian2 as b2
import numpy as np

NEURONS, EXCITATORY = 12_500, 10_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        b2.set_device("cpp_standalone", directory=folder)
        b2.prefs.devices.cpp_standalone.openmp_threads = args.threads if args.threads > 1 else 0
        b2.seed(args.seed)
        equation = "dv/dt = -v / (20 * ms) : 1 (unless refractory)"
        cells = b2.NeuronGroup(
            NEURONS, equation, threshold="v >= 20", reset="v = 0", refractory=2 * b2.ms, method="exact"
        )
        network = b2.Network(
            cells, b2.PoissonInput(cells, "v", N=1000, rate=20 * b2.Hz, weight=0.1, when="groups", order=1)
        )
        random = np.random.default_rng(args.seed)
        for first, end, weight in ((0, EXCITATORY, 0.1), (EXCITATORY, NEURONS, -0.5)):
            indegree = (end - first) // 10
            sources = random.integers(first, end, NEURONS * indegree)
            by_source = np.argsort(sources, kind="stable")
            synapses = b2.Synapses(cells, cells, on_pre=f"v += {weight}", delay=1.5 * b2.ms)
            synapses.connect(i=sources[by_source], j=by_source // indegree)
            network.add(synapses)
        spikes = b2.SpikeMonitor(cells)
        network.add(spikes)
        network.run(1 * b2.second)
        result = {
            "simulate_s": round(b2.device._last_run_time, 4),
            "rate_hz": round(int(spikes.num_spikes) / NEURONS, 3),
        }
    print(json.dumps(vars(args) | result))


if __name__ == "__main__":
    main()
