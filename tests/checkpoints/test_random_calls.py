"""Random calls, valid or not. The valid ones are then made again on other numbers of threads, with the runs cut up
and with checkpoints in between, and must give the same bits. NESTLING_EXAMPLES asks for a longer search."""

import os
import tempfile
import warnings

import hypothesis
import networks
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

import nestling as nest

NEURONS, DEVICES, SYNAPSES = networks.models()
REFUSALS = (nest.NESTError, TypeError, ValueError, KeyError)
EXAMPLES = int(os.environ.get("NESTLING_EXAMPLES", "3"))

picks = st.integers(0, 999)
threads = st.integers(1, 5)
changes = st.sampled_from([0.9, 1.25, "drawn", 0.5, 0.0, -1.0, float("nan"), "text"])
rules = st.sampled_from(
    [
        {"rule": "all_to_all"},
        {"rule": "one_to_one"},
        {"rule": "fixed_indegree", "indegree": 3},
        {"rule": "fixed_outdegree", "outdegree": 2},
        {"rule": "fixed_total_number", "N": 5},
        {"rule": "pairwise_bernoulli", "p": 0.6, "allow_autapses": False},
        {"rule": "fixed_indegree", "indegree": 4, "allow_multapses": False},
    ]
)


def pick(items, number):
    return items[number % len(items)]


def nodes(number):
    """Some neighbours of one model."""
    first = 1 + number % nest.network_size
    ids = range(first, min(first + 1 + number % 3, nest.network_size) + 1)
    model = nest.NodeCollection([first]).model
    return nest.NodeCollection([i for i in ids if nest.NodeCollection([i]).model == model])


def changed(status, number, change):
    """A new value for one of the numbers in `status`."""
    key = pick(sorted(key for key, value in status.items() if isinstance(value, float)), number)
    old = status[key] if 0 < abs(status[key]) < 1e6 else 2.0
    if change == "drawn":
        return {key: old * nest.random.uniform(0.9, 1.1)}
    return {key: change if change == "text" else round(old * change, 1) or old * change}


class Calls(RuleBasedStateMachine):
    def __init__(self, neuron, device, synapse):
        super().__init__()
        self.focus = neuron, device, synapse
        self.folder = tempfile.TemporaryDirectory()
        self.again = []
        self.seen = None
        self.has_diverged = False
        nest.ResetKernel()

    def call(self, action, again=None):
        if self.has_diverged:
            return
        before = self.seen or networks.observe()
        self.seen = None
        try:
            action()
        except nest.NESTErrors.NumericalInstability:
            self.has_diverged = True
        except REFUSALS as error:
            hypothesis.note(f"refused: {error}")
            self.seen = networks.observe()
            networks.assert_same(self.seen, before)
        else:
            self.again.append(again or action)

    def save_and_resume(self, count):
        path = os.path.join(self.folder.name, "checkpoint.npz")
        nest.SaveCheckpoint(path)
        if count:
            networks.resume(path, count)

    @initialize(count=threads, seed=st.integers(1, 99))
    def build(self, count, seed):
        def build():
            neuron, device, synapse = self.focus
            nest.rng_seed = seed
            drivers = networks.add_drivers()
            cells = networks.add_neurons(neuron, drivers, 5)
            networks.add_synapses(synapse, drivers if neuron == "parrot_neuron" else drivers + cells, cells)
            networks.add_device(device, drivers)
            nest.Connect(cells, nest.Create("spike_recorder"))

        build()
        self.again += [lambda: nest.set(local_num_threads=count), build]
        self.simulate(73, 20, count % 3 + 1)

    @rule(steps=st.integers(0, 120), cut=picks, count=st.integers(0, 5))
    def simulate(self, steps, cut, count):
        def in_two_parts():
            first = cut % (steps + 1)
            nest.Simulate(first / 10)
            self.save_and_resume(count)
            nest.Simulate((steps - first) / 10)

        self.call(lambda: nest.Simulate(steps / 10), in_two_parts)

    @rule(time=st.sampled_from([-1.0, 0.25, float("nan")]))
    def simulate_badly(self, time):
        self.call(lambda: nest.Simulate(time))

    @rule(count=st.integers(0, 5))
    def checkpoint(self, count):
        self.again.append(lambda: self.save_and_resume(count))

    @rule(time=st.booleans())
    def new_trial(self, time):
        self.call(lambda: nest.ResetNetwork(time))

    @rule(model=st.sampled_from(NEURONS + DEVICES), count=st.integers(0, 9), key=picks, change=changes)
    def create(self, model, count, key, change):
        values = networks.lively(model) | changed(nest.GetDefaults(model), key, change)
        self.call(lambda: nest.Create(model, count, values))

    @rule(which=picks, key=picks, change=changes)
    def set(self, which, key, change):
        values = changed(nodes(which)[0].get(), key, change)
        self.call(lambda: nodes(which).set(values))

    @rule(which=picks, values=st.sampled_from([{"frozen": True}, {"frozen": False}, {"n_events": 0}]))
    def switch(self, which, values):
        self.call(lambda: nodes(which).set(values))

    @rule(which=picks, length=st.integers(0, 3))
    def set_lists(self, which, length):
        lists = {key: value for key, value in networks.lively(nodes(which)[0].model).items() if isinstance(value, list)}
        self.call(lambda: nodes(which).set({key: [value[:length]] * len(nodes(which)) for key, value in lists.items()}))

    @rule(
        pre=picks,
        post=picks,
        how=rules,
        model=st.just("static_synapse") | st.sampled_from([*SYNAPSES, "stdp_synapse_lbl"]),
        delay=st.sampled_from([1.0, 0.5, 3.0, "drawn", 3.5]),
        weight=st.sampled_from([None, 0.7, -1.3, "drawn"]),
        receptors=st.sampled_from([[0], [0], [1], [2, 1]]),
    )
    def connect(self, pre, post, how, model, delay, weight, receptors):
        if nodes(pre)[0].model == nodes(post)[0].model == "parrot_neuron":
            return  # A loop of parrots multiplies its spikes without end.
        spec = {"synapse_model": model, "delay": nest.random.uniform(0.5, 3.0) if delay == "drawn" else delay}
        if weight is not None:
            spec["weight"] = nest.random.normal(1.0, 0.2) if weight == "drawn" else weight
        for receptor in receptors:
            self.call(lambda r=receptor: nest.Connect(nodes(pre), nodes(post), how, spec | {"receptor_type": r}))

    @rule(model=st.sampled_from(DEVICES), post=picks)
    def attach_device(self, model, post):
        self.call(lambda: nest.Create(model, params=networks.lively(model)))

        def connect():
            device, others = nest.NodeCollection([nest.network_size]), nodes(post)
            if model in ("spike_recorder", "correlation_detector"):
                nest.Connect(others, device)
            else:
                nest.Connect(device, others)

        self.call(connect)

    @rule(which=picks, stride=st.integers(1, 7), key=picks, change=changes)
    def set_synapses(self, which, stride, key, change):
        def set_synapses():
            chosen = nest.GetConnections()[which % 11 :: stride][:6]
            if len(chosen):
                chosen.set(changed(nest.GetStatus(chosen)[0], key, change))

        self.call(set_synapses)

    @rule(which=picks)
    def disconnect(self, which):
        self.call(lambda: nest.GetConnections()[which % 29 :: 17].disconnect())

    @rule(which=picks, copies=st.booleans(), key=picks, change=changes)
    def change_model(self, which, copies, key, change):
        model = pick(nest.node_models + nest.synapse_models, which)
        values = changed(nest.GetDefaults(model), key, change)
        self.call(lambda: nest.CopyModel(model, f"copy {which}", values) if copies else nest.SetDefaults(model, values))

    @rule(values=st.sampled_from([{"rng_seed": 7}, {"ode_solver": "simd"}, {"wfr_tol": 0.5}, {"resolution": 0.2}]))
    def change_kernel(self, values):
        self.call(lambda: nest.SetKernelStatus(values))

    def finish(self):
        """Shows whatever was hidden: what is in flight, what random draws come next, and the first state."""
        seen = []
        for _ in range(2):
            nest.Simulate(8.0)
            seen.append(networks.observe() | {"next": networks.exact({"drawn": nest.random.uniform().GetValue()})})
            nest.ResetNetwork()
        return seen

    def teardown(self):
        with self.folder:
            if self.has_diverged or not self.again:
                return
            try:
                expected = self.finish()
            except nest.NESTErrors.NumericalInstability:
                return
            nest.ResetKernel()
            for action in self.again:
                action()
            for actual, wanted in zip(self.finish(), expected, strict=True):
                networks.assert_same(actual, wanted)


@pytest.mark.parametrize("index", range(max(map(len, (NEURONS, DEVICES, SYNAPSES)))), ids=lambda i: pick(NEURONS, i))
def test_threads_slices_checkpoints_and_failed_calls_change_no_bit(index):
    machine = hypothesis.seed(index)(lambda: Calls(*(pick(models, index) for models in (NEURONS, DEVICES, SYNAPSES))))
    settings = hypothesis.settings(
        max_examples=EXAMPLES,
        stateful_step_count=20,
        deadline=None,
        database=None,
        phases=[hypothesis.Phase.generate],  # Shrinking would take many minutes.
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*not in the future")
        run_state_machine_as_test(machine, settings=settings)


def test_removing_a_synapse_leaves_a_generator_its_own(nest):
    """The search above found this."""
    source, cells = nest.Create("parrot_neuron"), nest.Create("iaf_psc_delta", 2)
    nest.Connect(source + nest.Create("dc_generator", params={"amplitude": 100.0}), cells)
    nest.Simulate(5.0)
    nest.Disconnect(source, cells[0])
    nest.Simulate(5.0)
    assert cells[0].V_m == cells[1].V_m > -70.0
