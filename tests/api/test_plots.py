"""`raster_plot` and `voltage_trace` draw what was recorded."""

import numpy as np
import pytest

matplotlib = pytest.importorskip("matplotlib")
matplotlib.use("Agg")
plt = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def record(nest, model, *settings):
    cells = nest.Create("iaf_psc_delta", 3, {"I_e": [400.0, 500.0, 600.0]})
    recorders = nest.Create(model, len(settings), settings)
    nest.Connect(*((cells, recorders) if model == "spike_recorder" else (recorders, cells)))
    nest.Simulate(100.0)
    return recorders


def test_raster_shows_every_spike_and_the_rate_accounts_for_all(nest, tmp_path):
    nest.data_path = tmp_path
    memory, file = record(nest, "spike_recorder", {}, {"record_to": "ascii"})
    spikes = np.column_stack((memory.events["times"], memory.events["senders"]))
    for draw in (
        lambda **options: nest.raster_plot.from_device(memory, **options),
        lambda **options: nest.raster_plot.from_device(file, **options),
        lambda **options: nest.raster_plot.from_file(file.filenames, **options),
    ):
        (line,) = draw(hist_binwidth=10.0, title="Spikes")
        np.testing.assert_allclose(line.get_xydata(), spikes)
        raster, histogram = line.figure.axes
        assert plt.gca() is raster
        assert raster.get_title() == "Spikes"
        assert sum(bar.get_height() for bar in histogram.patches) * 0.010 * 3 == pytest.approx(len(spikes))


def test_raster_of_chosen_senders_without_histogram(nest):
    data = np.array([[1, 1.0], [2, 2.0], [1, 3.0]])
    (line,) = nest.raster_plot.from_data(data, sel=[1], hist=False, grayscale=True)
    assert line.get_xdata().tolist() == [1.0, 3.0]
    assert len(line.figure.axes) == 1
    assert nest.raster_plot.extract_events(data, time=[2.0, 3.0]).tolist() == [[2, 2.0]]
    assert nest.raster_plot.extract_events(data, time=[3.0], sel=[1]).tolist() == [[1, 1.0]]


def test_voltage_trace_draws_a_line_for_each_neuron(nest, tmp_path):
    nest.data_path = tmp_path
    memory, file = record(nest, "voltmeter", {}, {"record_to": "ascii"})
    events = memory.events
    for lines in (
        nest.voltage_trace.from_device(memory),
        nest.voltage_trace.from_device(file),
        nest.voltage_trace.from_file(file.filenames[0]),
    ):
        assert [line.get_label() for (line,) in lines] == ["Neuron 1", "Neuron 2", "Neuron 3"]
        np.testing.assert_allclose(lines[1][0].get_ydata(), events["V_m"][events["senders"] == 2], atol=1e-3)
    ((line,),) = nest.voltage_trace.from_device(memory, neurons=[3], timeunit="s")
    np.testing.assert_allclose(line.get_xdata(), events["times"][events["senders"] == 3] / 1000)


def test_the_wrong_or_an_empty_recorder_is_refused(nest):
    spikes, voltages = nest.Create("spike_recorder"), nest.Create("voltmeter")
    for plot, right, wrong in ((nest.raster_plot, spikes, voltages), (nest.voltage_trace, voltages, spikes)):
        with pytest.raises(TypeError):
            plot.from_device(wrong)
        with pytest.raises(ValueError, match="No events"):
            plot.from_device(right)
