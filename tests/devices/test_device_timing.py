"""What devices send and record, step by step, against NEST."""

import numpy as np
import pytest
from oracle import on_both

WINDOWS = [{}, {"start": 1.5, "stop": 6.5}, {"origin": 2.0, "start": 0.5, "stop": 4.0}, {"start": 3.0, "stop": 3.0}]
GRIDS = [(0.1, 1.0), (0.5, 0.5), (0.25, 1.5)]  # Resolution and delay.
TIMES = [0.5, 1.5, 2.0, 2.0, 4.0, 6.5, 7.0]
STEPS = {"amplitude_times": [0.5, 2.0, 5.0], "amplitude_values": [100.0, -50.0, 200.0]}
GENERATORS = [
    ("dc_generator", {"amplitude": 100.0}),
    ("ac_generator", {"amplitude": 100.0, "offset": 20.0, "frequency": 130.0, "phase": 40.0}),
    ("step_current_generator", STEPS),
    ("noise_generator", {"mean": 100.0}),
    ("spike_generator", {"spike_times": TIMES, "spike_weights": [1.0, -2.0, 3.0, 0.5, 0.0, 1.0, 2.0]}),
    ("spike_generator", {"spike_times": TIMES, "spike_multiplicities": [1, 2, 3, 1, 0, 1, 2]}),
    ("spike_generator", {"spike_times": [0.51, 3.99, 4.0001], "allow_offgrid_times": True}),
    ("spike_train_injector", {"spike_times": TIMES, "spike_multiplicities": [1, 2, 3, 1, 1, 1, 2]}),
    ("pulsepacket_generator", {"pulse_times": [1.5, 2.0, 3.04, 6.0, 6.5], "activity": 2, "sdev": 0.0}),
]


def events_of(recorder):
    events = recorder.events
    order = np.lexsort([events[key] for key in ("weights", "targets", "senders", "times") if key in events])
    return {key: np.asarray(column)[order] for key, column in events.items() if key != "ports"}


def assert_same(ours, theirs):
    assert len(ours) == len(theirs)
    for our_table, their_table in zip(ours, theirs, strict=True):
        assert our_table.keys() == their_table.keys()
        for key, column in their_table.items():
            np.testing.assert_allclose(our_table[key], column, rtol=0, atol=1e-10, err_msg=key)
            assert np.shape(our_table[key]) == np.shape(column), key


def drive(nest, model, params, grid, updates=()):
    """The generator's effect on a neuron, and its own record. Each update follows a run of 4.5 ms."""
    nest.resolution, delay = grid
    generator, neuron = nest.Create(model, params=params), nest.Create("iaf_psc_delta")
    voltmeter = nest.Create("voltmeter", params={"interval": nest.resolution})
    nest.Connect(generator, neuron, syn_spec={"weight": 0.7, "delay": delay})
    nest.Connect(voltmeter, neuron, syn_spec={"delay": delay})
    if "recordables" in generator.get():
        own = nest.Create("multimeter", params={"interval": nest.resolution, "record_from": generator.recordables})
        nest.Connect(own, generator, syn_spec={"delay": delay})
    else:
        own = nest.Create("spike_recorder")
        nest.Connect(generator, own, syn_spec={"delay": delay})
    for update in updates:
        nest.Simulate(4.5)
        generator.set(update)
    nest.Simulate(12.0)
    return [events_of(voltmeter), events_of(own)]


@pytest.mark.parametrize("grid", GRIDS, ids=str)
@pytest.mark.parametrize(("model", "params"), GENERATORS)
def test_generators_send_as_in_nest(model, params, grid):
    for window in WINDOWS:
        assert_same(*on_both(drive, model, params | window, grid))


@pytest.mark.filterwarnings("ignore:.*not in the future")
@pytest.mark.parametrize(
    ("model", "params", "updates"),
    [
        ("dc_generator", {"amplitude": 100.0}, [{"amplitude": -50.0}, {"frozen": True}, {"frozen": False}]),
        ("dc_generator", {"amplitude": 100.0, "start": 1.0, "stop": 2.0}, [{"origin": 4.5}, {"origin": 9.0}]),
        ("ac_generator", {"amplitude": 100.0, "frequency": 90.0}, [{"frequency": 200.0}, {"phase": 90.0}]),
        ("step_current_generator", STEPS, [{"amplitude_times": [3.0, 4.5, 7.0], "amplitude_values": [1.0, 2.0, 3.0]}]),
        ("step_current_generator", STEPS, [{"amplitude_times": [4.6], "amplitude_values": [9.0]}]),
        ("step_current_generator", STEPS, [{"amplitude_times": [], "amplitude_values": []}]),
        ("noise_generator", {"mean": 100.0, "dt": 2.0}, [{"mean": -50.0}, {"mean": 10.0, "dt": 0.7}, {"mean": 70.0}]),
        ("noise_generator", {"mean": 9.0, "start": 1.0, "stop": 3.0}, [{"origin": 4.0, "mean": 50.0}, {"stop": 9.0}]),
        ("spike_generator", {"spike_times": [1.0, 2.0]}, [{"origin": 4.5}, {"origin": 8.0}]),
        ("spike_generator", {"spike_times": TIMES}, [{"spike_times": [3.0, 4.5, 4.6, 8.0]}]),
        (
            "spike_generator",
            {"shift_now_spikes": True},
            [{"spike_times": [4.5]}, {"spike_times": [0.0], "origin": 9.0}],
        ),
        ("spike_train_injector", {"spike_times": TIMES}, [{"spike_times": [3.0, 4.5, 4.6, 8.0]}]),
    ],
)
def test_changes_between_runs_act_as_in_nest(model, params, updates):
    assert_same(*on_both(drive, model, params, GRIDS[0], updates))


def busy_steps(nest, model, params, grid):
    nest.resolution, delay = grid
    recorder = nest.Create("spike_recorder")
    nest.Connect(nest.Create(model, params=params), recorder, syn_spec={"delay": delay})
    nest.Simulate(9.0)
    return [{"times": np.unique(recorder.events["times"])}]


CERTAIN = 3e5  # Hz: a step without a spike has a chance below 1e-13.


@pytest.mark.parametrize("grid", GRIDS, ids=str)
@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("poisson_generator", {"rate": CERTAIN}),
        ("mip_generator", {"rate": CERTAIN}),
        ("sinusoidal_poisson_generator", {"rate": CERTAIN}),
        ("inhomogeneous_poisson_generator", {"rate_times": [1.0, 3.0, 5.0], "rate_values": [CERTAIN, -1.0, CERTAIN]}),
    ],
)
def test_random_generators_are_on_when_nests_are(model, params, grid):
    for window in WINDOWS:
        assert_same(*on_both(busy_steps, model, params | window, grid))


def test_sinusoidal_rate_is_recorded_as_in_nest():
    params = {"rate": 20.0, "amplitude": 50.0, "frequency": 130.0, "phase": 40.0, "start": 3.0}
    ours, theirs = on_both(drive, "sinusoidal_poisson_generator", params, GRIDS[0])
    assert_same(ours[1:], theirs[1:])


def record(nest, model, params, updates, made_at=0.0):
    """What the recorder shows after each of some runs."""
    neurons = nest.Create("iaf_psc_delta", 3, {"I_e": [5000.0, 9000.0, 4e4], "t_ref": 0.1})
    nest.Connect(neurons, neurons, syn_spec={"weight": 0.1})
    nest.Simulate(made_at)
    recorder = nest.Create(model, params=params)
    if model == "weight_recorder":
        nest.CopyModel("stdp_synapse", "plastic", {"weight_recorder": recorder})
        nest.CopyModel("static_synapse", "fixed", {"weight_recorder": recorder})
        nest.Connect(neurons, neurons, syn_spec="plastic")
        nest.Connect(nest.Create("spike_generator", params={"spike_times": TIMES}), neurons, syn_spec="fixed")
        nest.Connect(nest.Create("spike_train_injector", params={"spike_times": TIMES}), neurons, syn_spec="fixed")
        nest.Connect(neurons, nest.Create("spike_recorder"), syn_spec="fixed")
    else:
        nest.Connect(*((neurons, recorder) if model == "spike_recorder" else (recorder, neurons)))
    shown = []
    for run, update in enumerate([*updates, {}]):
        nest.Simulate(4.5 if run % 2 else 5.0)
        shown += [events_of(recorder), {"n_events": recorder.n_events}]
        if "neuron" in update:
            neurons[1].set(update["neuron"])
        else:
            recorder.set({key: neurons[value] if isinstance(value, slice) else value for key, value in update.items()})
    return shown


@pytest.mark.parametrize("model", ["spike_recorder", "voltmeter", "weight_recorder"])
@pytest.mark.parametrize(
    ("params", "updates"),
    [
        *((window, [{}]) for window in WINDOWS),
        ({"time_in_steps": True}, []),
        ({}, [{"n_events": 0}, {"n_events": 0}]),
        ({}, [{"start": 5.0}, {"stop": 9.0}]),
    ],
    ids=str,
)
def test_recorders_show_what_nests_show(model, params, updates):
    interval = {"interval": 0.1} if model == "voltmeter" else {}
    assert_same(*on_both(record, model, params | interval, updates))


@pytest.mark.parametrize(
    ("model", "params", "updates", "made_at"),
    [
        ("voltmeter", {"interval": 3.0, "offset": 1.0}, [{}, {}], 10.0),
        ("voltmeter", {"interval": 3.0}, [{}, {}], 10.0),
        ("voltmeter", {"interval": 0.7, "offset": 2.1}, [{}], 2.0),
        ("voltmeter", {"interval": 0.7, "offset": 6.0}, [{}], 0.0),
        ("voltmeter", {"interval": 0.1, "offset": 0.1}, [], 0.0),
        ("voltmeter", {}, [{"neuron": {"frozen": True}}], 0.0),
        ("multimeter", {}, [], 0.0),
        ("spike_recorder", {"frozen": True}, [], 0.0),
        ("weight_recorder", {}, [{"senders": slice(0, 2)}, {"targets": slice(1, 2)}], 0.0),
    ],
    ids=str,
)
def test_recorders_odd_cases_are_nests(model, params, updates, made_at):
    assert_same(*on_both(record, model, params, updates, made_at))


def correlate(nest, params, source):
    random = np.random.default_rng(5)
    detector = nest.Create("correlation_detector", params=params)
    for receptor, weight in ((0, 0.3), (1, 2.0), (1, -1.1)):
        times = np.unique(random.integers(1, 400, 60)) / 10
        train = nest.Create(source, params={"spike_times": times})
        nest.Connect(train, detector, syn_spec={"receptor_type": receptor, "weight": weight, "delay": 0.1})
    shown = []
    for _ in range(2):
        nest.Simulate(21.0)
        shown.append(detector.get(["n_events", "histogram", "count_histogram"]))
        detector.n_events = [0, 0]
    return shown


@pytest.mark.parametrize("source", ["spike_generator", "spike_train_injector"])
@pytest.mark.parametrize(
    "params",
    [{}, {"delta_tau": 0.2, "tau_max": 1.0}, {"Tstart": 5.05, "Tstop": 30.0}, {"start": 4.0, "stop": 33.0}],
    ids=str,
)
def test_correlation_detector_counts_as_nests(params, source):
    ours, theirs = on_both(correlate, params, source)
    assert theirs[0]["count_histogram"].sum() > 0
    assert_same(ours, theirs)


@pytest.mark.parametrize("key", ["interval", "offset", "record_from"])
def test_a_connected_multimeter_keeps_its_sampling(nest, key):
    meter = nest.Create("voltmeter")
    nest.Connect(meter, nest.Create("iaf_psc_delta"))
    with pytest.raises(nest.NESTErrors.BadProperty, match=key):
        meter.set({key: [] if key == "record_from" else 2.0})


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("spike_generator", {"spike_times": [5.0, 12.0]}),
        ("spike_train_injector", {"spike_times": [5.0, 12.0]}),
        ("step_current_generator", {"amplitude_times": [5.0, 12.0], "amplitude_values": [1.0, 2.0]}),
    ],
)
def test_a_past_time_is_named_in_a_warning(nest, model, params):
    nest.verbosity = nest.VerbosityLevel.WARNING
    generator = nest.Create(model)
    nest.Simulate(10.0)
    with pytest.warns(UserWarning, match=r"future: 5(\.0)? ms"):
        generator.set(params)


@pytest.mark.filterwarnings("error")
def test_extending_a_train_that_has_played_gives_no_warning(nest):
    nest.verbosity = nest.VerbosityLevel.WARNING
    generator, recorder = nest.Create("spike_generator", params={"spike_times": [5.0]}), nest.Create("spike_recorder")
    nest.Connect(generator, recorder)
    nest.Simulate(10.0)
    generator.spike_times = [5.0, 12.0]
    nest.Simulate(10.0)
    assert recorder.events["times"].tolist() == [5.0, 12.0]


def precise_arrivals(nest, resolution):
    nest.resolution = resolution
    on_the_grid = np.arange(1, 200) * resolution
    times = np.sort([1e-5, 1.0000001, 1.0004, 1.05, 2.0999, *on_the_grid, *on_the_grid.round(6)])
    generator = nest.Create("spike_generator", params={"precise_times": True, "spike_times": times, "origin": 1.0})
    parrot, recorder, weights = map(nest.Create, ("parrot_neuron", "spike_recorder", "weight_recorder"))
    nest.SetDefaults("static_synapse", {"weight_recorder": weights})
    nest.Connect(generator, parrot)
    nest.Connect(parrot, recorder, syn_spec="static_synapse_hom_w")
    nest.Simulate(60.0)
    return [events_of(recorder), events_of(weights), {"spike_times": generator.spike_times}]


@pytest.mark.parametrize("resolution", [0.01, 0.1, 0.25])
def test_precise_times_act_at_the_end_of_their_step(resolution):
    assert_same(*on_both(precise_arrivals, resolution))


@pytest.mark.parametrize("connects_meanwhile", [False, True])
def test_precise_times_are_never_recorded_as_if_on_the_grid(nest, connects_meanwhile):
    generator, recorder = nest.Create("spike_generator"), nest.Create("spike_recorder")
    cell = nest.Create("iaf_psc_delta", params={"I_e": 1e6, "t_ref": 0.0})
    nest.Connect(generator, recorder)
    nest.Simulate(1.0)
    generator.set(precise_times=True, spike_times=[2.05])
    if connects_meanwhile:
        nest.Connect(cell, cell)
    with pytest.raises(NotImplementedError, match="precise_times"):
        nest.Simulate(5.0)
    assert nest.biological_time == 1.0
    nest.Disconnect(generator, recorder)
    nest.Simulate(5.0)
    nest.Connect(generator, recorder)
    with pytest.raises(NotImplementedError, match="precise_times"):
        nest.Simulate(5.0)


def test_a_rate_set_inside_run_manager_takes_effect(nest):
    generator, recorder = nest.Create("poisson_generator"), nest.Create("spike_recorder")
    nest.Connect(generator, recorder)
    with nest.RunManager():
        nest.Run(10.0)
        generator.rate = CERTAIN
        nest.Run(1.0)
    np.testing.assert_allclose(np.unique(recorder.events["times"]), np.arange(101, 111) / 10)


def test_a_multimeter_shows_the_last_minimum_delay_after_the_next_run(nest):
    meter = nest.Create("voltmeter", params={"interval": 0.1})
    nest.Connect(meter, nest.Create("iaf_psc_delta"))
    for duration, samples in ((10.0, 90), (0.1, 100)):
        nest.Simulate(duration)
        np.testing.assert_allclose(meter.events["times"], np.arange(1, samples + 1) / 10)


def test_a_late_multimeter_counts_its_offset_from_time_zero(nest):
    nest.set(min_delay=1.0, max_delay=1.0)
    neuron = nest.Create("iaf_psc_delta")
    nest.Simulate(10.0)
    meter = nest.Create("voltmeter", params={"interval": 3.0, "offset": 1.0})
    nest.Connect(meter, neuron)
    nest.Simulate(10.0)
    assert meter.events["times"].tolist() == [13.0, 16.0, 19.0]


def test_each_of_many_generators_keeps_its_own_times(nest):
    steps = np.random.default_rng(3).integers(1, 200, 300)
    steady = nest.Create("poisson_generator", params={"rate": CERTAIN})
    generators = nest.Create("spike_generator", len(steps), [{"spike_times": [step / 10]} for step in steps])
    recorders = nest.Create("spike_recorder", 2, {"time_in_steps": True})
    nest.Connect(generators, recorders[0])
    nest.Connect(steady, recorders[1])
    nest.Simulate(20.0)
    generators[200].spike_times = [21.0]
    nest.Simulate(2.0)
    expected = sorted([*zip(steps, generators.tolist(), strict=True), (210, generators[200].global_id)])
    assert list(zip(recorders[0].events["times"], recorders[0].events["senders"], strict=True)) == expected
    assert np.unique(recorders[1].events["times"]).tolist() == list(range(2, 221))
