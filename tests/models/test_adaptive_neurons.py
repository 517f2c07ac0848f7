"""The neurons of the adaptive solver, held to what is known without NEST."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

AEIF = ["aeif_psc_delta", "aeif_psc_exp", "aeif_psc_alpha", "aeif_cond_exp", "aeif_cond_alpha"]
MODELS = [*AEIF, "iaf_cond_exp", "iaf_cond_alpha", "hh_psc_alpha"]
every_aeif = pytest.mark.parametrize("model", AEIF)
every_model = pytest.mark.parametrize("model", MODELS)


@pytest.fixture(params=["gsl", "simd"])
def nest(nest, request):
    nest.ode_solver = request.param
    return nest


def restart(nest, **settings):
    solver = nest.ode_solver
    nest.ResetKernel()
    nest.set(ode_solver=solver, **settings)


def record(nest, neuron, duration, names=("V_m",), interval=None):
    """The samples of one neuron up to `duration`, with its spike times under "spikes"."""
    meter = nest.Create("multimeter", params={"record_from": list(names), "interval": interval or nest.resolution})
    recorder = nest.Create("spike_recorder", params={"stop": duration})
    meter.stop = duration
    nest.Connect(meter, neuron)
    nest.Connect(neuron, recorder)
    nest.Simulate(duration + 2.0)
    return meter.events | {"spikes": recorder.events["times"]}


def at(events, time, name="V_m"):
    return events[name][np.isclose(events["times"], time)].item()


def send_spike(nest, neuron, arrival, weight):
    generator = nest.Create("spike_generator", params={"spike_times": [arrival - 1.0]})
    nest.Connect(generator, neuron, syn_spec={"weight": weight, "delay": 1.0})


def send_pulse(nest, neuron, amplitude, start, stop):
    nest.Connect(nest.Create("dc_generator", params={"amplitude": amplitude, "start": start, "stop": stop}), neuron)


@every_aeif
def test_brette_and_gerstner_adaptation(nest, model):
    """Their figure 2C: a weak pulse overshoots and sags, and a strong one gives ever longer intervals."""
    neuron = nest.Create(model)
    send_pulse(nest, neuron, 500.0, 0.0, 200.0)
    send_pulse(nest, neuron, 800.0, 500.0, 1000.0)
    events = record(nest, neuron, 1000.0)
    assert at(events, 50.0) > at(events, 200.0) + 0.5
    assert at(events, 260.0) < neuron.E_L - 0.5
    assert events["spikes"][0] == pytest.approx(519.0, abs=1.0)
    intervals = np.diff(events["spikes"])
    assert len(intervals) == 8
    assert np.all(np.diff(intervals[:5]) > 1.0)
    assert intervals[-1] == pytest.approx(intervals[-2], abs=0.5)
    assert intervals[-1] > 2.5 * intervals[0]


@every_aeif
@pytest.mark.parametrize(("a", "rebounds"), [(80.0, True), (4.0, False)])
def test_brette_and_gerstner_rebound(nest, model, a, rebounds):
    """Their figure 3D: with strong, slow adaptation, release from inhibition gives a burst."""
    neuron = nest.Create(model, params={"V_peak": 20.0, "E_L": -60.0, "a": a, "tau_w": 720.0})
    send_pulse(nest, neuron, -800.0, 0.0, 400.0)
    spikes = record(nest, neuron, 1000.0)["spikes"]
    assert len(spikes) == (3 if rebounds else 0)
    assert np.all((spikes > 400.0) & (spikes < 550.0))


@every_aeif
def test_aeif_does_not_depend_on_the_resolution(nest, model):
    runs = {}
    for resolution in (0.01, 0.1, 1.0):
        restart(nest, resolution=resolution)
        neuron = nest.Create(model, params={"I_e": 900.0, "gsl_error_tol": 1e-9})
        runs[resolution] = record(nest, neuron, 150.0, interval=1.0)
    fine = runs.pop(0.01)
    assert len(fine["spikes"]) >= 5
    for resolution, coarse in runs.items():
        np.testing.assert_allclose(coarse["spikes"], np.ceil(fine["spikes"] / resolution - 1e-9) * resolution)
        np.testing.assert_allclose(coarse["V_m"], fine["V_m"], rtol=0, atol=1e-4)


@pytest.mark.parametrize("model", MODELS[1:])
@pytest.mark.parametrize("resolution", [0.05, 0.5])
@pytest.mark.parametrize(("weight", "kind"), [(3.0, "ex"), (-3.0, "in")])
def test_synaptic_responses_have_their_closed_form(nest, model, resolution, weight, kind):
    nest.resolution = resolution
    name = f"g_{kind}" if "cond" in model else f"I_syn_{kind}"
    neuron = nest.Create(model, params={f"tau_syn_{kind}": 4.0})
    send_spike(nest, neuron, 5.0, weight)
    events = record(nest, neuron, 30.0, [name])
    age = (events["times"] - 5.0) / 4.0
    shape = age * np.exp(1 - age) if model.endswith("alpha") else np.exp(-age)
    peak = weight if model == "hh_psc_alpha" else abs(weight)
    np.testing.assert_allclose(events[name], np.where(age > -1e-9, peak * shape, 0), rtol=0, atol=1e-5)


@every_aeif
def test_without_an_upstroke_the_neuron_fires_at_the_threshold(nest, model):
    neuron = nest.Create(model, params={"Delta_T": 0.0, "a": 0.0, "I_e": 800.0})
    events = record(nest, neuron, 20.0)
    crossing = -neuron.C_m / neuron.g_L * np.log(1 - neuron.g_L * (neuron.V_th - neuron.E_L) / neuron.I_e)
    assert events["spikes"][0] == pytest.approx(np.ceil(crossing * 10) / 10)
    assert events["V_m"].max() < neuron.V_th


def test_without_an_upstroke_the_threshold_may_be_infinite(nest):
    status = {"Delta_T": 0.0, "a": 0.0, "I_e": 3000.0, "V_th": np.inf, "V_peak": np.inf}
    neuron = nest.Create("aeif_psc_delta", params=status)
    nest.Simulate(300.0)
    assert neuron.V_m == pytest.approx(neuron.E_L + neuron.I_e / neuron.g_L)


@pytest.mark.parametrize(("C_m", "subdivided"), [(281.0, False), (10.0, True)])
def test_a_jump_follows_the_first_substep(nest, C_m, subdivided):
    """It has partly decayed by the end of its step, if that step needed subdividing."""
    potentials = []
    for weight in (0.0, 1.0):
        restart(nest, resolution=1.0)
        neuron = nest.Create("aeif_psc_delta", params={"Delta_T": 0.0, "a": 0.0, "C_m": C_m, "V_m": -60.0})
        send_spike(nest, neuron, 2.0, weight)
        potentials.append(at(record(nest, neuron, 3.0), 2.0))
    jump = potentials[1] - potentials[0]
    if subdivided:
        assert np.exp(-neuron.g_L / C_m) < jump < 0.5
    else:
        assert jump == pytest.approx(1.0, abs=1e-12)


@pytest.mark.parametrize("keeps", [False, True])
def test_input_in_the_refractory_period(nest, keeps):
    status = {"Delta_T": 0.0, "a": 0.0, "b": 0.0, "V_reset": -70.6, "t_ref": 4.0, "refractory_input": keeps}
    neuron = nest.Create("aeif_psc_delta", params=status)
    send_spike(nest, neuron, 2.0, 50.0)
    send_spike(nest, neuron, 3.0, 5.0)
    events = record(nest, neuron, 8.0)
    assert events["spikes"].tolist() == [2.0]
    assert at(events, 6.0) == neuron.V_reset
    kept = 5.0 * np.exp(-3.1 * neuron.g_L / neuron.C_m)
    assert at(events, 6.1) - neuron.V_reset == pytest.approx(kept if keeps else 0.0, abs=1e-12)


def test_several_spikes_in_one_step_are_all_sent(nest):
    counts = []
    for resolution in (0.01, 1.0):
        restart(nest, resolution=resolution)
        counts.append(len(record(nest, nest.Create("aeif_psc_delta", params={"I_e": 5e4}), 10.0)["spikes"]))
    assert counts[0] == counts[1] > 50


def test_a_new_tolerance_takes_effect_between_runs(nest):
    nest.resolution = 1.0
    early, late, loose = neurons = nest.Create("aeif_psc_exp", 3, {"gsl_error_tol": [1e-10, 1e-2, 1e-2]})
    nest.Simulate(1.0)
    late.gsl_error_tol = 1e-10
    neurons.I_e = 900.0
    nest.Simulate(100.0)
    assert abs(late.V_m - early.V_m) < 1e-3 * abs(loose.V_m - early.V_m)


@pytest.mark.parametrize("V_m", [-55.0, -40.0])
def test_hodgkin_huxley_rates_are_continuous_where_their_formula_is_zero_over_zero(nest, V_m):
    neurons = nest.Create("hh_psc_alpha", 3, {"V_m": [V_m - 0.02, V_m, V_m + 0.02]})
    nest.Simulate(0.1)
    for below, exact, above in neurons.get(["V_m", "Act_m", "Act_n"]).values():
        assert exact == pytest.approx((below + above) / 2, abs=0.01 * abs(above - below))


def test_a_substep_that_overflows_is_tried_again(nest):
    potentials = []
    for resolution in (0.1, 20.0):
        restart(nest, resolution=resolution)
        neuron = nest.Create("hh_psc_alpha", params={"V_m": 0.0})
        nest.Simulate(20.0)
        potentials.append(neuron.V_m)
    assert potentials[1] == pytest.approx(potentials[0], abs=0.01)


@every_aeif
def test_a_spike_current_that_would_overflow_is_refused(nest, model):
    neuron = nest.Create(model)
    with pytest.raises(nest.NESTErrors.BadProperty, match=r"overflows.*Delta_T 0\.01"):
        neuron.Delta_T = 0.01
    assert neuron.Delta_T == 2.0


@every_aeif
@pytest.mark.parametrize("status", [{"V_m": -1100.0}, {"w": 2e6}, {"I_e": -1e9}, {"w": -2e6}])
def test_instability_names_the_neuron_and_the_time(nest, model, status):
    neurons = nest.Create(model, 11)
    nest.Simulate(2.0)
    neurons[9].set(status)
    with pytest.raises(nest.NESTErrors.NumericalInstability, match=r"neuron 10 at 2\.1 ms: V_m fell"):
        nest.Simulate(2.0)


@pytest.mark.parametrize(
    ("model", "status"),
    [
        ("aeif_psc_delta", {"gsl_error_tol": 1e-300, "I_e": 500.0}),
        ("aeif_psc_delta", {"C_m": 1e-12}),
        ("iaf_cond_exp", {"tau_syn_ex": 1e-12, "g_ex": 1.0}),
        ("iaf_cond_exp", {"g_in": 1e308}),
        ("hh_psc_alpha", {"V_m": -1e5}),
    ],
)
def test_the_solver_gives_up_rather_than_hang(nest, model, status):
    nest.Create(model, params=status)
    with pytest.raises(nest.NESTErrors.NumericalInstability, match=r"neuron 1 at 0\.1 ms: the solver did not finish"):
        nest.Simulate(1.0)


def test_a_frozen_neuron_is_never_unstable(nest):
    neurons = nest.Create("aeif_psc_delta", 2, {"V_m": [-2000.0, -60.0], "frozen": [True, False]})
    nest.Simulate(1.0)
    assert neurons[0].V_m == -2000.0
    assert neurons[1].V_m < -60.0


def final_states(nest, model, cases):
    """For each numbered neuron, all driven hard and differently, its potential and its last spike."""
    neurons = nest.Create(model, len(cases))
    neurons.set(I_e=[900.0 + 11 * case for case in cases], t_ref=[case % 3 * 1.0 for case in cases])
    for arrival in range(2, 30, 3):
        send_spike(nest, neurons, float(arrival), 2.0 if arrival % 2 else -1.0)
    nest.Simulate(30.0)
    return {case: (neuron.V_m, neuron.t_spike) for case, neuron in zip(cases, neurons, strict=True)}


@every_model
def test_bits_do_not_depend_on_the_neighbours(nest, model):
    together = final_states(nest, model, range(150))
    assert all(last_spike > 0 for _, last_spike in together.values())
    for cases, threads in (([77], 1), (range(149, 0, -7), 1), (range(150), 3)):
        restart(nest, local_num_threads=threads)
        assert final_states(nest, model, cases).items() <= together.items()


def all_final_states(solver):
    import nestling

    states = {}
    for model in MODELS:
        nestling.ResetKernel()
        nestling.ode_solver = solver
        states[model] = final_states(nestling, model, range(21))
    return states


def test_bits_do_not_depend_on_the_instruction_set(nest, tmp_path):
    result = tmp_path / "states"
    script = (
        f"import pickle, runpy; states = runpy.run_path({__file__!r})['all_final_states']({nest.ode_solver!r});"
        f"open({str(result)!r}, 'wb').write(pickle.dumps(states))"
    )
    subprocess.run([sys.executable, "-c", script], env=os.environ | {"NESTLING_SIMD": "baseline"}, check=True)
    assert pickle.loads(result.read_bytes()) == all_final_states(nest.ode_solver)
