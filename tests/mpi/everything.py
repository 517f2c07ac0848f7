"""A network with every model and rule. Each rank pickles what it holds.

python everything.py FOLDER THREADS [save | load]
"""

import pickle
import sys
from pathlib import Path

import numpy as np

import nestling as nest

GENERATORS = {
    "poisson_generator": {"rate": 3000.0},
    "sinusoidal_poisson_generator": {"rate": 500.0, "amplitude": 400.0, "frequency": 50.0},
    "inhomogeneous_poisson_generator": {"rate_times": [1.0, 30.0], "rate_values": [900.0, 100.0]},
    "spike_generator": {"spike_times": [2.0, 24.9, 30.0]},
    "spike_train_injector": {"spike_times": [3.0, 25.2, 31.0]},
    "mip_generator": {"rate": 800.0, "p_copy": 0.5},
    "pulsepacket_generator": {"pulse_times": [10.0, 40.0], "activity": 9, "sdev": 2.0},
    "dc_generator": {"amplitude": 700.0},
    "ac_generator": {"amplitude": 90.0, "frequency": 40.0},
    "step_current_generator": {"amplitude_times": [5.0, 35.0], "amplitude_values": [80.0, -20.0]},
    "noise_generator": {"std": 200.0},
}
RULES = [
    {"rule": "one_to_one"},
    {"rule": "all_to_all", "allow_autapses": False},
    {"rule": "fixed_indegree", "indegree": 3, "allow_multapses": False},
    {"rule": "fixed_outdegree", "outdegree": 3},
    {"rule": "fixed_total_number", "N": 200},
    {"rule": "pairwise_bernoulli", "p": 0.05},
    {"rule": "pairwise_poisson", "pairwise_avg_num_conns": 0.05},
    {"rule": "symmetric_pairwise_bernoulli", "p": 0.05, "make_symmetric": True, "allow_autapses": False},
]


def build():
    neurons = [
        model
        for model in nest.node_models
        if nest.GetDefaults(model, "element_type") == "neuron" and "V_m" in nest.GetDefaults(model)
    ]
    ported = sum((nest.Create(model, 3) for model in neurons if "multisynapse" in model), nest.NodeCollection())
    cells = sum((nest.Create(model, 3) for model in neurons if "multisynapse" not in model), nest.NodeCollection())
    cells.I_e = nest.random.uniform(0.0, 200.0)
    parrot = nest.Create("parrot_neuron")
    crowd = nest.Create("iaf_psc_delta", 400, {"I_e": nest.random.uniform(380.0, 600.0)})
    nest.Connect(crowd, crowd, syn_spec={"weight": -0.013})
    nest.Connect(crowd[:20], ported, syn_spec={"receptor_type": 1, "weight": 40.0})
    recorder = nest.Create("spike_recorder")
    for model, settings in GENERATORS.items():
        generator = nest.Create(model, params=settings)
        nest.Connect(generator, cells, syn_spec={"weight": 0.7})
        if not {"amplitude", "amplitude_times", "std"} & settings.keys() or "rate" in settings:
            nest.Connect(generator, parrot + recorder)
    weights = nest.Create("weight_recorder")
    synapses = [model for model in nest.synapse_models if not model.endswith(("_hpc", "_lbl"))]
    for index, model in enumerate(synapses):
        nest.CopyModel(model, f"my_{model}", {"weight": 0.05, "weight_recorder": weights})
        varied = {"synapse_model": f"my_{model}", "delay": nest.random.uniform(0.5, 2.0)}
        nest.Connect(cells, cells, RULES[index % len(RULES)], varied)
    nest.Connect(cells + parrot + crowd, recorder)
    nest.Connect(nest.Create("multimeter", params={"record_from": ["V_m"], "interval": 0.5}), ported + cells)
    correlations = nest.Create("correlation_detector")
    nest.Connect(crowd[:30], correlations, syn_spec={"weight": nest.random.uniform()})
    nest.Connect(crowd[30:60], correlations, syn_spec={"receptor_type": 1})


def rewire():
    """Each change touches a single synapse, which only one rank holds."""
    crowd = nest.GetNodes({"model": "iaf_psc_delta"})[3:]
    nest.GetConnections(crowd[0], crowd[1]).weight = nest.random.uniform(1.0, 2.0)
    nest.GetConnections(crowd[0], crowd[2]).weight = nest.random.uniform(1.0, 2.0)
    nest.Disconnect(nest.GetConnections(crowd[3], crowd[4]))
    nest.Connect(crowd[5], crowd[6])


def rows(columns):
    return list(zip(*(np.asarray(columns[key]).tolist() for key in sorted(columns)), strict=True))


def results():
    recorded = ("spike_recorder", "multimeter", "weight_recorder")
    found = {model: rows(nest.GetNodes({"model": model}).events) for model in recorded}
    found["synapses"] = rows(nest.GetConnections().get(["source", "target", "synapse_model", "weight", "delay"]))
    histogram = nest.GetNodes({"model": "correlation_detector"}).histogram.tolist()
    found["correlations"] = [value for value in histogram if value] if nest.Rank() == nest.NumProcesses() - 1 else []
    return found


def lone_neuron():
    nest.ResetKernel()
    cell, recorder = nest.Create("iaf_psc_delta"), nest.Create("spike_recorder")
    nest.Connect(nest.Create("poisson_generator", params={"rate": 5000.0}), cell)
    nest.Connect(cell, cell + recorder)
    nest.Simulate(30.0)
    return rows(recorder.events)


folder, threads, *mode = sys.argv[1:]
nest.local_num_threads = int(threads)
checkpoint = Path(folder).parent / "network.npz"
if mode == ["load"]:
    nest.LoadCheckpoint(checkpoint)
else:
    build()
    nest.Simulate(12.2)
    rewire()
    nest.Simulate(13.1)
if mode == ["save"]:
    nest.SaveCheckpoint(checkpoint)
nest.Simulate(24.7)
Path(folder, f"{nest.Rank()}.pickle").write_bytes(pickle.dumps(results() | {"lone neuron": lone_neuron()}))
