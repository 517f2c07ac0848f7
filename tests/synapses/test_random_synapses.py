"""Each statistic has a bound that a right model exceeds for about one seed in a million."""

import math

import numpy as np
import pytest
from oracle import on_both
from synapse_cases import relays

SYNAPSES = 4000


def releases(nest, model, values, times, seed=1, calls=1):
    """The summed weight that each synapse of one source sends at each time."""
    nest.rng_seed = seed
    source = relays(nest, [times])
    targets = nest.Create("iaf_psc_delta", SYNAPSES)
    recorder = nest.Create("weight_recorder")
    nest.SetDefaults(model, values | {"weight_recorder": recorder})
    for part in range(calls):
        nest.Connect(source, targets[part::calls], syn_spec=model)
    nest.Simulate(max(times) + 3.0)
    events = recorder.events
    assert (np.asarray(events["weights"]) > 0).all(), "a failure is no event"
    distinct = np.unique(times)
    sent = np.zeros((len(distinct), SYNAPSES))
    place = (
        np.searchsorted(distinct, np.asarray(events["times"]) - 0.05),
        np.asarray(events["targets"], dtype=int) - targets[0].global_id,
    )
    np.add.at(sent, place, events["weights"])
    return sent


def binomial(trials, p):
    return np.array([math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(trials + 1)])


def assert_follows(counts, probabilities):
    """By the Dvoretzky-Kiefer-Wolfowitz inequality."""
    seen = np.bincount(np.rint(counts).astype(int).ravel(), minlength=len(probabilities)) / counts.size
    assert len(seen) == len(probabilities)
    assert np.abs(np.cumsum(seen - probabilities)).max() < np.sqrt(np.log(2e6) / (2 * counts.size))


def assert_uncorrelated(first, second):
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 5 / np.sqrt(first.size)


def test_bernoulli_trials_are_independent(nest):
    sent = releases(nest, "bernoulli_synapse", {"p_transmit": 0.3}, np.arange(5.0, 15.0), calls=2)
    assert_follows(sent, binomial(1, 0.3))
    assert_follows(sent.sum(axis=0), binomial(10, 0.3))
    assert_uncorrelated(sent[1:], sent[:-1])
    assert_uncorrelated(sent[:, 1:], sent[:, :-1])
    assert_uncorrelated(sent[:, 2:], sent[:, :-2])


def test_another_seed_gives_other_trials(nest):
    first = releases(nest, "bernoulli_synapse", {"p_transmit": 0.5}, [5.0])
    nest.ResetKernel()
    assert_uncorrelated(first, releases(nest, "bernoulli_synapse", {"p_transmit": 0.5}, [5.0], seed=2))


@pytest.mark.parametrize("p", [0.0, 1.0])
def test_bernoulli_extremes(nest, p):
    assert (releases(nest, "bernoulli_synapse", {"p_transmit": p, "weight": 2.5}, [5.0, 6.0]) == 2.5 * p).all()


def test_spikes_of_one_step_are_separate_trials(nest):
    assert_follows(releases(nest, "bernoulli_synapse", {"p_transmit": 0.4}, [5.0] * 3), binomial(3, 0.4))
    nest.ResetKernel()
    values = {"n": 6, "a": 6, "U": 0.4, "u": 0.4}
    assert_follows(releases(nest, "quantal_stp_synapse", values, [5.0] * 2), binomial(6, 1 - 0.6**2))


def test_synapses_between_one_pair_are_separate_trials(nest):
    source = relays(nest, [np.arange(5.0, 2005.0)])
    target = nest.Create("parrot_neuron")
    recorder = nest.Create("spike_recorder")
    nest.Connect(target, recorder)
    for _ in range(4):
        nest.Connect(source, target, syn_spec={"synapse_model": "bernoulli_synapse", "p_transmit": 0.5})
    nest.Simulate(2010.0)
    assert_follows(np.bincount(np.rint(recorder.events["times"]).astype(int) - 6, minlength=2000), binomial(4, 0.5))


@pytest.mark.parametrize("sites", [1, 5, 32, 100])
@pytest.mark.parametrize("U", [0.15, 0.8])
def test_quantal_release_is_binomial_about_the_mean_of_tsodyks2(nest, sites, U):
    times = [5.0, 10.0, 12.0, 40.0]
    values = {"n": sites, "a": sites, "U": U, "u": U, "tau_rec": 20.0, "tau_fac": 10.0, "weight": 0.5}
    sent = releases(nest, "quantal_stp_synapse", values, times)
    x, u = 1.0, U
    for quanta, interval in zip(sent / 0.5, [*np.diff(times), 0.0], strict=True):
        assert_follows(quanta, binomial(sites, x * u))
        x, u = 1 - (1 - x * (1 - u)) * np.exp(-interval / 20), U + u * (1 - U) * np.exp(-interval / 10)


def quantal_run(nest, values):
    sent = releases(nest, "quantal_stp_synapse", values, [5.0, 10.0, 12.0, 30.0])
    status = nest.GetConnections(synapse_model="quantal_stp_synapse").get(["a", "u"])
    # The product shows whether a release depletes the next.
    return [*sent, sent[1] * sent[2], np.array(status["a"])], status["u"]


@pytest.mark.parametrize("sites", [{"n": 8, "a": 3}, {"n": 2, "a": 6}, {"n": 4}])
def test_quantal_release_against_nest(sites):
    values = sites | {"U": 0.3, "u": 0.6, "tau_rec": 15.0, "tau_fac": 8.0}
    (ours, our_u), (theirs, their_u) = on_both(quantal_run, values)
    assert our_u == pytest.approx(their_u, rel=1e-12)
    for mine, reference in zip(ours, theirs, strict=True):
        assert abs(mine.mean() - reference.mean()) < 5 * np.sqrt((mine.var() + reference.var()) / SYNAPSES)
