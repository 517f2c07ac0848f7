"""Runs a small noisy network of each neuron model. Prints the instruction set, and digests of spikes and of traces."""

import hashlib
import json

import nestling as nest


def run(model):
    nest.ResetKernel()
    defaults = nest.GetDefaults(model)
    # More than one block of lanes, and part of another.
    cells = nest.Create(model, 19)
    receptor = {}
    if "multisynapse" in model:
        cells.tau_syn = [[2.0]] * len(cells)
        receptor = {"receptor_type": 1}
    if "I_e" in defaults:
        cells.I_e = nest.random.uniform(400.0, 1500.0)
    if "c_2" in defaults:
        cells.c_2 = 100.0
    noise = nest.Create("poisson_generator", params={"rate": 3000.0})
    nest.Connect(noise, cells, syn_spec={"weight": 0.7, **receptor})
    nest.Connect(cells, cells, syn_spec={"weight": 0.1, **receptor})
    plastic = {"synapse_model": "stdp_synapse", "weight": nest.random.uniform(0.1, 0.5), **receptor}
    nest.Connect(cells, cells, {"rule": "pairwise_bernoulli", "p": 0.3}, plastic)
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    meter = nest.Create("multimeter", params={"record_from": defaults["recordables"], "interval": 0.1})
    nest.Connect(meter, cells)
    nest.Simulate(30.0)
    assert recorder.n_events > 0, model
    return digest(recorder.events), digest(meter.events)


def digest(events):
    return hashlib.sha256(b"".join(events[key].tobytes() for key in sorted(events))).hexdigest()


if __name__ == "__main__":
    results = {model: run(model) for model in nest.node_models if "V_m" in nest.GetDefaults(model)}
    spikes, traces = ({model: result[i] for model, result in results.items()} for i in (0, 1))
    print(json.dumps({"simd": nest.build_info["simd"], "spikes": spikes, "traces": traces}))
