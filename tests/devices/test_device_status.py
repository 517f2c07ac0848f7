"""Status keys, defaults and rejected values of every device."""

import math

import numpy as np
import pytest
from oracle import on_both

SETTINGS = {
    "ac_generator": {"amplitude": 3.0, "offset": -1.0, "frequency": 40.0, "phase": 30.0},
    "correlation_detector": {"delta_tau": 0.3, "tau_max": 0.9, "Tstart": 0.75, "Tstop": 40.0},
    "dc_generator": {"amplitude": 5, "label": "drive"},
    "inhomogeneous_poisson_generator": {
        "rate_times": [1.04, 9.0],
        "rate_values": [900.0, 2000.0],
        "allow_offgrid_times": True,
    },
    "mip_generator": {"rate": 900.0, "p_copy": 0.5},
    "multimeter": {"record_from": ["V_m"], "interval": 0.2, "offset": 0.25},
    "noise_generator": {"mean": 1.0, "std": 20.0, "std_mod": 10.0, "frequency": 30.0, "dt": 0.7},
    "poisson_generator": {"rate": 900.0},
    "pulsepacket_generator": {"pulse_times": [6.0, 3.0], "activity": 20, "sdev": 1.0},
    "sinusoidal_poisson_generator": {"rate": 500.0, "amplitude": 900.0, "frequency": 100.0, "phase": 10.0},
    "spike_generator": {
        "spike_times": [1.0004, 1.01, 9.0],
        "spike_weights": [1.0, -2.0, 3.0],
        "spike_multiplicities": [1, 0, 2],
        "allow_offgrid_times": True,
    },
    "spike_recorder": {"time_in_steps": True},
    "spike_train_injector": {"spike_times": [0.0, 2.0, 9.0], "shift_now_spikes": True},
    "step_current_generator": {"amplitude_times": [1.0, 9.0], "amplitude_values": [10.0, -5.0]},
    "voltmeter": {"interval": 0.5},
    "weight_recorder": {"label": "weights"},
}
WINDOW = {"start": 0.3, "stop": math.inf}
NEST_INTERNALS = {"model_id", "thread_local_id", "available", "capacity", "elementsize", "instantiations"}


def described(value):
    """The value with its type, in a form that can be pickled and compared."""
    if isinstance(value, dict):
        return {key: described(entry) for key, entry in value.items() if key not in NEST_INTERNALS}
    if isinstance(value, np.ndarray):
        return "array", value.dtype.kind if value.size else None, [described(entry) for entry in value.tolist()]
    if isinstance(value, float):
        return "float", float(f"{value:.12g}")
    return type(value).__name__, value.tolist() if hasattr(value, "tolist") else value


def statuses(nest, model):
    default, changed = nest.Create(model), nest.Create(model, params=SETTINGS[model] | WINDOW)
    if model == "correlation_detector":  # NEST sizes the histograms of a new node by the old settings.
        changed.n_events = [0, 0]
    found = [nest.GetDefaults(model), default.get(), changed.get()]
    nest.Simulate(5.0)
    return [described(status) for status in (*found, default.get(), changed.get())]


@pytest.mark.parametrize("model", SETTINGS)
def test_status_is_nests(model):
    ours, theirs = on_both(statuses, model)
    assert ours == theirs


def error_of(nest, model, *updates):
    device = nest.Create(model)
    for update in updates[:-1]:
        device.set(update)
    try:
        device.set(updates[-1])
    except nest.NESTError as error:
        return type(error).__name__
    return None


TIMES = {"spike_times": [1.0, 2.0]}
STEPS = {"amplitude_times": [1.0], "amplitude_values": [1.0]}
RATES = {"rate_times": [1.0], "rate_values": [1.0]}
REJECTED = [
    *((model, update) for model in SETTINGS for update in ({"start": 0.05}, {"start": 2.0, "stop": 1.0}, {"x": 1})),
    ("dc_generator", {"origin": -1.0}),
    ("dc_generator", {"stop": 1.25}),
    ("dc_generator", {"amplitude": "1"}),
    ("dc_generator", {"stimulus_source": "tape"}),
    ("poisson_generator", {"rate": -1.0}),
    ("mip_generator", {"rate": -1.0}),
    ("mip_generator", {"p_copy": 1.5}),
    ("noise_generator", {"std": -1.0}),
    ("noise_generator", {"std": 1.0, "std_mod": 2.0}),
    ("noise_generator", {"dt": 0.25}),
    ("noise_generator", {"dt": 0.0}),
    ("pulsepacket_generator", {"activity": -1}),
    ("pulsepacket_generator", {"sdev": -1.0}),
    ("sinusoidal_poisson_generator", {"individual_spike_trains": False}),
    *(
        (model, *updates)
        for model in ("spike_generator", "spike_train_injector")
        for updates in (
            [{"spike_times": [0.0]}],
            [{"spike_times": [-1.0]}],
            [{"spike_times": [1.05]}],
            [{"spike_times": [2.0, 1.0]}],
            [{"spike_times": [math.inf]}],
            [TIMES | {"spike_multiplicities": [1]}],
            [TIMES | {"spike_weights": [1.0]}],
            [{"precise_times": True, "allow_offgrid_times": True}],
            [TIMES, {"allow_offgrid_times": True}],
            [TIMES, {"shift_now_spikes": True}],
        )
    ),
    *(
        (model, *updates)
        for model, valid in (("step_current_generator", STEPS), ("inhomogeneous_poisson_generator", RATES))
        for times, values in [valid]
        for updates in (
            [{times: [1.05], values: [1.0]}],
            [{times: [0.0], values: [1.0]}],
            [{times: [1.0, 1.0], values: [1.0, 2.0]}],
            [{times: [1.01, 1.02], values: [1.0, 2.0], "allow_offgrid_times": True}],
            [{times: [1.0, 2.0], values: [1.0]}],
            [valid, {values: [2.0]}],
            [valid, {"allow_offgrid_times": True}],
        )
    ),
    ("multimeter", {"interval": 0.25}),
    ("multimeter", {"interval": 0.05}),
    ("multimeter", {"interval": 0.0}),
    ("multimeter", {"offset": 0.05}),
    ("multimeter", {"offset": -1.0}),
    ("multimeter", {"frozen": True}),
    ("spike_recorder", {"n_events": 1}),
    ("spike_recorder", {"record_to": "tape"}),
    ("spike_recorder", {"precision": 5}),
    ("spike_recorder", {"record_to": "screen", "file_extension": "txt"}),
    ("correlation_detector", {"delta_tau": 0.25}),
    ("correlation_detector", {"delta_tau": 0.0}),
    ("correlation_detector", {"tau_max": 0.7}),
    ("correlation_detector", {"tau_max": -5.0}),
    ("correlation_detector", {"n_events": [1, 0]}),
]


@pytest.mark.parametrize("case", REJECTED, ids=str)
def test_rejects_what_nest_rejects(case):
    ours, theirs = on_both(error_of, *case)
    assert ours == theirs is not None


def connection_error(nest, source, target, receptor):
    try:
        nest.Connect(nest.Create(source), nest.Create(target), syn_spec={"receptor_type": receptor})
    except nest.NESTError as error:
        return type(error).__name__
    return None


@pytest.mark.parametrize(
    "case",
    [
        ("iaf_psc_delta", "spike_recorder", 1),
        ("iaf_psc_delta", "correlation_detector", 1),
        ("iaf_psc_delta", "correlation_detector", 2),
        ("iaf_psc_delta", "weight_recorder", 0),
        ("iaf_psc_delta", "voltmeter", 0),
        ("iaf_psc_delta", "poisson_generator", 0),
        ("iaf_psc_delta", "spike_train_injector", 0),
        ("spike_recorder", "iaf_psc_delta", 0),
        ("dc_generator", "spike_recorder", 0),
        ("voltmeter", "dc_generator", 0),
        ("voltmeter", "poisson_generator", 0),
        ("voltmeter", "iaf_psc_delta", 1),
    ],
    ids=str,
)
def test_connects_as_nest_does(case):
    ours, theirs = on_both(connection_error, *case)
    assert ours == theirs


@pytest.mark.parametrize(
    ("model", "update", "error"),
    [
        ("spike_train_injector", {"precise_times": True}, "NotImplemented"),
        ("dc_generator", {"stimulus_source": "mpi"}, "NotImplemented"),
        ("spike_recorder", {"record_to": "sionlib"}, "NotImplemented"),
        ("poisson_generator", {"rate": 1e14}, "BadProperty"),
        ("mip_generator", {"rate": 1e14}, "BadProperty"),
        ("sinusoidal_poisson_generator", {"amplitude": -1e14}, "BadProperty"),
        ("inhomogeneous_poisson_generator", RATES | {"rate_values": [1e14]}, "BadProperty"),
        ("pulsepacket_generator", {"activity": 10**12}, "BadProperty"),
        ("correlation_detector", {"tau_max": 1e14}, "KernelException"),
        ("spike_generator", TIMES | {"spike_multiplicities": [1, -1]}, "BadProperty"),
        ("weight_recorder", {"senders": [7]}, "UnknownNode"),
        ("ac_generator", {"y_0": 1.0}, "BadProperty"),
        ("correlation_detector", {"histogram": [1.0]}, "BadProperty"),
    ],
    ids=str,
)
def test_refuses_what_it_cannot_do(nest, model, update, error):
    assert error_of(nest, model, update) == error


@pytest.mark.parametrize("model", SETTINGS)
def test_nan_is_refused_by_name_and_changes_nothing(nest, model):
    device = nest.Create(model, params=SETTINGS[model])
    before = device.get()
    for key, value in before.items():
        if isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype == float and value.size):
            with pytest.raises(nest.NESTErrors.BadProperty, match=key):
                device.set({"origin": 1.0, key: value * math.nan})
    assert described(device.get()) == described(before)


def run_with(nest, model, durations, threads=1, between=lambda device: None):
    """What a device leaves in its own status and in two neurons."""
    nest.ResetKernel()
    nest.local_num_threads = threads
    nest.verbosity = nest.VerbosityLevel.WARNING
    device = nest.Create(model, params=SETTINGS[model] | WINDOW)
    neurons = nest.Create("iaf_psc_delta", 2, {"I_e": [5000.0, 7000.0], "t_ref": 0.2})
    if model == "weight_recorder":
        nest.CopyModel("static_synapse", "watched", {"weight_recorder": device})
        nest.Connect(neurons, neurons, syn_spec="watched")
    elif model == "correlation_detector":
        for receptor in (0, 1):
            nest.Connect(neurons[receptor], device, syn_spec={"receptor_type": receptor})
    else:
        nest.Connect(*((neurons, device) if model == "spike_recorder" else (device, neurons)))
    meter = nest.Create("voltmeter", params={"interval": 0.1})
    nest.Connect(meter, neurons)
    for duration in durations:
        nest.Simulate(duration)
        between(device)
    # Ports number the synapses of one thread.
    status = {key: value for key, value in device.get().items() if key not in ("vp", "thread")}
    status.get("events", {}).pop("ports", None)
    return described(status), meter.events["V_m"].tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", SETTINGS)
def test_slicing_threads_and_writing_the_status_back_change_nothing(nest, model):
    def write_back(device):
        nest.SetStatus(device, nest.GetStatus(device))

    assert run_with(nest, model, [0.1, 2.3, 0.6, 4.5, 7.5], 2, write_back) == run_with(nest, model, [15.0])


def test_defaults_survive_a_change_of_resolution(nest):
    nest.SetDefaults("spike_generator", {"spike_times": [1.0, 2.5], "stop": 2.0})
    nest.resolution = 0.25
    recorder = nest.Create("spike_recorder")
    nest.Connect(nest.Create("spike_generator"), recorder)
    nest.Simulate(5.0)
    assert recorder.events["times"].tolist() == [1.0]


def test_default_durations_fit_a_coarse_grid(nest):
    nest.resolution = 0.3
    assert nest.Create("noise_generator").dt == pytest.approx(3.0)
    assert nest.Create("multimeter").interval == pytest.approx(1.2)
    assert nest.Create("correlation_detector").get(["delta_tau", "tau_max"]) == {"delta_tau": 1.5, "tau_max": 15.0}
    with pytest.raises(nest.NESTErrors.BadProperty, match="interval"):
        nest.Create("multimeter", params={"interval": 1.0})
