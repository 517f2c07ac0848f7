import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from mpi.launch import mpirun

EVERYTHING = Path(__file__).with_name("everything.py")
SMALL_NETWORK = """
import os, sys
import nestling as nest
cells = nest.Create("iaf_psc_delta", 6, {"I_e": 500.0})
nest.Connect(cells, cells)
"""


def merged_results(folder):
    shares = [pickle.loads(path.read_bytes()) for path in folder.glob("*.pickle")]
    return {key: sorted(row for share in shares for row in share[key]) for key in shares[0]}


def run_everything(folder, ranks, threads=1, *mode):
    folder.mkdir()
    job = mpirun(ranks, sys.executable, EVERYTHING, folder, threads, *mode)
    assert job.returncode == 0, job.stderr
    assert len(list(folder.iterdir())) == ranks
    return merged_results(folder)


@pytest.fixture(scope="module")
def one_process(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one")
    subprocess.run([sys.executable, EVERYTHING, folder, "1"], check=True)
    results = merged_results(folder)
    assert all(results.values())
    return results


@pytest.mark.parametrize(("ranks", "threads"), [(1, 1), (2, 2), (3, 1), (4, 1)])
def test_ranks_change_no_bit(one_process, tmp_path, ranks, threads):
    results = run_everything(tmp_path / "run", ranks, threads)
    assert [key for key in one_process if results[key] != one_process[key]] == []


def test_a_checkpoint_of_three_ranks_loads_on_one_or_two(one_process, tmp_path):
    runs = [("saved", 3, 1, "save"), ("on two", 2, 1, "load"), ("on one", 1, 2, "load")]
    for name, *arguments in runs:
        results = run_everything(tmp_path / name, *arguments)
        assert [key for key in one_process if results[key] != one_process[key]] == [], name


def test_each_rank_holds_its_share_and_writes_its_own_files(tmp_path):
    script = """
assert nest.NumProcesses() == nest.total_num_virtual_procs == 3
own = [node for node in range(1, 7) if node % 3 == nest.Rank()]
assert nest.GetLocalNodeCollection(cells).tolist() == own
assert list(cells.local) == [node in own for node in range(1, 7)]
assert sorted(set(nest.GetConnections().target)) == own and nest.num_connections == 12
nest.GetLocalNodeCollection(cells).V_m = -60.0
nest.Connect(cells, nest.Create("spike_recorder", params={"record_to": "ascii"}))
nest.SyncProcesses()
nest.Simulate(30.0)
import subprocess
subprocess.run([sys.executable, "-c", "import nestling; assert nestling.NumProcesses() == 1"], check=True)
"""
    job = mpirun(3, sys.executable, "-c", SMALL_NETWORK + script, cwd=tmp_path)
    assert job.returncode == 0, job.stderr
    for rank in range(3):
        lines = (tmp_path / f"spike_recorder-7-{rank}.dat").read_text().splitlines()[3:]
        assert {int(line.split()[0]) % 3 for line in lines} == {rank}


@pytest.mark.parametrize(
    ("on_rank_1", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("sys.excepthook = lambda *_: print('own hook', file=sys.stderr); 1 / 0", "own hook"),
        ("sys.exit(0)", "leaving the script"),
        ("os.kill(os.getpid(), 9)", "signal 9"),
        ("nest.SyncProcesses()", "in SyncProcesses"),
        ("nest.Create('iaf_psc_delta')", "the number of nodes is 6 and 7"),
        ("nest.rng_seed = 5", "rng_seed is"),
        ("nest.SetDefaults('static_synapse', {'weight': 2.0})", "different arguments"),
    ],
)
def test_a_fault_on_one_rank_ends_the_job_with_its_cause(on_rank_1, cause):
    job = mpirun(2, sys.executable, "-c", f"{SMALL_NETWORK}\nif nest.Rank() == 1: {on_rank_1}\nnest.Simulate(30.0)")
    assert job.returncode != 0
    assert cause in job.stdout + job.stderr
    assert "time limit" not in job.stdout + job.stderr


def test_every_rank_raises_the_error_of_a_diverging_neuron():
    script = """
nest.Create("aeif_psc_delta", params={"I_e": -1e9})
try:
    nest.Simulate(30.0)
except nest.NESTErrors.NumericalInstability as error:
    print("caught" if "neuron 7" in str(error) else error)
"""
    job = mpirun(2, sys.executable, "-c", SMALL_NETWORK + script)
    assert (job.returncode, job.stdout.count("caught")) == (0, 2), job.stderr


def test_ranks_that_were_interrupted_at_different_times_save_no_checkpoint(tmp_path):
    script = """
import signal
import nestling as nest
cells = nest.Create("hh_psc_alpha", 16, {"I_e": 1000.0})
nest.Connect(cells, cells, syn_spec={"delay": 50_000.0})
nest.Simulate(1.0)
# The run goes on between two calls of a handler, so counting them parts the ranks however slow the machine is.
calls_left = 20 * nest.Rank()
def interrupt(*_):
    global calls_left
    calls_left -= 1
    if calls_left < 0:
        raise KeyboardInterrupt
    signal.setitimer(signal.ITIMER_REAL, 0.01)
signal.signal(signal.SIGALRM, interrupt)
signal.setitimer(signal.ITIMER_REAL, 0.1)
try:
    nest.Simulate(49_000.0)
except KeyboardInterrupt:
    nest.SaveCheckpoint("run.npz")
"""
    job = mpirun(2, sys.executable, "-c", script, cwd=tmp_path)
    assert "stopped at different times" in job.stderr
    assert not (tmp_path / "run.npz").exists()


def test_a_launcher_without_mpi4py_stops_instead_of_running_copies():
    script = "import sys; sys.modules['mpi4py'] = None; import nestling; print('ran')"
    job = mpirun(2, sys.executable, "-c", script)
    assert job.returncode != 0
    assert "pip install mpi4py" in job.stderr
    assert "ran" not in job.stdout
    assert mpirun(2, sys.executable, "-c", script, NESTLING_MPI="0").stdout.count("ran") == 2


def test_without_a_launcher_nothing_of_mpi_is_imported():
    script = SMALL_NETWORK + "nest.Simulate(1.0); nest.SyncProcesses(); assert 'mpi4py' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True, env=os.environ | {"SLURM_NTASKS": "4"})
