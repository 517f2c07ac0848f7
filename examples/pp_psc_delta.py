"""Neurons with escape noise answer a step of current with a transient, if they adapt."""

import matplotlib.pyplot as plt
import numpy as np

import nestling as nest

SIZE, DURATION, BIN = 1000, 600.0, 5.0
variants = {"no adaptation": {}, "adaptation over 30 and 300 ms": {"tau_sfa": [30.0, 300.0], "q_sfa": [5.0, 1.0]}}

step = nest.Create("dc_generator", params={"amplitude": 300.0, "start": 100.0, "stop": 400.0})
recorders = {}
for label, adaptation in variants.items():
    neurons = nest.Create("pp_psc_delta", SIZE, {"c_2": 10.0, "dead_time": 2.0} | adaptation)
    recorders[label] = nest.Create("spike_recorder")
    nest.Connect(step, neurons)
    nest.Connect(neurons, recorders[label])
nest.Simulate(DURATION)

figure, axis = plt.subplots(figsize=(8, 4), layout="constrained")
axis.axvspan(step.start, step.stop, color="0.93", label="300 pA")
for label, recorder in recorders.items():
    counts, edges = np.histogram(recorder.events["times"], np.arange(0.0, DURATION + BIN, BIN))
    axis.stairs(counts / SIZE / BIN * 1000, edges, baseline=None, label=label)
axis.set(xlabel="time (ms)", ylabel="population rate (Hz)", title=f"{SIZE} pp_psc_delta neurons")
axis.legend()
figure.savefig("pp_psc_delta.png")
