"""Every neuron model against real NEST. A new model needs a row in MODELS and, if it is random, in RANDOM."""

import dataclasses
from collections.abc import Callable

import numpy as np
import pytest
from oracle import on_both, on_nest, on_nestling

INF = float("inf")


@dataclasses.dataclass(frozen=True)
class Row:
    draw: Callable  # From a NumPy generator to the status of one neuron, which must then be deterministic.
    weight: float  # A weight that moves the potential by a millivolt or two.
    current: float = 200.0
    rejected: tuple = ()
    accepted: tuple = ()
    tolerance: float = 1e-9
    spike_receptors: tuple = (0,)
    current_receptors: tuple = (0,)
    resolutions: tuple = (0.01, 0.1, 0.25, 1.0)
    solvers: tuple = ("gsl",)
    # From NEST's recorded events to a mask of the samples that are held to the tolerance.
    compared: Callable = lambda events: slice(None)


def between(rng, **bounds):
    return {key: rng.uniform(*pair) for key, pair in bounds.items()}


def leak(rng):
    return between(rng, tau_m=(5, 25), C_m=(150, 300), E_L=(-72, -62), V_m=(-70, -57), I_e=(300, 700))


def iaf(rng):
    return leak(rng) | between(rng, V_th=(-56, -52), V_reset=(-75, -60), t_ref=(0, 4))


def floor(rng):
    return between(rng, V_min=(-70, -62)) if rng.random() < 0.4 else {}


def synapses(rng):
    return between(rng, tau_syn_ex=(0.3, 4), tau_syn_in=(0.3, 12))


def receptors(rng):
    return {"tau_syn": rng.uniform(0.3, 12, rng.integers(3, 6)).tolist()}


def kernels(rng, name, jumps, least=0):
    count = rng.integers(least, 4)
    if count == 0:
        return {}
    return {f"tau_{name}": rng.uniform(5, 80, count).tolist(), f"q_{name}": rng.uniform(*jumps, count).tolist()}


def flag(rng):
    return bool(rng.integers(2))


def htum(rng):
    status = iaf(rng) | synapses(rng) | between(rng, t_ref_abs=(0.1, 2), t_ref_tot=(2, 12))
    del status["t_ref"]
    return status


def mat2(rng):
    threshold = between(rng, tau_1=(3, 15), tau_2=(50, 300), alpha_1=(5, 40), alpha_2=(0, 3), omega=(-62, -55))
    return (
        leak(rng) | synapses(rng) | threshold | between(rng, t_ref=(0.1, 4), V_th_alpha_1=(0, 3), V_th_alpha_2=(0, 1))
    )


def izhikevich(rng):
    status = between(rng, a=(0.02, 0.1), b=(0.2, 0.25), c=(-65, -50), d=(2, 8), I_e=(4, 12), V_th=(20, 35))
    return status | between(rng, V_m=(-70, -55), U_m=(-15, -10)) | floor(rng) | {"consistent_integration": flag(rng)}


def gif(rng):
    """With so sharp a threshold that chance plays no part."""
    status = between(rng, g_L=(8, 20), C_m=(150, 300), E_L=(-72, -62), V_m=(-70, -57), I_e=(300, 700), t_ref=(1, 4))
    status |= between(rng, V_reset=(-70, -58), V_T_star=(-56, -50)) | {"Delta_V": 1e-10}
    return status | synapses(rng) | kernels(rng, "stc", (-10, 60)) | kernels(rng, "sfa", (0, 5))


def point_process(rng):
    """With so steep a rate that it fires exactly when V_m exceeds E_sfa."""
    status = between(rng, tau_m=(5, 25), C_m=(150, 300), V_m=(-5, 0), I_e=(100, 400), dead_time=(0.001, 4))
    status |= between(rng, t_ref_remaining=(0, 10)) | {"c_3": 1e10, "with_reset": flag(rng)}
    return status | kernels(rng, "sfa", (1, 8), least=1)


def aeif(rng):
    status = between(rng, C_m=(150, 300), g_L=(10, 30), E_L=(-72, -62), V_m=(-70, -55), I_e=(800, 1200))
    status |= between(rng, V_th=(-54, -49), V_reset=(-65, -55), V_peak=(-20, 10), a=(-1, 6), b=(0, 80), tau_w=(20, 200))
    return status | {
        "Delta_T": rng.choice([0.0, *rng.uniform(1, 3, 4)]),
        "t_ref": rng.choice([0.0, rng.uniform(0, 4)]),
        "gsl_error_tol": rng.choice([1e-6, 1e-6, 1e-5, 1e-8]),
    }


def conductances(rng):
    return synapses(rng) | between(rng, E_ex=(-10, 10), E_in=(-90, -75), g_ex=(0, 10), g_in=(0, 10))


def iaf_cond(rng):
    status = iaf(rng) | conductances(rng) | between(rng, g_L=(10, 20), I_e=(500, 900))
    del status["tau_m"]
    return status


def hodgkin_huxley(rng):
    status = between(rng, C_m=(80, 120), g_Na=(11000, 13000), g_K=(3300, 3900), g_L=(25, 35), I_e=(900, 1500))
    status |= between(rng, E_Na=(45, 55), E_K=(-80, -74), E_L=(-58, -52), V_m=(-70, -60), t_ref=(0, 4))
    return status | synapses(rng) | between(rng, Act_m=(0, 0.1), Inact_h=(0.5, 0.7), Act_n=(0.2, 0.4))


def each(**values):
    """One status dictionary for each value of each key."""
    return tuple({key: value} for key, several in values.items() for value in several)


BAD_LEAK = each(C_m=(0.0, -1.0), tau_m=(0.0, -1.0), V_m=("low",), no_such_key=(1.0,))
BAD_RESET = each(V_reset=(-55.0, -50.0), V_th=(-70.0,))
BAD_IAF = BAD_LEAK + BAD_RESET + each(t_ref=(-0.1,))
BAD_SYNAPSES = each(tau_syn_ex=(0.0, -1.0), tau_syn_in=(0.0, -1.0), I_syn_ex=(1.0,))
BAD_RECEPTORS = each(tau_syn=([0.0], [1.0, -1.0]))
BAD_SFA = (*each(tau_sfa=([1.0],), q_sfa=([1.0],)), {"tau_sfa": [0.0], "q_sfa": [1.0]})
ODD_LEAK = each(E_L=(0.0, -60), C_m=(INF,), tau_m=(INF,), V_m=(100.0,), I_e=(np.float32(2.5), -3))
ODD_IAF = ODD_LEAK + each(V_th=(INF,), t_ref=(0.0, 0.123, INF))
ODD_FLOOR = each(V_min=(-INF, 0.0))
ODD_SYNAPSES = each(tau_syn_ex=(10.0, INF), tau_syn_in=(10.0, 1e-9))
BAD_MEMBRANE = each(C_m=(0.0, -1.0), t_ref=(-0.1,), tau_m=(10.0,))
BAD_TAU_SYN = each(tau_syn_ex=(0.0, -1.0), tau_syn_in=(0.0, -1.0))
BAD_AEIF = BAD_MEMBRANE + each(V_reset=(0.0,), V_peak=(-55.0, INF), Delta_T=(-1.0, 0.075), tau_w=(0.0,))
BAD_AEIF += each(gsl_error_tol=(0.0,))
ODD_MEMBRANE = each(C_m=(INF,), g_L=(0.0,), E_L=(-60,), t_ref=(0.123, INF))
ODD_AEIF = ODD_MEMBRANE + each(V_th=(0.0,), V_reset=(-40.0,), Delta_T=(0.0, 0.076), tau_w=(INF,), g_L=(-1.0,))


def adaptive(draw, weight, **more):
    return Row(draw, weight, solvers=("gsl", "simd"), **{"tolerance": 1e-6} | more)


def aeif_row(synaptic, weight, rejected, accepted):
    return adaptive(
        lambda rng: aeif(rng) | synaptic(rng),
        weight,
        rejected=BAD_AEIF + rejected,
        accepted=ODD_AEIF + accepted,
        compared=lambda events: events["V_m"] < -45,  # Away from the upstroke.
    )


def iaf_cond_row(weight):
    rejected = BAD_MEMBRANE + BAD_TAU_SYN + each(V_reset=(-55.0,), gsl_error_tol=(1e-3,), t_ref_remaining=(0.0,))
    accepted = ODD_MEMBRANE + ODD_SYNAPSES + each(V_th=(INF,), g_ex=(-1.0,), g_L=(-1.0,))
    return adaptive(iaf_cond, weight, rejected=rejected, accepted=accepted, tolerance=1e-9)


BAD_CURRENTS = BAD_TAU_SYN + each(I_syn_ex=(-1.0,), I_syn_in=(-1.0,), E_ex=(0.0,), refractory_input=(True,))
BAD_CONDUCTANCES = BAD_TAU_SYN + each(g_ex=(-1.0,), g_in=(-1.0,), I_syn_ex=(1.0,))

MODELS = {
    "iaf_psc_delta": Row(
        lambda rng: iaf(rng) | floor(rng) | {"refractory_input": flag(rng)},
        weight=2.0,
        rejected=BAD_IAF,
        accepted=ODD_IAF + ODD_FLOOR,
    ),
    "iaf_psc_alpha": Row(
        lambda rng: iaf(rng) | floor(rng) | synapses(rng),
        weight=80.0,
        rejected=BAD_IAF + BAD_SYNAPSES,
        accepted=ODD_IAF + ODD_FLOOR + ODD_SYNAPSES,
    ),
    "iaf_psc_exp": Row(
        lambda rng: iaf(rng) | synapses(rng),
        weight=200.0,
        rejected=BAD_IAF + BAD_SYNAPSES + each(rho=(-1.0,), delta=(-1.0,), V_min=(-80.0,)),
        accepted=ODD_IAF + ODD_SYNAPSES + each(rho=(0.0,), delta=(5.0,)),
        current_receptors=(0, 1),
    ),
    "iaf_psc_exp_htum": Row(
        htum,
        weight=200.0,
        rejected=BAD_LEAK + BAD_RESET + BAD_SYNAPSES + each(t_ref_abs=(0.0, 2.1), t_ref_tot=(1.9,), t_ref=(1.0,)),
        accepted=ODD_LEAK + ODD_SYNAPSES + each(t_ref_abs=(0.01,), t_ref_tot=(INF,)),
    ),
    "iaf_psc_alpha_multisynapse": Row(
        lambda rng: iaf(rng) | floor(rng) | receptors(rng),
        weight=50.0,
        rejected=BAD_IAF + BAD_RECEPTORS,
        accepted=ODD_IAF + ODD_FLOOR + each(tau_syn=([10.0, 1.0], [1.0] * 12)),
        spike_receptors=(1, 2, 3),
    ),
    "iaf_psc_exp_multisynapse": Row(
        lambda rng: iaf(rng) | receptors(rng),
        weight=120.0,
        rejected=BAD_IAF + BAD_RECEPTORS + each(tau_syn=([1.0, 10.0],)),
        accepted=ODD_IAF + each(tau_syn=([], [3.0, 1.0]), tau_m=(2.0,)),
        spike_receptors=(1, 2, 3),
    ),
    "mat2_psc_exp": Row(
        mat2,
        weight=200.0,
        rejected=BAD_LEAK + BAD_SYNAPSES + each(t_ref=(0.0,), tau_1=(0.0,), tau_2=(-1.0,), tau_m=(1.0, 3.0)),
        accepted=ODD_LEAK + each(omega=(-80.0, INF), alpha_1=(-1.0,), V_th_alpha_2=(4.0,)),
    ),
    "izhikevich": Row(
        izhikevich,
        weight=2.0,
        current=3.0,
        rejected=each(a=("fast",), t_ref=(1.0,)),
        accepted=each(a=(-0.02,), b=(-1.0,), c=(40.0,), V_th=(INF,), V_min=(-INF,), V_m=(-60,)),
    ),
    "gif_psc_exp": Row(
        gif,
        weight=200.0,
        rejected=BAD_SYNAPSES
        + BAD_SFA
        + each(g_L=(0.0,), C_m=(0.0,), Delta_V=(0.0,), t_ref=(-1.0,), lambda_0=(-1.0,), q_stc=([1.0],)),
        accepted=ODD_SYNAPSES + each(E_L=(-60.0,), V_reset=(0.0,), lambda_0=(0.0,), t_ref=(0.0,)),
    ),
    "pp_psc_delta": Row(
        point_process,
        weight=2.0,
        rejected=BAD_LEAK
        + BAD_SFA
        + each(dead_time=(-1.0,), dead_time_shape=(0,), t_ref_remaining=(-1.0,), c_3=(-0.1,)),
        accepted=(
            *each(c_1=(-1.0,), c_2=(-1.0,), c_3=(0.0,), dead_time=(0.0, 1e-8), t_ref_remaining=(0.123,)),
            {"tau_sfa": 30.0, "q_sfa": -2.0},
            {"tau_sfa": [30.0], "q_sfa": [2.0], "E_sfa": 4.0},
        ),
    ),
    # With `refractory_input`, NEST's potential turns NaN at the first spike.
    "aeif_psc_delta": aeif_row(lambda rng: {}, 2.0, each(tau_syn_ex=(1.0,)), each(refractory_input=(True,))),
    "aeif_psc_exp": aeif_row(synapses, 200.0, BAD_CURRENTS + each(dI_syn_ex=(1.0,)), each(I_syn_in=(5.0,))),
    "aeif_psc_alpha": aeif_row(synapses, 80.0, BAD_CURRENTS, ODD_SYNAPSES + each(dI_syn_in=(-5.0,))),
    "aeif_cond_exp": aeif_row(conductances, 5.0, BAD_CONDUCTANCES + each(dg_ex=(1.0,)), ODD_SYNAPSES),
    "aeif_cond_alpha": aeif_row(conductances, 2.0, BAD_CONDUCTANCES, ODD_SYNAPSES + each(dg_ex=(-5.0,))),
    "iaf_cond_exp": iaf_cond_row(5.0),
    "iaf_cond_alpha": iaf_cond_row(2.0),
    "hh_psc_alpha": adaptive(
        hodgkin_huxley,
        weight=80.0,
        rejected=BAD_MEMBRANE
        + BAD_SYNAPSES
        + each(g_Na=(-1.0,), g_K=(-1.0,), g_L=(-1.0,), Act_m=(-0.1,), Inact_h=(-0.1,), Act_n=(-0.1,)),
        accepted=ODD_MEMBRANE + ODD_SYNAPSES + each(V_m=(-40.0,), Act_m=(2.0,), g_Na=(0.0,)),
        resolutions=(0.01, 0.1, 0.25),  # At 1 ms the peaks fall between steps, and go unnoticed.
    ),
    "parrot_neuron": Row(
        lambda rng: {},
        weight=1.0,
        rejected=each(V_m=(0.0,), flush_event_send_interval=(0.0,)),
        accepted=each(flush_event_send_interval=(10.0,)),
        spike_receptors=(0, 1, 1, 1),
        current_receptors=(),
    ),
}

ADAPTING = {"tau_sfa": [20.0, 100.0], "q_sfa": [4.0, 1.0]}
RANDOM = {
    "escape noise": ("iaf_psc_exp", {"I_e": 350.0, "rho": 200.0, "delta": 2.0, "t_ref": 4.0}),
    "gif": (
        "gif_psc_exp",
        ADAPTING | {"I_e": 250.0, "Delta_V": 3.0, "lambda_0": 20.0, "tau_stc": [9.0], "q_stc": [40.0]},
    ),
    "exponential rate": ("pp_psc_delta", ADAPTING | {"I_e": 300.0, "c_2": 10.0, "dead_time": 2.0}),
    "mixed rate": (
        "pp_psc_delta",
        ADAPTING | {"I_e": 300.0, "c_1": 12.0, "c_2": -5.0, "c_3": 0.1, "with_reset": False},
    ),
    "gamma dead time": (
        "pp_psc_delta",
        {"c_2": 300.0, "dead_time": 15.0, "dead_time_random": True, "dead_time_shape": 3},
    ),
    "no dead time": ("pp_psc_delta", {"c_2": 9000.0, "dead_time": 0.0, "tau_sfa": [30.0], "q_sfa": [8.0]}),
}

every_model = pytest.mark.parametrize("model", MODELS)
# These count NEST's own models and its bookkeeping.
IMPLEMENTATION_KEYS = {"model_id", "thread_local_id", "available", "capacity", "elementsize", "instantiations"}


def assert_same_status(ours, theirs):
    assert ours.keys() == theirs.keys()
    for key in theirs.keys() - IMPLEMENTATION_KEYS:
        assert type(ours[key]) is type(theirs[key]), key
        if isinstance(theirs[key], float | np.ndarray):
            np.testing.assert_allclose(ours[key], theirs[key], rtol=1e-14, err_msg=key, strict=True)
        else:
            assert ours[key] == theirs[key], key


def defaults(nest, model):
    return nest.GetDefaults(model), nest.Create(model).get()


@every_model
def test_defaults_keys_and_types(model):
    for ours, theirs in zip(*on_both(defaults, model), strict=True):
        assert_same_status(ours, theirs)


def outcomes(nest, model, changes):
    """For each change, the status that it leads to or the name of its error."""
    results = []
    for change in changes:
        neuron = nest.Create(model)
        try:
            neuron.set(change)
            results.append(neuron.get())
        except nest.NESTError as error:
            results.append(type(error).__name__)
    return results


@every_model
def test_rejected_values(model):
    changes = MODELS[model].rejected
    for change, ours, theirs in zip(changes, *on_both(outcomes, model, changes), strict=True):
        assert isinstance(theirs, str), change
        assert ours == theirs, change


@every_model
def test_accepted_values(model):
    changes = (*MODELS[model].accepted, MODELS[model].draw(np.random.default_rng(0)))
    for change, ours, theirs in zip(changes, *on_both(outcomes, model, changes), strict=True):
        assert isinstance(ours, dict) and isinstance(theirs, dict), change
        assert_same_status(ours, theirs)


def connection_errors(nest, model):
    errors = {}
    for device in ("spike_generator", "dc_generator", "multimeter"):
        for receptor in range(3):
            try:
                nest.Connect(nest.Create(device), nest.Create(model), syn_spec={"receptor_type": receptor})
            except nest.NESTError as error:
                errors[device, receptor] = type(error).__name__
    return errors


@every_model
def test_receptors(model):
    ours, theirs = on_both(connection_errors, model)
    assert ours == theirs


def driven_network(nest, model, resolution, size, seed, solver, duration=120.0):
    """Neurons that all differ, with their own spike trains and currents, and recurrent synapses if there are several."""
    row, rng = MODELS[model], np.random.default_rng(seed)
    nest.resolution = resolution
    if nest.__name__ == "nestling":
        nest.ode_solver = solver
    steps = round(duration / resolution)

    def times(count):
        return np.sort(rng.integers(1, steps, count)) * resolution

    def connect(source, target, weight, ports):
        delay = rng.integers(1, round(3 / resolution) + 1) * resolution
        nest.Connect(
            source, target, syn_spec={"weight": weight, "delay": delay, "receptor_type": int(rng.choice(ports))}
        )

    neurons = nest.Create(model, size)
    for neuron in neurons:
        neuron.set(row.draw(rng))
        for sign, ports in ((1, row.spike_receptors[:1]), (1, row.spike_receptors), (-1, row.spike_receptors)):
            train = nest.Create("spike_generator", params={"spike_times": times(25)})
            connect(train, neuron, sign * row.weight * rng.uniform(0.5, 1.5), ports)
        for port in row.current_receptors:
            start, stop = times(2)
            pulse = nest.Create("dc_generator", params={"amplitude": row.current, "start": start, "stop": stop})
            connect(pulse, neuron, rng.uniform(-0.5, 1), [port])
    for source, target in rng.integers(size, size=(3 * (size - 1), 2)).tolist():
        # A loop of parrots would multiply its spikes without end.
        if model != "parrot_neuron" or source < target:
            connect(neurons[source], neurons[target], row.weight * rng.uniform(-1, 1), row.spike_receptors)

    recorders = [nest.Create("spike_recorder")]
    nest.Connect(neurons, recorders[0])
    if "recordables" in neurons[0].get():
        names = set.intersection(*(set(neuron.get("recordables")) for neuron in neurons))
        recorders.append(nest.Create("multimeter", params={"record_from": sorted(names), "interval": resolution}))
        nest.Connect(recorders[1], neurons, syn_spec={"delay": resolution})
    nest.Simulate(duration / 2)
    nest.Simulate(duration / 2)
    return [in_order(recorder.get("events")) for recorder in recorders]


def in_order(events):
    order = np.lexsort((events["times"], events["senders"]))
    return {key: np.asarray(values)[order] for key, values in events.items()}


@pytest.mark.parametrize("size", [1, 11])
@pytest.mark.parametrize(
    ("model", "resolution", "solver"),
    [(name, h, solver) for name, row in MODELS.items() for h in row.resolutions for solver in row.solvers],
)
def test_spikes_and_traces(model, resolution, solver, size):
    row = MODELS[model]
    seed = round(resolution * 1000) + size
    (our_spikes, *our_traces), (their_spikes, *their_traces) = on_both(
        driven_network, model, resolution, size, seed, solver
    )
    assert len(their_spikes["times"]) >= size
    np.testing.assert_array_equal(our_spikes["senders"], their_spikes["senders"])
    np.testing.assert_array_equal(our_spikes["times"], their_spikes["times"])
    for ours, theirs in zip(our_traces, their_traces, strict=True):
        assert ours.keys() == theirs.keys()
        compared = row.compared(theirs)
        for key in theirs:
            np.testing.assert_allclose(
                ours[key][compared], theirs[key][compared], rtol=0, atol=row.tolerance, err_msg=key
            )


def spike_statistics(nest, model, status, size=400, duration=400.0):
    """For each of many independent neurons: its count of spikes, its first spike, and its shortest and last interval."""
    nest.resolution = 0.2
    neurons = nest.Create(model, size, status)
    recorder = nest.Create("spike_recorder")
    nest.Connect(neurons, recorder)
    nest.Simulate(duration)
    events = in_order(recorder.get("events"))
    trains = [events["times"][events["senders"] == sender] for sender in neurons.tolist()]
    return np.array([(len(t), t[0], np.diff(t).min(), t[-1] - t[-2]) for t in trains]).round(6)


def distance(first, second):
    """The Kolmogorov-Smirnov statistic, scaled so that chance exceeds 2.2 once in 8,000 times."""
    points = np.concatenate([first, second])
    shares = [np.searchsorted(np.sort(sample), points, side="right") / len(sample) for sample in (first, second)]
    return np.abs(shares[0] - shares[1]).max() * np.sqrt(len(first) * len(second) / len(points))


@pytest.mark.parametrize("case", RANDOM)
def test_distributions(case):
    ours, theirs = on_both(spike_statistics, *RANDOM[case])
    assert max(map(distance, ours.T, theirs.T)) < 2.2


def test_the_comparison_of_distributions_notices_a_small_error():
    model, status = RANDOM["gamma dead time"]
    ours = on_nestling(spike_statistics, model, status | {"dead_time": 1.07 * status["dead_time"]})
    assert max(map(distance, ours.T, on_nest(spike_statistics, model, status).T)) > 2.2


def test_every_model_that_nest_has_too_has_a_row(nest):
    ours = {model for model in nest.node_models if nest.GetDefaults(model)["element_type"] == "neuron"}
    assert ours & set(on_nest(node_models)) - {"spike_train_injector"} <= MODELS.keys()  # It is tested as a device.


def node_models(nest):
    return nest.node_models
