"""A run that is resumed equals the unbroken one."""

import json
import pathlib
import shutil
import subprocess
import sys

import networks
import numpy as np
import pytest

DATA = pathlib.Path(__file__).parents[1] / "data"


def run_script(script, *arguments):
    command = [sys.executable, "-c", f"import sys\nimport nestling as nest, networks\n{script}", *map(str, arguments)]
    return subprocess.run(command, cwd=DATA.parent, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_every_model_goes_on_in_a_new_process(nest, tmp_path):
    neurons, devices, synapses = networks.models()
    networks.add_everything(neurons, devices, synapses)
    nest.Simulate(20.3)
    nest.SaveCheckpoint(tmp_path / "run.npz")
    nest.Simulate(20.0)
    expected = networks.observe()
    fired = nest.NodeCollection(np.unique(nest.GetNodes({"model": "spike_recorder"})[0].events["senders"]))
    assert sorted(set(fired.model)) == neurons

    script = "networks.resume(sys.argv[1], 3); nest.Simulate(20.0); import json; print(json.dumps(networks.observe()))"
    networks.assert_same(json.loads(run_script(script, tmp_path / "run.npz")), expected)


def test_a_checkpoint_before_the_first_run_leaves_the_delays_open(nest, tmp_path):
    nest.set(resolution=0.25, update_time_limit=float("inf"), data_prefix="inf")
    nest.SetDefaults("stdp_synapse", {"tau_plus": float("inf")})
    nest.CopyModel("iaf_psc_delta", "cell/é", {"E_L": -60.0})
    nest.Connect(nest.Create("cell/é", 2), nest.Create("cell/é"), syn_spec={"delay": 2.0})
    expected = networks.observe()
    nest.SaveCheckpoint(tmp_path / "run.npz")

    networks.resume(tmp_path / "run.npz", 2)
    networks.assert_same(networks.observe(), expected)
    nest.Connect(nest.GetNodes(), nest.GetNodes(), syn_spec={"delay": 7.0})
    assert (nest.min_delay, nest.max_delay, nest.local_num_threads) == (2.0, 7.0, 2)


def test_an_empty_kernel_replaces_a_network(nest, tmp_path):
    nest.SaveCheckpoint(tmp_path / "empty.npz")
    old = nest.Create("iaf_psc_delta")
    with nest.RunManager():
        nest.LoadCheckpoint(tmp_path / "empty.npz")
    assert nest.network_size == 0
    with pytest.raises(nest.NESTError, match="LoadCheckpoint"):
        old.get("V_m")


def large_network(nest):
    """Several calls that are built in bulk, some of them tallied, with small calls on the same pairs between them."""
    cells = nest.Create("iaf_psc_delta", 400, {"V_m": nest.random.uniform(-70.0, -55.0), "I_e": 420.0})
    cells += nest.Create("iaf_psc_exp", 100, {"V_m": nest.random.uniform(-70.0, -55.0), "I_e": 420.0})
    nest.CopyModel("static_synapse_hom_w", "inhibitory", {"weight": -0.031})
    rule = {"rule": "fixed_indegree", "indegree": 270}
    for spec in (
        {"synapse_model": "inhibitory", "delay": 1.0},
        {"weight": 0.013, "delay": 1.0},
        {"weight": nest.random.normal(0.0, 0.02), "delay": nest.random.uniform(1.0, 2.0)},
        {"weight": 0.007, "delay": 1.0},
        {"synapse_model": "tsodyks2_synapse", "weight": 0.01},
        {"synapse_model": "stdp_synapse", "weight": 0.005, "Wmax": 0.01},
    ):
        nest.Connect(cells, cells, rule, spec)
        nest.Connect(cells[:40], cells[:40], syn_spec={"weight": 0.0017})
    nest.Simulate(10.0)
    some = nest.GetConnections(cells[:30], cells[:50], "static_synapse")
    some[::3].weight = 0.11
    nest.Simulate(10.3)
    some[1::3].disconnect()


def large_result(nest):
    cells = nest.GetNodes()
    synapses = nest.GetConnections(cells[::25])
    return cells.get(["V_m", "t_spike"]), synapses.get(["target", "weight", "delay"]), nest.num_connections


def test_bulk_and_tallied_synapses_keep_their_sums(nest, tmp_path):
    large_network(nest)
    nest.Simulate(30.0)
    expected = large_result(nest)
    assert min(nest.GetNodes()[:400].t_spike) > 0

    nest.ResetKernel()
    nest.local_num_threads = 3
    large_network(nest)
    for threads, time in ((2, 7.4), (5, 12.6), (1, 10.0)):
        nest.SaveCheckpoint(tmp_path / "run.npz")
        networks.resume(tmp_path / "run.npz", threads)
        nest.Simulate(time)
    assert large_result(nest) == expected
    # Four bytes for each target, and eight for each value that varies.
    assert (tmp_path / "run.npz").stat().st_size < 10 * nest.num_connections


def test_saving_does_not_change_which_numbers_a_generator_draws(nest, tmp_path):
    def potential(between):
        nest.ResetKernel()
        cell = nest.Create("iaf_psc_exp_multisynapse", params={"tau_syn": [0.5, 5.0]})
        noise = nest.Create("poisson_generator", params={"rate": 5000.0})
        nest.Connect(noise, cell, syn_spec={"receptor_type": 2})
        between()
        nest.Connect(noise, cell, syn_spec={"receptor_type": 1})
        nest.Simulate(10.0)
        return cell.V_m

    assert potential(lambda: nest.SaveCheckpoint(tmp_path / "run.npz")) == potential(lambda: None) > -70.0


def test_a_multimeter_that_is_connected_late_samples_alike(nest, tmp_path):
    def times(between):
        nest.ResetKernel()
        meter = nest.Create("voltmeter", params={"offset": 0.1})
        cell = nest.Create("iaf_psc_delta")
        nest.Simulate(2.0)
        nest.Connect(meter, cell, syn_spec={"delay": 0.1})
        nest.Simulate(2.0)
        between()
        nest.Simulate(2.0)
        return nest.NodeCollection([1]).events["times"].tolist()

    def save_and_load():
        nest.SaveCheckpoint(tmp_path / "run.npz")
        nest.LoadCheckpoint(tmp_path / "run.npz")

    assert times(save_and_load) == times(lambda: None) != []


@pytest.fixture
def recorded_run(nest, tmp_path, monkeypatch):
    """The files of a run that went on past its checkpoint."""
    (tmp_path / "run").mkdir()
    monkeypatch.chdir(tmp_path / "run")
    nest.local_num_threads = 2
    cells = networks.add_neurons("iaf_psc_delta", networks.add_drivers(), 5)
    nest.Connect(cells, nest.Create("spike_recorder", params={"record_to": "ascii"}))
    nest.Connect(nest.Create("voltmeter", params={"record_to": "ascii", "interval": 0.1}), cells)
    nest.Simulate(20.3)
    nest.SaveCheckpoint("run.npz")
    nest.Simulate(20.0)
    return data_files()


def data_files():
    return {path.name: path.read_text() for path in pathlib.Path().glob("*.dat")}


@pytest.mark.parametrize("threads", [1, 2, 11])
def test_files_carry_on_with_no_line_lost_or_doubled(nest, recorded_run, threads):
    nest.Simulate(5.0)
    longer = data_files()
    networks.resume("run.npz", threads)
    assert data_files() == longer
    nest.Simulate(20.0)
    assert data_files() == recorded_run
    assert sorted(name for names in nest.GetNodes()[-2:].filenames for name in names) == sorted(recorded_run)


def test_a_copied_folder_carries_on_in_the_copy(nest, recorded_run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(tmp_path / "run", tmp_path / "copy"))
    nest.LoadCheckpoint("run.npz")
    nest.Simulate(30.0)
    assert all(len(text) > len(recorded_run[name]) for name, text in data_files().items())
    monkeypatch.chdir(tmp_path / "run")
    assert data_files() == recorded_run


def test_a_missing_file_is_named(nest, recorded_run):
    name = min(recorded_run)
    pathlib.Path(name).unlink()
    with pytest.warns(UserWarning, match=f"{name}.* lacks lines"):
        nest.LoadCheckpoint("run.npz")


def test_numpy_alone_reads_the_file(nest, tmp_path):
    cells = nest.Create("iaf_psc_delta", 20, {"tau_m": [5.0] * 17 + [6.0, 7.0, 8.0]})
    nest.Connect(cells[:2], cells, syn_spec={"weight": 2.5})
    nest.SaveCheckpoint(tmp_path / "run.npz")

    # The example of the manual.
    manual = (DATA.parents[1] / "docs" / "checkpoints.md").read_text()
    example = next(code for code in manual.split("```") if "def column" in code).removeprefix("python")
    names = {}
    exec(example.replace('"run.npz"', repr(str(tmp_path / "run.npz"))), names)  # noqa: S102
    assert names["weights"].tolist() == [2.5] * 40
    assert names["column"]("synapses/0/source", 40).tolist() == [1] * 20 + [2] * 20
    assert names["column"]("nodes/0/parameters/tau_m", 21).tolist() == [10.0, *cells.tau_m]
    names["file"].close()


def test_version_1_stays_readable(nest):
    """Never write these two files again: they stand for the checkpoints that users have."""
    nest.local_num_threads = 2
    nest.LoadCheckpoint(DATA / "checkpoint_version_1.npz")
    nest.Simulate(15.0)
    expected = json.loads((DATA / "checkpoint_version_1.json").read_text())
    # The last bits of exp and log depend on the system's library.
    for node, status in expected["nodes"].items():
        actual = nest.NodeCollection([int(node)]).get()
        for key, value in status.items():
            found = actual["events"][key.removeprefix("events/")] if key.startswith("events/") else actual[key]
            assert np.asarray(found).tolist() == pytest.approx(value, rel=1e-9), (actual["model"], key)
    assert nest.GetConnections(nest.NodeCollection([1, 2, 3])).weight == pytest.approx(expected["weights"], rel=1e-9)
