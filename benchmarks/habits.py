"""Scripts as people really write them, against plain PyNEST 3.

    python habits.py NAME [--simulator nest] [--threads 1]

Prints one JSON line. Each habit builds what it needs, and returns the part that is timed.
"""

import argparse
import importlib
import json
import os
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Timed = Callable[[], object]


def single_creates(nest: Any) -> Timed:
    """10,000 single Create calls"""
    return lambda: [nest.Create("iaf_psc_delta", params={"I_e": 0.01 * i}) for i in range(10_000)]


def single_connects(nest: Any) -> Timed:
    """100,000 single-pair Connect calls"""
    cells = nest.Create("iaf_psc_delta", 1000)
    pairs = np.random.default_rng(1).integers(1000, size=(100_000, 2)).tolist()

    def timed() -> None:
        for source, target in pairs:
            nest.Connect(cells[source], cells[target], syn_spec={"weight": 0.001 * source, "delay": 1.0})
        nest.Simulate(1.0)

    return timed


def varied_parameters(nest: Any) -> Timed:
    """10,000 neurons whose parameters all differ"""
    random = np.random.default_rng(1)
    ranges = {"tau_m": (10, 20), "C_m": (200, 300), "V_th": (-56, -52), "t_ref": (1, 3), "I_e": (200, 500)}
    values = {key: random.uniform(low, high, 10_000).tolist() for key, (low, high) in ranges.items()}

    def timed() -> None:
        cells = nest.Create("iaf_psc_exp", 10_000)
        cells.set(values)
        nest.Connect(cells, nest.Create("spike_recorder"))
        nest.Simulate(1000.0)

    return timed


def multimeter_every_step(nest: Any) -> Timed:
    """A multimeter on 1,000 neurons at every step"""
    cells = nest.Create("iaf_psc_delta", 1000, {"I_e": 400.0})
    meter = nest.Create("multimeter", params={"record_from": ["V_m"], "interval": 0.1})
    nest.Connect(meter, cells)

    def timed() -> object:
        nest.Simulate(1000.0)
        return meter.events

    return timed


def get_connections(nest: Any) -> Timed:
    """GetConnections on a million synapses, reading and writing weights"""
    cells = nest.Create("iaf_psc_delta", 1000)
    nest.Connect(cells, cells, syn_spec={"weight": nest.random.uniform(0.0, 1.0)})

    def timed() -> None:
        connections = nest.GetConnections()
        connections.set(weight=0.5 * np.array(connections.get("weight")))

    return timed


def one_step_delay(nest: Any) -> Timed:
    """A network with a minimum delay of one step"""
    cells = nest.Create("iaf_psc_delta", 2000, {"I_e": 400.0, "V_m": nest.random.uniform(-70.0, -55.0)})
    for sources, indegree, weight in ((cells[:1600], 80, 0.1), (cells[1600:], 20, -0.5)):
        nest.Connect(sources, cells, {"rule": "fixed_indegree", "indegree": indegree}, {"weight": weight, "delay": 0.1})
    return lambda: nest.Simulate(2000.0)


def generator_per_neuron(nest: Any) -> Timed:
    """One poisson_generator for each of 10,000 neurons"""
    rates = np.random.default_rng(1).uniform(500.0, 1500.0, 10_000).tolist()

    def timed() -> None:
        generators = nest.Create("poisson_generator", 10_000, {"rate": rates})
        nest.Connect(generators, nest.Create("iaf_psc_delta", 10_000), "one_to_one", {"weight": 1.0})
        nest.Simulate(500.0)

    return timed


def reset_rounds(nest: Any) -> Timed:
    """1,000 rounds of ResetKernel and a small run"""
    threads = nest.local_num_threads

    def timed() -> None:
        for round_number in range(1000):
            nest.ResetKernel()
            nest.local_num_threads = threads
            cells = nest.Create("iaf_psc_delta", 10, {"I_e": 380.0 + 0.1 * round_number})
            recorder = nest.Create("spike_recorder")
            nest.Connect(cells, recorder)
            nest.Simulate(100.0)
            recorder.get("n_events")

    return timed


def alternating(nest: Any, rounds: int = 1000) -> Timed:
    """1,000 rounds of Connect and Simulate"""
    cells = nest.Create("iaf_psc_delta", 1000)

    def timed() -> None:
        for _ in range(rounds):
            nest.Connect(cells, cells, {"rule": "fixed_total_number", "N": 100})
            nest.Simulate(1.0)

    return timed


def alternating_longer(nest: Any) -> Timed:
    """4,000 rounds of Connect and Simulate"""
    return alternating(nest, 4000)


HABITS: dict[str, Callable[[Any], Timed]] = {
    habit.__name__: habit
    for habit in (
        single_creates,
        single_connects,
        varied_parameters,
        multimeter_every_step,
        get_connections,
        one_step_delay,
        generator_per_neuron,
        reset_rounds,
        alternating,
        alternating_longer,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=HABITS)
    parser.add_argument("--simulator", default="nest", help="the module to import")
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()

    os.environ["PYNEST_QUIET"] = "1"
    nest: Any = importlib.import_module(args.simulator)
    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.local_num_threads = args.threads
    timed = HABITS[args.name](nest)
    started = time.perf_counter()
    timed()
    print(json.dumps(vars(args) | {"seconds": round(time.perf_counter() - started, 4)}))


if __name__ == "__main__":
    main()
