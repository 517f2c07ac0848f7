"""Recording to files and to the screen."""

import contextlib
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
from oracle import on_nest, on_nestling


def network(nest, model, params):
    neurons = nest.Create("iaf_psc_delta", 9, {"I_e": np.linspace(5e3, 9e3, 9).tolist(), "t_ref": 0.2})
    recorder = nest.Create(model, params=params)
    if model == "weight_recorder":
        nest.CopyModel("static_synapse", "watched", {"weight_recorder": recorder, "weight": 0.123456})
        nest.Connect(neurons[:4], neurons[5:], "one_to_one", "watched")
    else:
        nest.Connect(*((neurons, recorder) if model == "spike_recorder" else (recorder, neurons)))
    return recorder


def files(nest, folder, model, params, threads):
    """The header and the sorted rows of each file."""
    folder.mkdir()
    nest.set(local_num_threads=threads, data_path=str(folder), data_prefix="run 1_")
    network(nest, model, {"record_to": "ascii"} | params)
    nest.Create("iaf_psc_delta", 100)
    nest.Simulate(5.0)
    tables = {path.name: [line.split("\t") for line in path.read_text().split("\n")] for path in folder.iterdir()}
    # The sixth column is a weight recorder's port, an internal number.
    return {name: (lines[:3], sorted(row[:5] for row in lines[3:])) for name, lines in tables.items()}


@pytest.mark.parametrize("model", ["spike_recorder", "voltmeter", "weight_recorder"])
@pytest.mark.parametrize(
    ("params", "threads"),
    [({}, 1), ({"label": "été", "file_extension": "tsv", "precision": 6}, 2), ({"time_in_steps": True}, 1)],
    ids=str,
)
def test_files_are_nests(tmp_path, model, params, threads):
    theirs = on_nest(files, tmp_path / "theirs", model, params, threads)
    assert on_nestling(files, tmp_path / "données brutes", model, params, threads) == theirs


@pytest.fixture
def folder(nest, tmp_path):
    nest.data_path = str(tmp_path)
    return tmp_path


def rows(recorder):
    return np.concatenate([np.loadtxt(name, skiprows=3, ndmin=2) for name in recorder.filenames])


def twins(nest, model, params=None):
    """A recorder that writes files, and one that keeps the same events in memory."""
    params = params or {}
    on_disk = network(nest, model, params | {"record_to": "ascii", "precision": 15})
    in_memory, neurons = nest.Create(model, params=params), nest.NodeCollection(list(range(1, 10)))
    nest.Connect(*((neurons, in_memory) if model == "spike_recorder" else (in_memory, neurons)))
    return on_disk, in_memory


def assert_same_events(on_disk, in_memory):
    events = in_memory.events
    expected = np.column_stack([events[key] for key in ("senders", "times", "V_m") if key in events])
    assert on_disk.n_events == len(expected) > 0
    np.testing.assert_allclose(rows(on_disk), expected, rtol=1e-14)


@pytest.mark.parametrize("overwrite", [False, True])
@pytest.mark.parametrize("model", ["spike_recorder", "voltmeter"])
def test_a_file_holds_every_run(nest, folder, model, overwrite):
    nest.overwrite_files = overwrite
    on_disk, in_memory = twins(nest, model)
    for duration in (3.0, 2.5, 2500.0):
        nest.Simulate(duration)
        nest.SetStatus(on_disk, nest.GetStatus(on_disk))
        assert_same_events(on_disk, in_memory)


def test_an_existing_file_is_replaced_only_on_request(nest, folder):
    on_disk, in_memory = twins(nest, "spike_recorder")
    path = Path(on_disk.filenames[0])
    path.write_text("precious\n" * 1000)
    with pytest.raises(nest.NESTErrors.IOError, match="overwrite_files"):
        nest.Simulate(3.0)
    assert (path.read_text(), nest.biological_time) == ("precious\n" * 1000, 0.0)
    nest.overwrite_files = True
    nest.Simulate(3.0)
    assert_same_events(on_disk, in_memory)


def test_a_new_label_starts_a_new_file(nest, folder):
    recorder = network(nest, "voltmeter", {"record_to": "ascii"})
    times = []
    for label in ("first", "second"):
        recorder.label = label
        nest.Simulate(3.0)
        times.append(np.unique(rows(recorder)[:, 1]).tolist())
    assert times == [[1, 2], [3, 4, 5]]
    assert sorted(path.name for path in folder.iterdir()) == ["first-10-0.dat", "second-10-0.dat"]


def test_a_file_stays_put_when_the_working_directory_changes(nest, tmp_path, monkeypatch):
    (tmp_path / "other").mkdir()
    monkeypatch.chdir(tmp_path)
    on_disk, in_memory = twins(nest, "spike_recorder")
    nest.Simulate(3.0)
    monkeypatch.chdir("other")
    nest.Simulate(3.0)
    monkeypatch.chdir(tmp_path)
    assert_same_events(on_disk, in_memory)


@contextlib.contextmanager
def limited(what, limit):
    before = resource.getrlimit(what)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(what, (limit, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(what, before)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("duration", [20.0, 1000.0])
def test_a_full_disk_is_an_error_and_loses_nothing(nest, folder, duration):
    on_disk, in_memory = twins(nest, "voltmeter", {"interval": 0.1})
    nest.Simulate(2.0)
    with pytest.raises(nest.NESTErrors.IOError, match=r"voltmeter-10-0\.dat"), limited(resource.RLIMIT_FSIZE, 10_000):
        nest.Simulate(duration)
    assert len(rows(on_disk)) == 90
    nest.Simulate(2.0)
    assert_same_events(on_disk, in_memory)


def test_a_missing_folder_is_an_error_before_the_run(nest, folder):
    network(nest, "spike_recorder", {"record_to": "ascii", "label": "absent/spikes"})
    with pytest.raises(nest.NESTErrors.IOError, match="absent/spikes"):
        nest.Simulate(1.0)
    assert nest.biological_time == 0


def test_more_recorders_than_file_descriptors(nest, folder):
    recorders = nest.Create("spike_recorder", 500, {"record_to": "ascii"})
    nest.Connect(nest.Create("spike_generator", params={"spike_times": [1.0]}), recorders)
    with limited(resource.RLIMIT_NOFILE, 200):
        nest.Simulate(2.0)
    assert recorders[0].filenames == [str(folder / "spike_recorder-001-0.dat")]
    assert [path.read_text().endswith("\n501\t1.000\n") for path in folder.iterdir()] == [True] * 500


@pytest.mark.parametrize(
    ("params", "text"),
    [({}, "1\t1.000\n1\t2.500\n"), ({"time_in_steps": True, "precision": 1}, "1\t10\t0.0\n1\t25\t0.0\n")],
)
def test_screen(nest, capsys, params, text):
    generator = nest.Create("spike_generator", params={"spike_times": [1.0, 2.5]})
    recorder = nest.Create("spike_recorder", params={"record_to": "screen"} | params)
    nest.Connect(generator, recorder)
    capsys.readouterr()
    nest.Simulate(3.0)
    assert (capsys.readouterr().out, recorder.n_events) == (text, 2)
    assert "events" not in recorder.get()


def test_events_are_in_order_of_time_and_sender(nest):
    nest.local_num_threads = 2
    recorder = network(nest, "spike_recorder", {})
    nest.Connect(nest.Create("poisson_generator", 2, {"rate": 5e3}), recorder)
    nest.Connect(nest.Create("spike_train_injector", params={"spike_times": [1.0, 4.2]}), recorder)
    for _ in range(9):
        nest.Simulate(0.7)
    events = list(zip(recorder.events["times"], recorder.events["senders"], strict=True))
    assert len(events) > 100
    assert events == sorted(events)
