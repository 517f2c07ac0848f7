"""Brunel's (2000) balanced random network in its asynchronous, irregular state: 12,500 neurons, 15.6 million synapses.

A plain NEST script: change the import to `import nest` and it runs on NEST too.
"""

import importlib.util
import time

import nestling as nest

EXCITATORY, INHIBITORY = 10_000, 2_500
WEIGHT = 0.1  # mV
RELATIVE_INHIBITION = 5.0
DELAY = 1.5  # ms
EXTERNAL_RATE = 20_000.0  # Hz, twice what brings the mean potential to threshold
DURATION = 1000.0  # ms

started = time.perf_counter()
cell = {"C_m": 1.0, "tau_m": 20.0, "t_ref": 2.0, "E_L": 0.0, "V_reset": 0.0, "V_m": 0.0, "V_th": 20.0}
excitatory = nest.Create("iaf_psc_delta", EXCITATORY, cell)
inhibitory = nest.Create("iaf_psc_delta", INHIBITORY, cell)
cells = excitatory + inhibitory

drive = nest.Create("poisson_generator", params={"rate": EXTERNAL_RATE})
nest.Connect(drive, cells, syn_spec={"weight": WEIGHT, "delay": DELAY})
for sources, weight in ((excitatory, WEIGHT), (inhibitory, -RELATIVE_INHIBITION * WEIGHT)):
    one_in_ten = {"rule": "fixed_indegree", "indegree": len(sources) // 10}
    nest.Connect(sources, cells, one_in_ten, {"weight": weight, "delay": DELAY})

recorded = {"Excitatory": excitatory[:50], "Inhibitory": inhibitory[:50]}
recorders = {name: nest.Create("spike_recorder") for name in recorded}
for name, sample in recorded.items():
    nest.Connect(sample, recorders[name])
built = time.perf_counter()

nest.Simulate(DURATION)
done = time.perf_counter()

print(f"Neurons: {len(cells):,}    Synapses: {nest.num_connections:,}")
for name, sample in recorded.items():
    print(f"{name} rate: {recorders[name].n_events / len(sample) / DURATION * 1000:.2f} Hz")
print(f"Built in {built - started:.2f} s, simulated {DURATION:.0f} ms in {done - built:.2f} s")

if importlib.util.find_spec("matplotlib"):
    import matplotlib.pyplot as plt

    nest.raster_plot.from_device(recorders["Excitatory"], hist=True, title="Brunel's network: 50 excitatory neurons")
    plt.savefig("brunel.png", dpi=120)
    print("Saved the raster plot to brunel.png")
else:
    print("Install matplotlib to get the raster plot")
