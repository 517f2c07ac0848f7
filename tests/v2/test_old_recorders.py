from pathlib import Path

import matplotlib.pyplot as plt
import pytest


def detect(nest, params):
    """Nodes 1 and 2 fire at 2 and 7 ms."""
    parrots = nest.Create("parrot_neuron", 2)
    generator = nest.Create("spike_generator", 1, {"spike_times": [1.0, 6.0]})
    detector = nest.Create("spike_detector", 1, params)
    nest.Connect(generator, parrots)
    nest.Connect(parrots, detector, syn_spec={"weight": [[0.5, 2.0]]})
    return detector


def events(nest, recorder):
    return {key: column.tolist() for key, column in nest.GetStatus(recorder, "events")[0].items()}


def files():
    return {str(path): path.read_text() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("params", "name", "text"),
    [
        ({}, "spike_detector-4-0.gdf", "1\t2.000\t\n2\t2.000\t\n"),
        ({"label": "ex", "withgid": False, "precision": 1}, "ex-4-0.gdf", "2.0\t\n2.0\t\n"),
        (
            {"withtime": False, "withweight": True, "file_extension": "w"},
            "spike_detector-4-0.w",
            "1\t0.500\t\n2\t2.000\t\n",
        ),
        ({"time_in_steps": True, "use_gid_in_filename": False}, "spike_detector-0.gdf", "1\t20\t\n2\t20\t\n"),
        ({"scientific": True, "withgid": False}, "spike_detector-4-0.gdf", "2.000e+00\t\n" * 2),
    ],
)
def test_names_and_columns_of_files(nest, params, name, text):
    detector = detect(nest, {"to_file": True, **params})
    nest.Simulate(5.0)
    assert files() == {name: text}
    assert nest.GetStatus(detector, "filenames") == ((name,),)


def test_a_file_for_each_thread_holds_all_runs(nest):
    Path("out").mkdir()
    nest.SetKernelStatus({"local_num_threads": 2, "data_path": "out", "data_prefix": "a_"})
    nest.SetDefaults("spike_detector", {"record_to": ["file"], "label": "s"})
    detector = detect(nest, {})
    nest.Create("iaf_neuron", 5)
    nest.Simulate(5.0)
    nest.Simulate(5.0)
    assert files() == {"out/a_s-04-0.gdf": "2\t2.000\t\n2\t7.000\t\n", "out/a_s-04-1.gdf": "1\t2.000\t\n1\t7.000\t\n"}
    assert events(nest, detector) == {"senders": [], "times": []}
    assert nest.GetStatus(detector, ["n_events", "to_memory", "record_to"]) == ((4, False, ("file",)),)


def test_memory_file_and_screen_at_once(nest, capsys):
    detector = detect(nest, {})
    nest.Simulate(5.0)
    nest.SetStatus(detector, {"record_to": ["memory", "file", "screen"]})
    nest.Simulate(5.0)
    assert events(nest, detector) == {"senders": [1, 2, 1, 2], "times": [2, 2, 7, 7]}
    assert files() == {"spike_detector-4-0.gdf": "1\t7.000\t\n2\t7.000\t\n"}
    assert capsys.readouterr().out == "1\t7\t\n2\t7\t\n"
    nest.SetStatus(detector, nest.GetStatus(detector))
    assert nest.GetStatus(detector, "n_events") == (4,)
    nest.SetStatus(detector, "n_events", 0)
    assert (nest.GetStatus(detector)[0]["n_events"], events(nest, detector)["times"]) == (0, [])


def test_files_are_not_overwritten_unasked(nest):
    Path("spike_detector-4-0.gdf").write_text("precious")
    detect(nest, {"to_file": True})
    with pytest.raises(nest.NESTError, match="overwrite_files"):
        nest.Simulate(5.0)
    assert (files(), nest.GetKernelStatus("time")) == ({"spike_detector-4-0.gdf": "precious"}, 0)
    nest.SetKernelStatus({"overwrite_files": True})
    nest.Simulate(5.0)
    nest.ResetNetwork()
    nest.Simulate(5.0)
    assert files() == {"spike_detector-4-0.gdf": "1\t7.000\t\n2\t7.000\t\n"}


def test_withweight_refuses_to_guess(nest):
    detector = detect(nest, {"withweight": True})
    nest.Connect([1], detector)
    with pytest.raises(NotImplementedError, match="withweight"):
        nest.Simulate(5.0)


def test_voltmeter_file_and_accumulator(nest):
    cells = nest.Create("iaf_neuron", 2, [{}, {"E_L": -60.0, "V_m": -60.0}])
    meters = nest.Create("voltmeter", 2, [{"to_file": True, "withgid": True}, {"to_accumulator": True}])
    assert events(nest, meters[:1]) == {"senders": [], "times": [], "V_m": []}
    nest.Connect(meters, cells)
    nest.Simulate(2.0)
    assert files() == {"voltmeter-3-0.dat": "1\t1.000\t-70.000\t\n2\t1.000\t-60.000\t\n"}
    nest.Simulate(1.0)
    assert events(nest, meters[1:]) == {"times": [1, 2], "V_m": [-130, -130]}


def test_weight_recorder_is_given_by_id(nest):
    detect(nest, {})
    recorder = nest.Create("weight_recorder", 1, {"to_file": True})
    nest.CopyModel("static_synapse", "watched", {"weight_recorder": recorder[0], "weight": 3.0})
    assert nest.GetDefaults("watched", "weight_recorder") == recorder[0]
    nest.Connect([1], nest.Create("iaf_neuron"), syn_spec="watched")
    nest.Simulate(5.0)
    assert events(nest, recorder) == {"senders": [1], "targets": [6], "times": [2], "weights": [3]}
    assert files() == {"weight_recorder-5-0.csv": "1\t6\t2.000\t3.000\t\n"}


@pytest.mark.parametrize("place", ["memory", "file"])
def test_plots(nest, place):
    detector, meter = detect(nest, {"record_to": [place]}), nest.Create("voltmeter", 1, {"record_to": [place]})
    nest.Connect(meter, nest.Create("iaf_neuron"))
    with pytest.raises(nest.NESTError, match="No events"):
        nest.raster_plot.from_device(detector)
    nest.Simulate(4.0)
    rasters, traces = [nest.raster_plot.from_device(detector, hist=True)], [nest.voltage_trace.from_device(meter)]
    if place == "file":
        rasters.append(nest.raster_plot.from_file("spike_detector-4-0.gdf"))
        traces.append(nest.voltage_trace.from_file("voltmeter-5-0.dat"))
    for raster, trace in zip(rasters, traces, strict=True):
        assert raster[0].get_xydata().tolist() == [[2, 1], [2, 2]]
        assert trace[0][0].get_xydata().tolist() == [[1, -70], [2, -70], [3, -70]]
    plt.close("all")
