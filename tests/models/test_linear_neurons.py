"""The deterministic neurons that need no solver, against closed forms and recorded traces."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

DELTA = ["iaf_psc_delta", "iaf_psc_delta_nestml", "iaf_psc_delta_fixed_timestep"]
FILTERED = [
    "iaf_psc_exp",
    "iaf_psc_exp_htum",
    "iaf_psc_alpha",
    "iaf_psc_exp_multisynapse",
    "iaf_psc_alpha_multisynapse",
]
IAF = DELTA + FILTERED
FIXED_TIMESTEP = json.loads((Path(__file__).parents[1] / "data" / "fixed_timestep_traces.json").read_text())["cases"]


def send(nest, neuron, times, weight):
    """Spikes that arrive 1 ms after `times`, at the first receptor."""
    synapse = {"weight": weight, "delay": 1.0, "receptor_type": int("multisynapse" in neuron.get("model"))}
    nest.Connect(nest.Create("spike_generator", params={"spike_times": times}), neuron, syn_spec=synapse)


def run(nest, neuron, duration, interval=0.1, record="V_m"):
    """The times of the samples, the samples, and the times of the spikes."""
    meter = nest.Create("multimeter", params={"record_from": [record], "interval": interval})
    recorder = nest.Create("spike_recorder")
    nest.Connect(meter, neuron)
    nest.Connect(neuron, recorder)
    nest.Simulate(duration)
    return meter.events["times"], meter.events[record], recorder.events["times"]


@pytest.mark.parametrize("model", DELTA)
def test_delta_psp(nest, model):
    neuron = nest.Create(model)
    send(nest, neuron, [1.0], 3.0)
    t, V, _ = run(nest, neuron, 20.0)
    assert_allclose(V + 70, np.where(t > 1.95, 3 * np.exp(-(t - 2) / 10), 0), rtol=0, atol=1e-12)


@pytest.mark.parametrize("weight", [100.0, -100.0])
@pytest.mark.parametrize("tau_syn", [0.05, 2.0, 30.0, 10.0, 10 + 1e-14, 10 - 1e-11, 10 + 1e-8, 10 - 1e-5, 10.002])
@pytest.mark.parametrize("model", FILTERED)
def test_psp_keeps_its_digits_for_any_time_constant(nest, model, tau_syn, weight):
    synapse = (
        {"tau_syn": [tau_syn]} if "multisynapse" in model else {"tau_syn_ex" if weight > 0 else "tau_syn_in": tau_syn}
    )
    neuron = nest.Create(model, params=synapse | {"tau_m": 7.0, "E_L": 0.0, "V_m": 0.0, "V_th": np.inf})
    neuron.tau_m = 10.0
    send(nest, neuron, [1.0], weight)
    times, V, _ = run(nest, neuron, 21.0, interval=4.0)

    def psp(t):
        def integrand(s):
            return (np.e * s / tau_syn if "alpha" in model else 1) * np.exp(-s / tau_syn - (t - s) / 10)

        return weight / 250 * quad(integrand, 0, t, epsabs=0, epsrel=1e-13)[0]

    assert_allclose(V, [psp(t - 2) for t in times], rtol=2e-13)


def test_a_current_far_shorter_than_a_step_still_delivers_its_charge(nest):
    neuron = nest.Create("iaf_psc_exp", params={"tau_syn_ex": 1e-6})
    send(nest, neuron, [1.0], 250e6)
    nest.Simulate(12.0)
    assert neuron.V_m + 70 == pytest.approx(np.exp(-1), rel=1e-6)


@pytest.mark.parametrize("model", IAF)
def test_without_leak_the_membrane_integrates_perfectly(nest, model):
    neuron = nest.Create(model, params={"tau_m": np.inf, "I_e": 250.0})
    nest.Simulate(10.0)
    assert neuron.V_m == pytest.approx(-60.0, abs=1e-12)


@pytest.mark.parametrize("model", IAF)
def test_f_i_curve(nest, model):
    currents = np.array([374.0, 376.0, 400.0, 613.0, 2000.0])
    neurons = nest.Create(model, len(currents))
    neurons.I_e = currents
    recorder = nest.Create("spike_recorder")
    nest.Connect(neurons, recorder)
    nest.Simulate(200.0)
    trains = [recorder.events["times"][recorder.events["senders"] == sender] for sender in neurons.tolist()]
    assert len(trains[0]) == 0
    for current, train in zip(currents[1:], trains[1:], strict=True):
        rise = np.ceil(-10 * np.log(1 - 375 / current) / 0.1) * 0.1
        assert_allclose(train, np.arange(rise, 200.01, rise + 2))


@pytest.mark.parametrize("model", [*IAF, "mat2_psc_exp"])
def test_subthreshold_trace_does_not_depend_on_the_resolution(nest, model):
    traces = []
    for resolution in (1.0, 0.25, 0.01):
        nest.ResetKernel()
        nest.resolution = resolution
        neuron = nest.Create(model, params={"I_e": 100.0})
        weight = 2.0 if model in DELTA else 90.0
        send(nest, neuron, [2.0, 5.0, 5.0], weight)
        send(nest, neuron, [4.0, 11.0], -weight)
        traces.append(run(nest, neuron, 30.0, interval=1.0)[1])
    assert np.ptp(traces[0]) > 3
    assert_allclose(traces[1:], [traces[0]] * 2, rtol=0, atol=1e-11)


@pytest.mark.parametrize("model", ["iaf_psc_delta_fixed_timestep", "iaf_psc_delta_fixed_timestep_neuron"])
@pytest.mark.parametrize("name", FIXED_TIMESTEP)
def test_fixed_timestep_matches_the_model_that_nestml_builds(nest, model, name):
    case = FIXED_TIMESTEP[name]
    neuron = nest.Create(model, params=case["params"])
    for train in case["spike_generators"]:
        send(nest, neuron, train["spike_times"], train["weight"])
    if case["dc_generator"]:
        nest.Connect(nest.Create("dc_generator", params=case["dc_generator"]), neuron)
    _, V, spikes = run(nest, neuron, 30.0)
    assert_allclose(spikes, case["spike_times"])
    assert_allclose(V, case["V_m"], rtol=0, atol=1e-11)


def test_refr_counter_counts_steps_and_can_be_set(nest):
    neuron = nest.Create("iaf_psc_delta_fixed_timestep", params={"refr_counter": 30, "V_m": -60.0})
    nest.Simulate(1.0)
    assert neuron.get(["refr_counter", "V_m"]) == {"refr_counter": 20, "V_m": -60.0}
    assert type(neuron.refr_counter) is int


@pytest.mark.parametrize(
    ("model", "key", "expected"),
    [
        ("iaf_psc_delta", "t_ref", [3, 5, 7]),
        ("iaf_psc_delta_nestml", "t_ref", [3, 5, 7]),
        ("iaf_psc_delta_fixed_timestep_neuron", "refr_T", [3, 4, 5, 6, 7]),
    ],
)
def test_input_on_the_last_refractory_step(nest, model, key, expected):
    neuron = nest.Create(model, params={key: 1.0})
    send(nest, neuron, [2.0, 3.0, 4.0, 5.0, 6.0], 20.0)
    assert_allclose(run(nest, neuron, 10.0)[2], expected)


@pytest.mark.parametrize("key", ["refractory_input", "with_refr_input"])
@pytest.mark.parametrize("model", DELTA[:2])
def test_input_kept_through_refractoriness_has_decayed_since_it_arrived(nest, model, key):
    neuron = nest.Create(model, params={key: True})
    send(nest, neuron, [1.0], 20.0)
    send(nest, neuron, [2.0], 4.0)
    t, V, _ = run(nest, neuron, 10.0)
    assert_allclose(V + 70, np.where(t > 4.05, 4 * np.exp(-(t - 3) / 10), 0), rtol=0, atol=1e-12)


def test_nestml_terms_describe_the_same_neuron(nest):
    shared = {"E_L": -64.0, "I_e": 500.0, "t_ref": 3.0, "with_refr_input": True}
    results = []
    for model, status in (
        ("iaf_psc_delta", {"V_th": -52.0, "V_reset": -66.0, "V_min": -68.0, "V_m": -60.0}),
        ("iaf_psc_delta_nestml", {"Theta": 12.0, "V_reset": -2.0, "V_min": -4.0, "V_abs": 4.0, "tau_syn": 9.0}),
    ):
        nest.ResetKernel()
        neuron = nest.Create(model, params=shared | status)
        send(nest, neuron, [8.0, 30.0], -30.0)
        results.append(run(nest, neuron, 60.0))
    assert results[0][1].min() == -68.0 and len(results[0][2]) > 2
    for plain, nestml in zip(*results, strict=True):
        assert_array_equal(plain, nestml)


def test_nestml_threshold_and_reset_follow_their_formulas_until_set(nest):
    neuron = nest.Create("iaf_psc_delta_nestml", params={"E_L": -60.0})
    keys = ["Theta", "V_reset", "V_abs", "V_m"]
    assert [neuron.get(key) for key in keys] == [5.0, -10.0, 0.0, -60.0]
    neuron.set(Theta=20.0, V_m=-58.0)
    neuron.E_L = -65.0
    assert [neuron.get(key) for key in keys] == [20.0, -5.0, 2.0, -63.0]


@pytest.mark.parametrize("model", [model for model in IAF if "nestml" not in model])
def test_a_new_resting_potential_moves_no_other_potential(nest, model):
    neuron = nest.Create(model, params={"V_m": -62.0, "V_reset": -68.0})
    if "V_min" in neuron.get():
        neuron.V_min = -80.0
    before = {key: value for key, value in neuron.get().items() if key.startswith("V_")}
    neuron.E_L = -50.0
    assert neuron.get(list(before)) == before
    assert_allclose(run(nest, neuron, 10.0)[2], [np.ceil(100 * np.log(12 / 5)) / 10])


def test_htum_integrates_but_stays_silent_in_its_relative_refractory_period(nest):
    neuron = nest.Create("iaf_psc_exp_htum", params={"I_e": 5000.0, "t_ref_abs": 1.0, "t_ref_tot": 5.0})
    t, V, spikes = run(nest, neuron, 20.0)
    assert_allclose(np.diff(spikes), [5.1] * 3)
    since = t[7:58] - spikes[0]
    assert_allclose(V[7:58], 200 * -np.expm1(-np.maximum(since - 1, 0) / 10), atol=1e-11)
    assert neuron.t_spike == spikes[-1]


def test_htum_records_its_potential_relative_to_rest_as_nest_does(nest):
    neuron = nest.Create("iaf_psc_exp_htum", params={"V_m": -60.0, "I_e": 250.0})
    assert_allclose(run(nest, neuron, 5.0)[1], 10.0)
    assert neuron.V_m == pytest.approx(-60.0)


def test_mat2_threshold_is_a_sum_over_past_spikes(nest):
    t, V_th, spikes = run(nest, nest.Create("mat2_psc_exp", params={"I_e": 900.0}), 80.0, record="V_th")
    since = t[:, None] - spikes
    assert len(spikes) > 3
    assert_allclose(V_th, -51 + ((since > -0.05) * (37 * np.exp(-since / 10) + 2 * np.exp(-since / 200))).sum(axis=1))


@pytest.mark.parametrize("model", FILTERED[3:])
def test_a_receptor_with_connections_cannot_be_removed(nest, model):
    neuron = nest.Create(model, params={"tau_syn": [1.0, 2.0]})
    assert not neuron.has_connections
    nest.Connect(nest.Create("spike_generator"), neuron, syn_spec={"receptor_type": 2})
    assert neuron.has_connections
    with pytest.raises(nest.NESTErrors.BadProperty, match="receptor 2"):
        neuron.set(tau_syn=[1.0])
    assert neuron.n_synapses == 2


def test_a_parrot_repeats_every_spike_whatever_its_weight(nest):
    parrot, recorder = nest.Create("parrot_neuron"), nest.Create("spike_recorder")
    send(nest, parrot, [1.0, 1.0, 3.0], -7.0)
    send(nest, parrot, [3.0], 0.0)
    nest.Connect(parrot, recorder)
    nest.Simulate(10.0)
    assert_allclose(recorder.events["times"], [2, 2, 4, 4])


def test_a_parrot_that_feeds_itself_is_stopped(nest):
    parrot = nest.Create("parrot_neuron")
    send(nest, parrot, [1.0], 1.0)
    for _ in range(3):
        nest.Connect(parrot, parrot)
    with pytest.raises(nest.NESTErrors.NumericalInstability, match="run away"):
        nest.Simulate(100.0)


EVERY_MODEL = [*IAF, "mat2_psc_exp", "izhikevich", "gif_psc_exp", "pp_psc_delta"]


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_a_diverged_potential_is_an_error(nest, model):
    neuron = nest.Create(model)
    send(nest, neuron, [1.0, 1.0], 1.7e308)
    with pytest.raises(nest.NESTErrors.NumericalInstability, match="neuron 1 at"):
        nest.Simulate(10.0)


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_nan_is_refused_by_name(nest, model):
    neuron = nest.Create(model)
    for key in [key for key, value in neuron.get().items() if isinstance(value, float)]:
        with pytest.raises(nest.NESTErrors.BadProperty, match=key):
            neuron.set({key: np.nan})


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_writing_the_status_back_changes_nothing(nest, model):
    traces = []
    for writes_back in (False, True):
        nest.ResetKernel()
        neuron = nest.Create(model, params={"I_e": 10.0 if model == "izhikevich" else 900.0})
        meter = nest.Create("voltmeter", params={"interval": 0.1})
        nest.Connect(meter, neuron)
        for _ in range(40):
            nest.Simulate(1.0)
            if writes_back:
                nest.SetStatus(neuron, nest.GetStatus(neuron))
        assert neuron.t_spike > 0
        traces.append(meter.events["V_m"])
    assert_array_equal(*traces)
