"""Random generators against their distributions. Seeds are fixed, and each bound is far out in the tail."""

import numpy as np
import pytest
from scipy import stats

UNLIKELY = 1e-4


def counts(nest, generator, targets, steps):
    """Spikes by target and step."""
    recorders = nest.Create("spike_recorder", targets, {"time_in_steps": True})
    nest.Connect(generator, recorders)
    nest.Simulate(steps * nest.resolution)
    return np.array([np.bincount(r.events["times"].astype(int), minlength=steps + 1)[1:] for r in recorders])


def assert_poisson(sample, mean):
    """`mean` may differ for each element: the randomised probability transform is uniform all the same."""
    mean = np.broadcast_to(mean, sample.shape)
    assert not sample[mean == 0].any()
    sample, mean = sample[mean > 0], mean[mean > 0]
    jitter = np.random.default_rng(1).random(sample.size)
    uniform = stats.poisson.cdf(sample - 1, mean) + jitter * stats.poisson.pmf(sample, mean)
    assert stats.kstest(uniform, "uniform").pvalue > UNLIKELY
    assert abs(sample.sum() - mean.sum()) < 4.5 * np.sqrt(mean.sum())


def assert_correlation(first, second, expected):
    assert np.corrcoef(first.ravel(), second.ravel())[0, 1] == pytest.approx(expected, abs=4.5 / np.sqrt(first.size))


@pytest.mark.parametrize("mean", [0.02, 1.5, 60.0])
def test_poisson_generator(nest, mean):
    spikes = counts(nest, nest.Create("poisson_generator", params={"rate": mean * 1e4}), 4, 10_000)[:, 1:]
    assert_poisson(spikes, mean)
    assert_correlation(spikes[:-1], spikes[1:], 0)
    assert_correlation(spikes[:, :-1], spikes[:, 1:], 0)


def test_inhomogeneous_poisson_generator(nest):
    params = {"rate_times": [10.0, 50.0, 70.0], "rate_values": [2e4, 0.0, 3e3]}
    spikes = counts(nest, nest.Create("inhomogeneous_poisson_generator", params=params), 30, 1000)
    assert_poisson(spikes, np.repeat([0, 2, 0, 0.3], [99, 400, 200, 301]))
    assert_correlation(spikes[:-1, 99:499], spikes[1:, 99:499], 0)


@pytest.mark.parametrize("individual", [True, False])
def test_sinusoidal_poisson_generator(nest, individual):
    nest.SetDefaults("sinusoidal_poisson_generator", {"individual_spike_trains": individual})
    params = {"rate": 1e4, "amplitude": 2e4, "frequency": 170.0, "phase": 60.0}
    spikes = counts(nest, nest.Create("sinusoidal_poisson_generator", params=params), 2, 20_000)[:, 1:]
    seconds = np.arange(2, 20_001) * 1e-4
    mean = np.maximum(0, 1 + 2 * np.sin(2 * np.pi * 170 * seconds + np.pi / 3))
    assert_poisson(spikes[0], mean)
    assert np.array_equal(*spikes) != individual


def test_mip_generator(nest):
    generators = nest.Create("mip_generator", 2, {"rate": 2e4, "p_copy": 0.3})
    spikes = counts(nest, generators[0], 3, 20_000)[:, 10:]
    assert_poisson(spikes[0], 0.6)
    assert_correlation(spikes[0], spikes[1], 0.3)
    assert_correlation(spikes[0, :-1], spikes[1, 1:], 0)


def test_two_mip_generators_have_independent_parents(nest):
    spikes = counts(nest, nest.Create("mip_generator", 2, {"rate": 1e4}), 1, 20_000)[:, 10:]
    assert_poisson(spikes, 2)


def test_pulsepacket_generator(nest):
    params = {"pulse_times": [30.0, 90.0, 90.0], "activity": 20_000, "sdev": 3.0}
    spikes = counts(nest, nest.Create("pulsepacket_generator", params=params), 2, 1200)
    assert np.array_equal(*spikes)
    first, second = spikes[0, :600], spikes[0, 600:]
    assert (first.sum(), second.sum()) == (20_000, 40_000)
    assert (second % 2).any(), "volleys at the same time are drawn separately"
    for volley in (first, second):
        # A time is rounded up to the grid, and the spike is sent in the step that begins there.
        expected = stats.norm.cdf(np.arange(600) / 10, 30.0, 3.0)
        distance = np.abs(np.cumsum(volley) / volley.sum() - expected).max()
        assert stats.kstwo.sf(distance, volley.sum()) > UNLIKELY


def noise(nest, params, targets, duration):
    """The current into each target and the generator's own record, by the step in which it is sent."""
    generator = nest.Create("noise_generator", params=params)
    neurons = nest.Create("iaf_psc_delta", targets, {"E_L": 0.0, "V_m": 0.0, "V_th": np.inf, "C_m": 10.0})
    voltmeter = nest.Create("voltmeter", params={"interval": 0.1})
    ammeter = nest.Create("multimeter", params={"interval": 0.1, "record_from": ["I"]})
    nest.Connect(generator, neurons, syn_spec={"delay": 0.1})
    nest.Connect(voltmeter, neurons)
    nest.Connect(ammeter, generator)
    nest.Simulate(duration + 0.3)
    potential = voltmeter.events["V_m"].reshape(-1, targets)
    decay = np.exp(-0.1 / 10.0)
    current = (potential[2:] - decay * potential[1:-1]) / (1 - decay)
    return current, ammeter.events["I"][: len(current)]


def test_noise_generator(nest):
    current, recorded = noise(nest, {"mean": 30.0, "std": 7.0, "dt": 0.3}, 100, 90.0)
    np.testing.assert_allclose(recorded, current.mean(axis=1), atol=1e-6)
    draws = current[::3]
    np.testing.assert_allclose(current, np.repeat(draws, 3, axis=0), atol=1e-9)
    assert stats.kstest(draws.ravel(), stats.norm(30.0, 7.0).cdf).pvalue > UNLIKELY
    assert_correlation(draws[:, :-1], draws[:, 1:], 0)
    for lag in (1, 2, 4):
        assert_correlation(draws[:-lag], draws[lag:], 0)


def test_noise_generator_modulates_its_variance(nest):
    current, _ = noise(nest, {"std": 5.0, "std_mod": 4.8, "frequency": 200.0, "phase": 45.0, "dt": 0.1}, 200, 20.0)
    variance = 25 + 4.8**2 * np.sin(2 * np.pi * 200 * np.arange(1, 201) * 1e-4 + np.pi / 4)
    scaled = current / np.sqrt(variance)[:, None]
    assert stats.kstest((scaled**2).sum(axis=1), stats.chi2(200).cdf).pvalue > UNLIKELY


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("poisson_generator", {"rate": 1e4}),
        ("mip_generator", {"rate": 1e4}),
        ("pulsepacket_generator", {"pulse_times": [5.0], "activity": 50, "sdev": 1.0}),
    ],
)
def test_the_seed_decides_the_spikes(nest, model, params):
    def spikes(seed):
        nest.ResetKernel()
        nest.rng_seed = seed
        return counts(nest, nest.Create(model, params=params), 1, 100).tolist()

    assert spikes(1) == spikes(1) != spikes(2)
