"""Runs a small noisy network of each neuron model. Prints the instruction set, and digests of spikes and of traces."""

import hashlib
import json

import nestling as nest


def run(model):
    nest.ResetKernel()
    defaults = nest.GetDefaults(model)
    # Enough for the widest lanes, and part of another block.
    cells = nest.Create(model, 139)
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
    nest.Connect(cells, cells, syn_spec={"weight": 0.014, **receptor})
    plastic = {"synapse_model": "stdp_synapse", "weight": nest.random.uniform(0.1, 0.5), **receptor}
    nest.Connect(cells, cells, {"rule": "pairwise_bernoulli", "p": 0.04}, plastic)
    return observe(cells, defaults["recordables"], 20.0)


def run_large():
    """Dense and sparse calls whose arrivals are counted, and one with long rows of drawn values."""
    nest.ResetKernel()
    cells = nest.Create("iaf_psc_delta", 3001, {"I_e": nest.random.uniform(400.0, 1500.0)})
    nest.Connect(cells[:500], cells, {"rule": "fixed_indegree", "indegree": 100}, {"weight": 0.03})
    nest.Connect(cells, cells, {"rule": "fixed_indegree", "indegree": 50}, {"weight": -0.07})
    varied = {"weight": nest.random.normal(0.0, 0.1), "delay": nest.random.uniform(0.5, 1.5)}
    nest.Connect(cells[:9], cells, {"rule": "fixed_outdegree", "outdegree": 900}, varied)
    return observe(cells, ["V_m"], 10.0)


def observe(cells, recordables, ms):
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    meter = nest.Create("multimeter", params={"record_from": recordables, "interval": 0.1})
    nest.Connect(meter, cells)
    nest.Simulate(ms)
    assert recorder.n_events > 0, cells[0].model
    return digest(recorder.events), digest(meter.events)


def digest(events):
    return hashlib.sha256(b"".join(events[key].tobytes() for key in sorted(events))).hexdigest()


if __name__ == "__main__":
    results = {model: run(model) for model in nest.node_models if "V_m" in nest.GetDefaults(model)}
    results["large"] = run_large()
    spikes, traces = ({model: result[i] for model, result in results.items()} for i in (0, 1))
    instruction_sets = {key: nest.build_info[key] for key in ("simd", "avx512")}
    print(json.dumps({**instruction_sets, "spikes": spikes, "traces": traces}))
