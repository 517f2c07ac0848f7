"""What the delta-synapse neurons do with input that arrives while they are refractory."""

import matplotlib.pyplot as plt

import nestling as nest

variants = [
    ("iaf_psc_delta", {}, "drops all three"),
    ("iaf_psc_delta", {"refractory_input": True}, "with refractory_input adds them afterwards"),
    ("iaf_psc_delta_nestml", {"V_reset": -3.0}, "counts V_reset from E_L"),
    ("iaf_psc_delta_fixed_timestep", {}, "takes the one in its last refractory step"),
]

# The fourth input makes a spike at 9 ms, and the next three fall into the 2 ms that follow.
inputs = nest.Create("spike_generator", params={"spike_times": [2.0, 4.0, 6.0, 7.0, 7.5, 8.0, 9.0, 16.0]})
voltmeters = []
for model, params, _ in variants:
    neuron = nest.Create(model, params=params)
    voltmeters.append(nest.Create("voltmeter", params={"interval": 0.1}))
    nest.Connect(inputs, neuron, syn_spec={"weight": 4.8, "delay": 2.0})
    nest.Connect(voltmeters[-1], neuron)
nest.Simulate(25.0)

figure, axes = plt.subplots(len(variants), sharex=True, sharey=True, figsize=(7, 7), layout="constrained")
for axis, voltmeter, (model, _, behaviour) in zip(axes, voltmeters, variants, strict=True):
    axis.plot(voltmeter.events["times"], voltmeter.events["V_m"])
    axis.axvspan(9.0, 11.0, color="0.9")
    axis.set(title=f"{model} {behaviour}", ylabel="V_m (mV)")
axes[-1].set_xlabel("time (ms); three inputs arrive in the grey refractory period")
figure.savefig("iaf_psc_delta.png")
