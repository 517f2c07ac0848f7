"""The neurons with escape noise, against the distributions that their equations imply."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

H = 0.1
UNLIKELY = 1e-4


def spike_steps(nest, neurons, duration):
    """The sender and the step of each spike, sender by sender."""
    recorder = nest.Create("spike_recorder")
    nest.Connect(neurons, recorder)
    nest.Simulate(duration)
    events = recorder.events
    order = np.lexsort((events["times"], events["senders"]))
    return events["senders"][order], np.rint(events["times"][order] / H).astype(int)


def intervals(nest, status, each=20, size=500, duration=1000.0):
    """The first intervals of each neuron, in steps; taking all would favour the short ones."""
    senders, steps = spike_steps(nest, nest.Create("pp_psc_delta", size, status), duration)
    trains = np.split(steps, np.flatnonzero(np.diff(senders)) + 1)
    return np.array([np.diff(train)[:each] for train in trains]).ravel()


def assert_follows(samples, probabilities):
    """A chi-squared test of whole numbers, in 20 bins of about equal weight."""
    cumulative = np.cumsum(probabilities)
    edges = np.unique(np.searchsorted(cumulative, np.linspace(0.05, 0.95, 19)))
    observed = np.bincount(np.searchsorted(edges, samples), minlength=len(edges) + 1)
    expected = np.diff([0, *cumulative[edges], 1]) * len(samples)
    assert np.all(probabilities[samples] > 0)
    assert stats.chisquare(observed, expected).pvalue > UNLIKELY


def first_spike_probabilities(rates):
    survival = np.exp(-np.cumsum(rates * H / 1000))
    return -np.diff([1, *survival])


def held_at(V):
    return {"V_m": V, "I_e": 25.0 * V, "with_reset": False, "dead_time": 0.0}


@pytest.mark.parametrize(
    ("V", "c_1", "c_2", "c_3"),
    [
        (0.0, 0.0, 100.0, 0.0),
        (12.0, 0.0, 1.238, 0.25),
        (-8.0, 0.0, 900.0, 0.25),
        (5.0, 30.0, 0.0, 1000.0),
        (-5.0, -30.0, 2.0, 1000.0),
        (5.0, 30.0, 20.0, 0.3),
        (5.0, -30.0, 60.0, 0.3),
        (5.0, 30.0, -20.0, 0.3),
        (-5.0, 30.0, 20.0, 0.3),
    ],
)
def test_rate_is_the_rectified_transfer_function(nest, V, c_1, c_2, c_3):
    neurons = nest.Create("pp_psc_delta", 1000, held_at(V) | {"c_1": c_1, "c_2": c_2, "c_3": c_3})
    expected = 500 * max(0, c_1 * V + (c_2 and c_2 * np.exp(c_3 * V)))
    assert abs(len(spike_steps(nest, neurons, 500.0)[0]) - expected) <= 4 * np.sqrt(expected)


@pytest.mark.parametrize("mean", [0.3, 2.0, 40.0])
def test_without_dead_time_the_count_in_a_step_is_poisson(nest, mean):
    size, steps = 50, 100
    neurons = nest.Create("pp_psc_delta", size, {"dead_time": 0.0, "c_2": mean * 1000 / H})
    senders, stamps = spike_steps(nest, neurons, steps * H)
    counts = np.bincount((senders - 1) * steps + stamps - 1, minlength=size * steps)
    assert_follows(counts, stats.poisson(mean).pmf(np.arange(200)))


@pytest.mark.parametrize(("dead_time", "dead_steps", "rate"), [(3.0, 30, 100.0), (1e-8, 1, 5000.0), (0.25, 3, 2000.0)])
def test_intervals_with_a_fixed_dead_time_are_shifted_geometric(nest, dead_time, dead_steps, rate):
    samples = intervals(nest, {"dead_time": dead_time, "c_2": rate}, duration=80 * (dead_time + 1000 / rate))
    assert_follows(samples, first_spike_probabilities(rate * (np.arange(5000) > dead_steps)))


@pytest.mark.parametrize("shape", [1, 4])
def test_a_random_dead_time_is_gamma_distributed(nest, shape):
    samples = intervals(nest, {"dead_time": 10.0, "dead_time_random": True, "dead_time_shape": shape, "c_2": 1e9})
    # A dead time is rounded to a tic and then up to a step, and the spike comes one step later.
    cumulative = stats.gamma(shape, scale=10.0 / shape).cdf((np.arange(3000) - 1) * H + 0.0005)
    assert_follows(samples, np.diff([0, *cumulative]))


def test_with_reset_the_rate_is_the_hazard_of_a_renewal_process(nest):
    samples = intervals(nest, {"I_e": 500.0, "dead_time": 2.0, "c_2": 5.0})
    steps = np.arange(3000)
    V = 20 * -np.expm1(-steps * H / 10)
    assert_follows(samples, first_spike_probabilities(5 * np.exp(0.25 * V) * (steps > 20)))


@pytest.mark.parametrize(
    ("model", "status"),
    [
        ("iaf_psc_exp", {"rho": 80.0, "delta": 4.0, "t_ref": np.inf}),
        ("gif_psc_exp", {"lambda_0": 80.0, "Delta_V": 4.0, "V_T_star": -55.0, "g_L": 25.0, "C_m": 250.0}),
    ],
)
def test_first_spikes_follow_the_escape_rate(nest, model, status):
    senders, steps = spike_steps(nest, nest.Create(model, 4000, status | {"I_e": 450.0}), 120.0)
    first = steps[np.unique(senders, return_index=True)[1]]
    V = 18 * -np.expm1(-np.arange(1201) * H / 10)
    rates = 80 * np.exp((V - 15) / 4) * (V > 0)
    if model == "iaf_psc_exp":  # Its chance of a spike is the rate times the step.
        rates = -np.log1p(-rates * H / 1000) * 1000 / H
    assert len(first) == 4000
    assert_follows(first, first_spike_probabilities(rates))


@pytest.mark.parametrize(
    ("model", "status"),
    [
        ("pp_psc_delta", {"c_2": 300.0, "dead_time_random": True, "tau_sfa": [9.0], "q_sfa": [2.0]}),
        ("gif_psc_exp", {"I_e": 400.0, "Delta_V": 4.0, "lambda_0": 50.0}),
        ("iaf_psc_exp", {"I_e": 400.0, "delta": 4.0, "rho": 200.0}),
    ],
)
def test_noise_depends_on_the_seed_but_not_on_threads_or_slicing(nest, model, status):
    def spikes(seed, threads, pieces):
        nest.ResetKernel()
        nest.set(rng_seed=seed, local_num_threads=threads)
        recorder = nest.Create("spike_recorder")
        nest.Connect(nest.Create(model, 37, status), recorder)
        for _ in range(pieces):
            nest.Simulate(30.0 / pieces)
        return sorted(zip(recorder.events["senders"], recorder.events["times"], strict=True))

    assert spikes(1, 1, 1) == spikes(1, 3, 20) != spikes(2, 1, 1)


def fire_once(nest, neuron):
    """Takes one step with a certain spike, and leaves the neuron unable to fire."""
    neuron.set(c_2=1e12, c_3=0.0)
    nest.Simulate(H)
    neuron.c_2 = 0.0


def test_adaptation_is_a_sum_of_kernels_and_survives_a_set(nest):
    neuron = nest.Create("pp_psc_delta", params={"tau_sfa": [10.0, 50.0], "q_sfa": [5.0, -1.0]})
    fire_once(nest, neuron)
    for _ in range(3):
        neuron.I_e += 1.0
        nest.Simulate(5.0)
    assert neuron.E_sfa == pytest.approx(5 * np.exp(-1.5) - np.exp(-0.3), rel=1e-12)


def test_a_new_tau_sfa_takes_effect(nest):
    neuron = nest.Create("pp_psc_delta", params={"tau_sfa": [10.0], "q_sfa": [5.0]})
    fire_once(nest, neuron)
    nest.Simulate(10.0)
    neuron.set({"tau_sfa": [100.0]})
    nest.Simulate(10.0)
    assert neuron.E_sfa == pytest.approx(5 * np.exp(-1.1), rel=1e-12)


def test_a_scalar_q_sfa_replaces_the_one_before(nest):
    neuron = nest.Create("pp_psc_delta", params={"q_sfa": 5.0})
    neuron.q_sfa = 3.0
    fire_once(nest, neuron)
    nest.Simulate(34.0)
    assert neuron.get(["q_sfa", "tau_sfa"]) == {"q_sfa": 3.0, "tau_sfa": 34.0}
    assert neuron.E_sfa == pytest.approx(3 / np.e, rel=1e-12)


def test_setting_the_adaptation_takes_effect_or_is_refused(nest):
    neuron = nest.Create("pp_psc_delta", params={"c_2": 0.0})
    with pytest.raises(nest.NESTErrors.BadProperty, match="E_sfa"):
        neuron.E_sfa = 50.0
    neuron.set({"tau_sfa": [10.0, 20.0], "q_sfa": [4.0, 1.0]})
    nest.Simulate(1.0)
    neuron.E_sfa = 50.0
    nest.Simulate(10.0)
    assert neuron.E_sfa == pytest.approx(40 * np.exp(-1) + 10 * np.exp(-0.5), rel=1e-12)


def test_t_ref_remaining_takes_effect_each_time_it_is_set(nest):
    neuron = nest.Create("pp_psc_delta", params={"c_2": 1e12, "dead_time": 500.0, "t_ref_remaining": 20.0})
    recorder = nest.Create("spike_recorder")
    nest.Connect(neuron, recorder)
    nest.Simulate(30.0)
    neuron.t_ref_remaining = 20.0
    nest.Simulate(5.0)
    assert neuron.t_ref_remaining == 15.0
    nest.Simulate(25.0)
    assert_allclose(recorder.events["times"], [20.1, 50.1])


def test_a_default_t_ref_remaining_outlasts_a_change_of_resolution(nest):
    nest.SetDefaults("pp_psc_delta", {"t_ref_remaining": 5.0, "c_2": 1e12, "dead_time": 50.0})
    nest.resolution = 0.5
    neuron = nest.Create("pp_psc_delta")
    nest.Simulate(10.0)
    assert neuron.t_spike == 5.5


def test_gif_forgets_a_kernel_that_is_removed(nest):
    kernels = {"tau_stc": [10.0, 20.0], "q_stc": [5.0, 7.0], "tau_sfa": [10.0, 20.0], "q_sfa": [1.0, 2.0]}
    neuron = nest.Create("gif_psc_exp", params=kernels | {"V_m": 0.0, "t_ref": 50.0})
    nest.Simulate(H)
    neuron.set({"tau_stc": [10.0], "q_stc": [5.0]})
    nest.Simulate(H)
    assert_array_equal([neuron.I_stc, neuron.E_sfa], [5.0, -32.0])


def test_a_rate_that_runs_away_is_an_error(nest):
    nest.Create("pp_psc_delta", params={"dead_time": 0.0, "V_m": 5000.0})
    with pytest.raises(nest.NESTErrors.NumericalInstability, match="run away"):
        nest.Simulate(1.0)
