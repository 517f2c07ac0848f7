"""Three firing patterns of the adaptive exponential neuron of Brette and Gerstner (2005).

A plain NEST script: change the import to `import nest` and it runs on NEST too.
"""

import matplotlib.pyplot as plt

import nestling as nest

# For each pattern: what differs from the default parameters, and a current pulse in pA.
PATTERNS = {
    "Adaptation": ({}, 800.0),
    "Bursting": ({"V_reset": -47.4}, 800.0),
    "Rebound": ({"E_L": -60.0, "V_m": -60.0, "a": 80.0, "tau_w": 720.0}, -800.0),
}
START, STOP, DURATION = 50.0, 450.0, 700.0  # ms

recordings = {}
for name, (parameters, amplitude) in PATTERNS.items():
    neuron = nest.Create("aeif_psc_delta", params=parameters)
    pulse = nest.Create("dc_generator", params={"amplitude": amplitude, "start": START, "stop": STOP})
    meter = nest.Create("multimeter", params={"record_from": ["V_m", "w"], "interval": 0.1})
    recorder = nest.Create("spike_recorder")
    nest.Connect(pulse, neuron)
    nest.Connect(meter, neuron)
    nest.Connect(neuron, recorder)
    recordings[name] = meter, recorder

nest.Simulate(DURATION)

figure, axes = plt.subplots(2, len(PATTERNS), sharex=True, sharey="row", figsize=(11, 5), layout="constrained")
for (name, (meter, recorder)), (upper, lower) in zip(recordings.items(), axes.T, strict=True):
    samples, spikes = meter.events, recorder.events["times"]
    print(f"{name}: {len(spikes)} spikes, the first at {spikes[0]:.1f} ms")
    upper.plot(samples["times"], samples["V_m"], color="C0", linewidth=1)
    # The upstroke is too fast for the samples to catch its peak.
    upper.vlines(spikes, -48.0, 0.0, color="C0", linewidth=1)
    lower.plot(samples["times"], samples["w"], color="C1", linewidth=1)
    upper.set_title(f"{name} ({PATTERNS[name][1]:+.0f} pA while shaded)")
    lower.set_xlabel("Time (ms)")
    for panel in (upper, lower):
        panel.axvspan(START, STOP, color="0.93", zorder=0)
axes[0, 0].set_ylabel("Membrane potential (mV)")
axes[1, 0].set_ylabel("Adaptation current (pA)")
figure.savefig("adex.png", dpi=120)
print("Saved the traces to adex.png")
