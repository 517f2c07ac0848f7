"""Long rows with varied delays are sorted in place, and their spikes are added only on arrival. None of it may show.

A weight recorder turns both off for its synapse model, so the same calls with one are the reference.
"""

import numpy as np
import pytest

SIZE = 420
STATIC_MODELS = ("static_synapse", "static_synapse_hom_w")


class Network:
    def __init__(self, nest, folder, *, is_reference, threads=1, model="iaf_psc_exp"):
        self.nest, self.folder, self.model = nest, folder, model
        self.seen = []
        nest.ResetKernel()
        nest.set(local_num_threads=threads, min_delay=0.1, max_delay=4.0)
        self.cells = self.create(SIZE)
        idle_recorder = nest.Create("weight_recorder", params={"stop": 0.0})
        self.weights_id = nest.Create("weight_recorder", params={"senders": self.cells[:40]}).global_id
        self.spikes_id = nest.Create("spike_recorder").global_id
        nest.Connect(self.cells, nest.NodeCollection([self.spikes_id]))
        nest.SetDefaults("static_synapse_hom_w", {"weight": 0.013})
        for synapse_model in STATIC_MODELS if is_reference else ():
            nest.SetDefaults(synapse_model, {"weight_recorder": idle_recorder})

    def create(self, count):
        params = {"tau_syn": [1.0, 2.0]} if "multisynapse" in self.model else {}
        cells = self.nest.Create(self.model, count, params)
        at_rest = cells[0].V_m
        cells.set(I_e=self.nest.random.uniform(900.0, 2500.0), V_m=at_rest + self.nest.random.uniform(0.0, 14.0))
        return cells

    def connect(self, sources=None, targets=None, outdegree=200, port=1, **synapse):
        random = self.nest.random
        varied = {"weight": random.normal(0.0, 0.2), "delay": random.uniform(0.1, 1.2)}
        if "multisynapse" in self.model:
            varied["receptor_type"] = port
        given = {key: value for key, value in (varied | synapse).items() if value is not None}
        rule = {"rule": "fixed_outdegree", "outdegree": outdegree}
        self.nest.Connect(sources or self.cells, targets or self.cells, rule, given)

    def run(self, ms):
        self.nest.Simulate(ms)
        self.seen.append(self.cells.V_m)

    def result(self):
        self.run(12.0)
        spikes = self.nest.NodeCollection([self.spikes_id]).events
        assert len(spikes["times"]) > SIZE / 2
        weights = self.nest.NodeCollection([self.weights_id]).events["weights"]
        self.read(self.cells[::7])
        return [*self.seen, spikes["senders"].tolist(), spikes["times"].tolist(), weights.tolist()]

    def read(self, sources):
        self.seen.append(self.nest.GetConnections(sources, self.cells).get(["target", "delay", "weight", "port"]))

    def some_synapses(self):
        return self.nest.GetConnections(self.cells[3::5], self.cells[::9], "static_synapse")


def own_weights(network):
    network.connect()


def shared_weights(network):
    network.connect(weight=0.11)
    network.connect(weight=0.11)
    network.connect(weight=-0.23)
    network.connect(synapse_model="static_synapse_hom_w", weight=None)


def calls_built_in_place(network):
    uniform = network.nest.random.uniform
    network.connect(outdegree=330, weight=uniform(0.0, 0.1))
    network.connect(outdegree=330, weight=uniform(-0.1, 0.0), delay=uniform(0.5, 4.0))
    network.connect(outdegree=330, port=2)


def long_rows_among_all_others(network):
    nest, cells = network.nest, network.cells
    port = {"receptor_type": 2} if "multisynapse" in network.model else {}
    network.connect(cells[:300], outdegree=500)
    network.connect(outdegree=3, port=2, delay=nest.random.uniform(0.1, 4.0))
    network.connect(outdegree=20, delay=0.7)
    network.connect(outdegree=330, weight=0.01, delay=0.4)
    network.connect(cells[::50], outdegree=5, synapse_model="stdp_synapse", weight=0.1)
    drive = nest.Create("poisson_generator", params={"rate": 2000.0})
    nest.Connect(drive, cells, syn_spec={"weight": 0.07, "delay": 0.3, **port})
    bursts = nest.Create("spike_generator", params={"spike_times": [3.0, 9.1], "spike_multiplicities": [2, 1]})
    network.connect(bursts)
    network.connect(cells[:200], nest.Create("parrot_neuron", 30), receptor_type=0)


@pytest.mark.parametrize("model", ["iaf_psc_exp", "iaf_psc_delta", "iaf_psc_exp_multisynapse"])
@pytest.mark.parametrize("wire", [own_weights, shared_weights, calls_built_in_place, long_rows_among_all_others])
def test_sums_keep_their_bits(nest, tmp_path, wire, model):
    def result(durations, **options):
        network = Network(nest, tmp_path, model=model, **options)
        wire(network)
        for duration in durations:
            nest.Simulate(duration)
        return network.result()

    expected = result([6.0], is_reference=True)
    assert result([6.0], is_reference=False) == expected
    assert result([0.1, 2.6, 0.3, 3.0], is_reference=False, threads=2) == expected


def read_some(network):
    network.read(network.cells[5:90:3])


def set_weights(network):
    network.some_synapses().set(weight=0.9)


def set_delays(network):
    network.some_synapses().set(delay=3.3)


def disconnect(network):
    network.nest.Disconnect(network.some_synapses())


def disconnect_whole_sources(network):
    network.nest.Disconnect(network.nest.GetConnections(network.cells[::4], synapse_model="static_synapse_hom_w"))


def connect_more(network):
    network.connect(network.cells[::2], outdegree=90)


def add_neurons(network):
    network.connect(targets=network.create(150), outdegree=100)


def change_the_common_weight(network):
    network.nest.SetDefaults("static_synapse_hom_w", {"weight": -0.05})


def record_weights(network):
    recorder = network.nest.NodeCollection([network.weights_id])
    network.nest.SetDefaults("static_synapse", {"weight_recorder": recorder})


def save(network):
    network.nest.SaveCheckpoint(network.folder / "run.npz")


def save_and_load(network):
    ids = network.cells.tolist()
    save(network)
    network.nest.LoadCheckpoint(network.folder / "run.npz")
    network.cells = network.nest.NodeCollection(ids)


def reset_network(network):
    network.nest.ResetNetwork()


CHANGES = [
    read_some,
    set_weights,
    set_delays,
    disconnect,
    disconnect_whole_sources,
    connect_more,
    add_neurons,
    change_the_common_weight,
    record_weights,
    save,
    save_and_load,
    reset_network,
]


def after_changes(nest, folder, changes, wire, **options):
    network = Network(nest, folder, **options)
    wire(network)
    for change in changes:
        network.run(4.3)
        change(network)
    return network.result()


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_between_runs_sees_the_synapses_as_made(nest, tmp_path, change):
    def wire(network):
        shared_weights(network)
        own_weights(network)

    ours, reference = (after_changes(nest, tmp_path, [change], wire, is_reference=is_it) for is_it in (False, True))
    assert ours == reference


@pytest.mark.parametrize("seed", range(3))
def test_changes_in_any_order(nest, tmp_path, seed):
    def wire(network):
        network.connect(outdegree=330, weight=0.11)
        network.connect(outdegree=330, weight=0.11)
        network.connect(synapse_model="static_synapse_hom_w", weight=None)

    changes = np.random.default_rng(seed).permutation([c for c in CHANGES if c is not record_weights])
    ours = after_changes(nest, tmp_path, changes, wire, is_reference=False, threads=1 + seed % 2)
    assert ours == after_changes(nest, tmp_path, changes, wire, is_reference=True)


def test_a_collection_from_before_the_run_reads_and_writes_the_same_synapses(nest, tmp_path):
    network = Network(nest, tmp_path, is_reference=False)
    own_weights(network)
    synapses = nest.GetConnections(network.cells[:30], network.cells)
    before = synapses.get(["target", "delay", "weight"])
    network.run(10.0)
    assert synapses.get(["target", "delay", "weight"]) == before
    network.run(10.0)
    synapses.weight = before["delay"]
    network.run(10.0)
    assert synapses.get(["target", "delay", "weight"]) == before | {"weight": before["delay"]}


def test_a_delay_beyond_sixteen_bits_leaves_the_other_rows_whole(nest):
    nest.set(min_delay=0.1, max_delay=7000.0)
    sources, targets = nest.Create("iaf_psc_delta", 2, {"I_e": 900.0}), nest.Create("iaf_psc_delta", 4)
    nest.Connect(sources, targets, {"rule": "fixed_outdegree", "outdegree": 300}, {"delay": nest.random.uniform(1, 2)})
    expected = nest.GetConnections(sources[1]).get(["target", "delay"])
    nest.Simulate(20.0)
    nest.GetConnections(sources[0])[0].delay = 7000.0
    assert nest.GetConnections(sources[1]).get(["target", "delay"]) == expected
