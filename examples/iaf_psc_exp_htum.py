"""Population bursts in a network with depressing synapses, after Tsodyks, Uziel and Markram (2000).

A few neurons fire on their own. Once the excitatory synapses have recovered, those few ignite all the others,
and the burst uses the synapses up again.
"""

import matplotlib.pyplot as plt
import numpy as np

import nestling as nest

DURATION = 3000.0

params = {"C_m": 30.0, "tau_m": 30.0, "E_L": 0.0, "V_th": 15.0, "V_reset": 13.5, "tau_syn_ex": 3.0, "tau_syn_in": 3.0}
excitatory = nest.Create("iaf_psc_exp_htum", 400, params | {"t_ref_abs": 3.0, "t_ref_tot": 3.0})
inhibitory = nest.Create("iaf_psc_exp_htum", 100, params | {"t_ref_abs": 2.0, "t_ref_tot": 2.0})
neurons = excitatory + inhibitory
# The input resistance is 1 GOhm, so the threshold lies at 15 pA.
neurons.set(V_m=nest.random.uniform(0.0, 15.0), I_e=nest.random.uniform(14.625, 15.375))


def around(mean, highest=np.inf):
    """A Gaussian that is half as wide as its mean, cut off short of zero."""
    return nest.math.redraw(nest.random.normal(mean, mean / 2), min=mean / 5, max=min(2 * mean, highest))


for sources, targets, weight, U, tau_rec, tau_fac in [
    (excitatory, excitatory, 2.1, 0.5, 800.0, 0.0),
    (inhibitory, excitatory, -5.4, 0.5, 800.0, 0.0),
    (excitatory, inhibitory, 7.2, 0.04, 100.0, 1000.0),
    (inhibitory, inhibitory, -7.2, 0.04, 100.0, 1000.0),
]:
    synapse = {
        "synapse_model": "tsodyks_synapse",
        "delay": 0.1,
        "tau_psc": 3.0,
        "weight": weight * around(1.0),
        "U": around(U, highest=0.9),
        "tau_rec": around(tau_rec),
        "tau_fac": around(tau_fac) if tau_fac else 0.0,
    }
    nest.Connect(sources, targets, {"rule": "pairwise_bernoulli", "p": 0.1, "allow_autapses": False}, synapse)

recorder = nest.Create("spike_recorder")
nest.Connect(neurons, recorder)
nest.Simulate(DURATION)

times, senders = recorder.events["times"], recorder.events["senders"]
counts, edges = np.histogram(times[senders <= len(excitatory)], np.arange(0.0, DURATION + 1, 5.0))
share = counts / len(excitatory)
bursts = np.count_nonzero(np.diff((share > 0.25).astype(int)) == 1)
print(f"{bursts} population bursts in {DURATION / 1000:g} s")

figure, (raster, activity) = plt.subplots(2, sharex=True, figsize=(9, 6), height_ratios=[3, 1], layout="constrained")
raster.scatter(times, senders, s=1, linewidths=0, c=np.where(senders <= len(excitatory), "black", "tab:red"))
raster.set(ylabel="neuron (inhibitory in red)", title="Population bursts")
activity.stairs(share, edges, color="black")
activity.set(xlabel="time (ms)", ylabel="spikes per excitatory\nneuron in 5 ms")
figure.savefig("iaf_psc_exp_htum.png")
