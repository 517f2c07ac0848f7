"""`to_neo`, checked through Elephant's analyses."""

import numpy as np
import pytest

statistics = pytest.importorskip("elephant.statistics")
units = pytest.importorskip("quantities")

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.mark.parametrize("settings", [{}, {"time_in_steps": True}, {"record_to": "ascii"}], ids=str)
def test_spike_trains_give_the_analytic_rate(nest, tmp_path, settings):
    nest.data_path = tmp_path
    cells = nest.Create("iaf_psc_delta", 2, {"I_e": [0.0, 500.0]})
    recorder = nest.Create("spike_recorder", {"start": 500.0} | settings)
    nest.Connect(cells, recorder)
    nest.Simulate(2500.0)
    silent, regular = nest.to_neo(recorder)
    assert (silent.annotations, regular.annotations, len(silent)) == ({"node_id": 1}, {"node_id": 2}, 0)
    assert (regular.t_start, regular.t_stop) == (500 * units.ms, 2500 * units.ms)
    interval = 2.0 + 10.0 * np.log(20.0 / 5.0)
    np.testing.assert_allclose(statistics.isi(regular).rescale("s").magnitude, interval / 1000, atol=1e-4)
    assert float(statistics.mean_firing_rate(regular).rescale("Hz")) == pytest.approx(1000 / interval, abs=0.7)


def test_an_analog_signal_peaks_at_the_driving_frequency(nest):
    spectral = pytest.importorskip("elephant.spectral")
    cells = nest.Create("aeif_psc_delta", 2)
    nest.Connect(nest.Create("ac_generator", 2, {"amplitude": 50.0, "frequency": [20.0, 40.0]}), cells, "one_to_one")
    meter = nest.Create("multimeter", {"record_from": ["V_m", "w"], "interval": 0.5, "start": 100.0})
    nest.Connect(meter, cells)
    nest.Simulate(1200.0)
    potential, adaptation = nest.to_neo(meter)
    assert (potential.name, potential.units, adaptation.units) == ("V_m", units.mV, units.pA)
    assert potential.array_annotations["node_id"].tolist() == [1, 2]
    events = meter.events
    np.testing.assert_allclose(potential.times.magnitude, events["times"][events["senders"] == 2])
    np.testing.assert_array_equal(potential.magnitude[:, 1], events["V_m"][events["senders"] == 2])
    frequencies, power = spectral.welch_psd(potential, frequency_resolution=2 * units.Hz)
    np.testing.assert_allclose(frequencies[np.argmax(power.magnitude, axis=1)].magnitude, [20.0, 40.0])


def test_a_neuron_that_was_connected_late_starts_with_nan(nest):
    cells, meter = nest.Create("iaf_psc_delta", 2), nest.Create("voltmeter")
    assert nest.to_neo(meter) == []
    for cell in cells:
        nest.Connect(meter, cell)
        nest.Simulate(10.0)
    (potential,) = nest.to_neo(meter)
    assert np.isnan(potential.magnitude[[0, -1]]).tolist() == [[False, True], [False, False]]


def test_other_nodes_are_refused(nest):
    with pytest.raises(TypeError, match="spike_recorder"):
        nest.to_neo(nest.Create("iaf_psc_delta"))
