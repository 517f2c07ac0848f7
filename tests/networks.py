"""Small busy networks of any model, and all that can be seen of a network."""

import json

import nestling as nest

# Whatever a model has of these makes it do something.
LIVELY = {
    "I_e": 900.0,
    "tau_sfa": [20.0, 70.0],
    "q_sfa": [1.0, 0.5],
    "tau_stc": [15.0],
    "q_stc": [4.0],
    "rate": 3000.0,
    "amplitude": 150.0,
    "frequency": 80.0,
    "mean": 50.0,
    "std": 200.0,
    "p_copy": 0.6,
    "activity": 5,
    "sdev": 2.0,
    "pulse_times": [4.0, 14.0, 27.0],
    "spike_times": [1.0, 4.5, 9.9, 10.3, 18.0, 33.0],
    "amplitude_times": [2.0, 12.0, 25.0],
    "amplitude_values": [100.0, -50.0, 300.0],
    "rate_times": [2.0, 12.0, 25.0],
    "rate_values": [4000.0, 500.0, 2000.0],
    "record_from": ["V_m"],
    "interval": 0.3,
    "p_transmit": 0.6,
    "n": 4,
    "tau_fac": 30.0,
}
# These say where something is stored, or how long a call took.
LAYOUT = {"vp", "thread", "target_thread", "local_num_threads", "total_num_virtual_procs"}
LAYOUT |= {"available", "capacity", "instantiations", "filenames", "memory_size"}


def models():
    """The built-in neurons, devices and synapses."""
    nest.ResetKernel()
    neurons = [model for model in nest.node_models if "tau_minus" in nest.GetDefaults(model)]
    devices = [model for model in nest.node_models if model not in neurons]
    return neurons, devices, [model for model in nest.synapse_models if not model.endswith(("_hpc", "_lbl"))]


def lively(model):
    defaults = nest.GetDefaults(model)
    values = {key: value for key, value in LIVELY.items() if key in defaults}
    return values | ({"tau_syn": [0.7, 3.0]} if "n_receptors" in defaults or "n_synapses" in defaults else {})


def receptor(nodes):
    return 2 if "tau_syn" in lively(nodes[0].model) or nodes[0].model == "correlation_detector" else 0


def synapse_onto(nodes, **values):
    return {"receptor_type": receptor(nodes), **values}


def add_neurons(model, drivers, count=3):
    """Neurons that `drivers` excite."""
    neurons = nest.Create(model, count, lively(model))
    if "I_e" in lively(model):
        neurons.I_e = nest.random.uniform(800.0, 1000.0)
    nest.Connect(drivers, neurons, syn_spec=synapse_onto(neurons, weight=nest.random.uniform(0.5, 2.0), delay=1.5))
    return neurons


def add_drivers():
    """Parrots that fire often, in a network whose delays may lie between 0.5 and 3 ms."""
    nest.set(min_delay=0.5, max_delay=3.0)
    parrots = nest.Create("parrot_neuron", 3)
    nest.Connect(nest.Create("poisson_generator", params={"rate": 400.0}), parrots)
    return parrots


def add_synapses(model, sources, targets):
    copy = f"{model}_{nest.network_size}"
    nest.CopyModel(model, copy, lively(model))
    spec = synapse_onto(targets, synapse_model=copy, delay=nest.random.uniform(0.5, 3.0))
    nest.Connect(sources, targets, {"rule": "fixed_indegree", "indegree": 4}, spec)
    return copy


def add_device(model, drivers):
    """A device, with whatever it needs to be at work."""
    device = nest.Create(model, params=lively(model))
    cells = nest.Create("iaf_psc_delta", 2)
    if model == "weight_recorder":
        nest.SetDefaults(add_synapses("tsodyks2_synapse", drivers, cells), {"weight_recorder": device})
    elif model == "correlation_detector":
        for port in (0, 1):
            nest.Connect(drivers[port], device, syn_spec={"receptor_type": port, "weight": 0.3})
    elif model == "spike_recorder":
        nest.Connect(drivers, device)
    else:
        nest.Connect(drivers, cells)
        nest.Connect(device, cells, syn_spec={"delay": 2.0, "weight": 0.7})
    return device


def add_everything(neurons, devices, synapses):
    drivers = add_drivers()
    spikes = nest.Create("spike_recorder")
    for model in neurons:
        nest.Connect(add_neurons(model, drivers), spikes)
    for model in devices:
        add_device(model, drivers)
    for model in synapses:
        add_synapses(model, drivers, add_neurons("iaf_psc_delta", drivers, 2))


def exact(status):
    """A text that is equal only for the same bits."""
    for key in LAYOUT & status.keys():
        del status[key]
    return json.dumps(status, sort_keys=True, default=lambda array: array.tolist())


def observe():
    """Every status, by a name that says whose it is."""
    seen = {"kernel": {key: value for key, value in nest.kernel_status.items() if not key.startswith("time_")}}
    seen |= {model: nest.GetDefaults(model) for model in nest.node_models + nest.synapse_models}
    if nest.network_size:
        seen |= {f"{node['model']} {node['global_id']}": node for node in nest.GetStatus(nest.GetNodes())}
    seen |= {f"synapse {i}": synapse for i, synapse in enumerate(nest.GetStatus(nest.GetConnections()))}
    return {name: exact(status) for name, status in seen.items()}


def assert_same(actual, expected):
    assert actual.keys() == expected.keys()
    for name, status in expected.items():
        if actual[name] != status:
            found, wanted = json.loads(actual[name]), json.loads(status)
            raise AssertionError(name, {key: (found[key], wanted[key]) for key in wanted if found[key] != wanted[key]})


def resume(path, threads):
    nest.ResetKernel()
    nest.local_num_threads = threads
    nest.LoadCheckpoint(path)
