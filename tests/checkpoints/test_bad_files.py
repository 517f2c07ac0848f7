"""Files that are refused, savings that fail, and a fuzzer. NESTLING_EXAMPLES makes that run longer."""

import io
import json
import os
import random
import resource
import signal
import subprocess
import sys
import warnings
import zipfile

import networks
import numpy as np
import pytest

ROUNDS = 15 * int(os.environ.get("NESTLING_EXAMPLES", "3"))


@pytest.fixture
def saved(nest, tmp_path, monkeypatch):
    """A checkpoint of the running network, which has a part of every kind."""
    monkeypatch.chdir(tmp_path)
    networks.add_everything(
        ["iaf_psc_exp_multisynapse", "pp_psc_delta", "aeif_psc_delta"],
        ["multimeter", "noise_generator", "step_current_generator", "correlation_detector", "weight_recorder"],
        ["stdp_synapse", "quantal_stp_synapse"],
    )
    nest.Connect(
        nest.Create("spike_generator", params={"spike_times": [9.0, 13.0], "spike_weights": [1.0, 2.0]}),
        nest.NodeCollection([1]),
    )
    nest.Simulate(12.3)
    nest.SaveCheckpoint("run.npz")
    return tmp_path / "run.npz"


def unpack(path):
    with np.load(path) as file:
        return json.loads(file["manifest.json"]), {name: file[name] for name in file if name != "manifest.json"}


def pack(manifest, arrays, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile("edited.npz", "w", compression) as archive:
        archive.writestr("manifest.json", json.dumps(manifest))
        for name, array in arrays.items():
            np.save(data := io.BytesIO(), array)
            archive.writestr(name + ".npy", data.getvalue())
    return "edited.npz"


def assert_refused(nest, path, cause):
    before, nodes = networks.observe(), nest.GetNodes()
    with pytest.raises(nest.NESTError, match=f"LoadCheckpoint.*{cause}"):
        nest.LoadCheckpoint(path)
    networks.assert_same(networks.observe(), before)
    assert nodes[0].model == "parrot_neuron"


def test_a_file_that_is_not_whole_is_refused(nest, saved):
    data = saved.read_bytes()
    middle = data.index(b"\x93NUMPY", len(data) // 2) + 128
    for cause, content in {
        "truncated": data[:-1000],
        "file is truncated": b"",
        "damaged: Bad CRC": data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :],
        "not a checkpoint": b"sender time\n",
    }.items():
        saved.write_bytes(content)
        assert_refused(nest, saved, cause)
    np.savez(saved, weights=np.ones(3))
    assert_refused(nest, saved, "has no manifest.json")
    assert_refused(nest, "absent.npz", "No such file")
    assert_refused(nest, saved.parent, "not a file")


def test_contents_that_do_not_fit_are_refused(nest, saved):
    manifest, arrays = unpack(saved)
    nest.LoadCheckpoint(pack(manifest, arrays))
    target = "synapses/0/target"
    unknown = [{"name": "mine", "original": "mine"}, *manifest["node_models"][1:]]
    for cause, entries, changed in [
        ("version 2.*newer release", {"version": 2}, {}),
        ('needs the model "mine".*Install', {"node_models": unknown, "modules": ["mymodule"]}, {}),
        ("counts 1000000000 nodes", {"nodes": 10**9}, {}),
        ("inconsistent.*clock", {"clock": 3}, {}),
        ("target must be from 1 to", {}, {target: arrays[target] + 1000}),
        ("target.* rows", {}, {target: arrays[target][:-1]}),
        ("wrong type", {}, {target: arrays[target].astype("<i8")}),
        ("not a flat array", {}, {target: np.array([print])}),
        ("lists .* arrays, but", {}, {"extra": np.ones(1)}),
        ('corresponds to the array "extra"', {"arrays": [*manifest["arrays"], "extra"]}, {"extra": np.ones(1)}),
    ]:
        assert_refused(nest, pack(manifest | entries, arrays | changed), cause)
    assert_refused(nest, pack(manifest, arrays, zipfile.ZIP_DEFLATED), "compressed")
    del arrays[target]
    assert_refused(nest, pack(manifest, arrays), "target.* is missing")


def test_a_full_disk_leaves_the_earlier_file(nest, saved):
    earlier = saved.read_bytes()
    nest.Simulate(1.0)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in (100, len(earlier) // 2, len(earlier) - 5000):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            with pytest.raises(nest.NESTErrors.IOError, match=r"SaveCheckpoint.*too large"):
                nest.SaveCheckpoint(saved)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert saved.read_bytes() == earlier
        assert list(saved.parent.iterdir()) == [saved]


def test_a_kill_leaves_the_earlier_file(saved):
    earlier = saved.read_bytes()
    script = """
import resource, signal, sys
import nestling as nest
nest.LoadCheckpoint("run.npz")
nest.Simulate(1.0)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))
nest.SaveCheckpoint("run.npz")
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == -signal.SIGXFSZ
    assert saved.read_bytes() == earlier


def test_a_network_that_has_failed_is_saved_only_after_a_reset(nest, tmp_path):
    cell = nest.Create("aeif_psc_delta", params={"I_e": -1e12})
    with pytest.raises(nest.NESTErrors.NumericalInstability):
        nest.Simulate(5.0)
    with pytest.raises(nest.NESTError, match="cannot be saved after an error"):
        nest.SaveCheckpoint(tmp_path / "run.npz")
    assert list(tmp_path.iterdir()) == []
    cell.I_e = 0.0
    nest.ResetNetwork(time=True)
    nest.SaveCheckpoint(tmp_path / "run.npz")
    nest.Simulate(5.0)
    assert cell.V_m == pytest.approx(-70.6, abs=0.01)


INTEGERS = [0, 1, 2, 3, 7, 30, 255, 70000, -1, -9, 2**32 - 1, 2**40, 2**62, 2**63 - 1, -(2**63)]
REALS = [0.0, -0.0, 1.0, -1.0, 0.05, 1e-320, 1e300, -1e300, np.inf, -np.inf, np.nan]


def mutate_array(rng, arrays):
    name = rng.choice(sorted(arrays))
    # Most arrays hold one value. The longer ones hold the indices.
    name = max([name, *rng.sample(sorted(arrays), rng.choice([0, 6]))], key=lambda name: len(arrays[name]) > 1)
    array = arrays[name].copy()
    place = rng.randrange(len(array))
    if rng.random() < 0.15:
        array = rng.choice([np.delete(array, place), np.repeat(array, 2), array[::-1].copy(), array[:1]])
    elif array.dtype.kind == "f":
        array[place] = rng.choice(REALS)
    else:
        array[place] = np.array(rng.choice([*INTEGERS, *[int(rng.choice(array)) + rng.choice([-1, 1])] * 9])).astype(
            array.dtype
        )
    return name, array


def mutate_manifest(rng, entries):
    key = rng.choice([key for key in entries if key != "arrays"] if isinstance(entries, dict) else range(len(entries)))
    if isinstance(entries[key], dict | list) and entries[key] and rng.random() < 0.9:
        return mutate_manifest(rng, entries[key])
    entries[key] = rng.choice([*INTEGERS, *REALS, None, True, False, "", "inf", "static_synapse", [], {}, [[1]]])
    return key, entries[key]


def load_and_use(nest, path):
    """Whether the file loaded. Either way, only the kernel's own errors may come of it."""
    try:
        nest.LoadCheckpoint(path)
    except nest.NESTError:
        return False
    try:
        nest.GetStatus(nest.GetNodes())
        for _ in range(2):
            nest.Simulate(10 * nest.resolution)
            nest.SaveCheckpoint("again.npz")
            nest.ResetNetwork()
    except nest.NESTError:
        pass
    return True


@pytest.mark.parametrize("part", ["bytes", "manifest", "arrays"])
def test_no_file_crashes_the_loader(nest, saved, part):
    rng = random.Random(part)
    data, (manifest, arrays) = saved.read_bytes(), unpack(saved)
    loaded = []
    for _ in range(ROUNDS):
        if part == "bytes":
            # Half of the changes go to the directory at the end, which no checksum covers.
            place = rng.randrange(rng.choice([0, data.index(b"PK\x01\x02"), len(data) - 120]), len(data))
            change = place, rng.randbytes(rng.choice([1, 1, 4]))
            saved.write_bytes(data[:place] + change[1] + data[place + rng.choice([len(change[1]), 0]) :])
            path = saved
        elif part == "manifest":
            edited = json.loads(json.dumps(manifest))
            change = mutate_manifest(rng, edited)
            path = pack(edited, arrays)
        else:
            change = mutate_array(rng, arrays)
            path = pack(manifest, arrays | dict([change]))
        print(change, flush=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loaded.append(load_and_use(nest, path))
    assert any(loaded) and not all(loaded)
