"""Ctrl-C, other threads, forks and the progress bar."""

import contextlib
import multiprocessing
import os
import pty
import select
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

FOR_EVER = 1e9


@contextlib.contextmanager
def signal_soon(handler):
    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def build(nest, threads=1):
    nest.ResetKernel()
    nest.local_num_threads = threads
    cells = nest.Create("iaf_psc_delta", 300, {"I_e": nest.random.uniform(370.0, 420.0)})
    nest.Connect(cells, cells, {"rule": "fixed_indegree", "indegree": 20}, {"weight": nest.random.normal()})
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    return cells, recorder


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupted_run_goes_on_as_if_unbroken(nest, threads):
    cells, recorder = build(nest, threads)
    with signal_soon(signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        nest.Simulate(FOR_EVER)
    assert 0 < nest.biological_time < FOR_EVER
    nest.Simulate(20.0)
    end, potentials, events = nest.biological_time, cells.V_m, recorder.events
    cells, recorder = build(nest)
    nest.Simulate(end)
    assert cells.V_m == potentials
    np.testing.assert_equal(recorder.events, events)


def test_an_interrupted_connect_is_undone(nest):
    cells = nest.Create("iaf_psc_delta", 100_000)
    rule = {"rule": "pairwise_bernoulli", "p": nest.random.uniform(0.0, 1e-4)}
    with signal_soon(signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        nest.Connect(cells, cells, rule)
    assert nest.num_connections == 0


def test_a_signal_handler_cannot_call_into_a_running_kernel(nest):
    cells, _ = build(nest)
    with signal_soon(lambda *_: nest.ResetKernel()), pytest.raises(nest.NESTError, match="signal handler"):
        nest.Simulate(FOR_EVER)
    assert len(cells.V_m) == 300


def test_calls_from_other_threads_take_turns(nest):
    cells, _ = build(nest)
    seen = []

    def work():
        for _ in range(30):
            nest.Simulate(10.0)
            nest.Connect(nest.Create("iaf_psc_delta"), cells[0])
            seen.append(nest.biological_time)

    threads = [threading.Thread(target=work) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (nest.biological_time, nest.network_size, nest.num_connections) == (900.0, 391, 6390)
    assert all(now % 10 == 0 for now in seen)


def rate_for(seed):
    import nestling as nest

    _, recorder = build(nest, threads=2)
    nest.rng_seed = seed
    nest.Connect(nest.Create("poisson_generator", {"rate": 500.0}), nest.GetNodes({"element_type": "neuron"}))
    nest.Simulate(100.0)
    return recorder.n_events


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_sweep_after_a_threaded_run():
    expected = [rate_for(seed) for seed in (1, 2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(rate_for, (1, 2)).get(timeout=60) == expected


def run_script(script):
    command = [sys.executable, "-c", f"import nestling as nest\n{script}"]
    return subprocess.run(command, check=True, text=True, timeout=120, capture_output=True)


def test_a_child_forked_during_another_threads_run_must_reset_first():
    script = """
import os, threading, time
nest.Create("iaf_psc_delta", 100)
threading.Thread(target=nest.Simulate, args=(1e9,), daemon=True).start()
time.sleep(0.5)  # Needs the GIL, which the run has released.
if os.fork() == 0:
    try:
        nest.Create("iaf_psc_delta")
    except nest.NESTError as error:
        print(error)
    nest.ResetKernel()
    print(nest.Create("iaf_psc_delta").global_id, flush=True)
else:
    os.wait()
os._exit(0)
"""
    complaint, first_id = run_script(script).stdout.splitlines()
    assert "forked" in complaint
    assert first_id == "1"


def test_import_is_silent_and_light():
    heavy = {"matplotlib", "pandas", "scipy", "tqdm", "neo"}
    result = run_script(f"import sys; nest.Simulate(1.0); assert not {heavy} & set(sys.modules)")
    assert result.stdout + result.stderr == ""


def test_print_time_forces_the_bar(nest, capsys):
    build(nest)
    nest.print_time = True
    nest.Simulate(10.0)
    shown = capsys.readouterr().err
    assert "100%" in shown
    assert "real-time factor" in shown


def test_a_long_run_shows_a_bar_in_a_terminal_and_none_in_a_pipe():
    script = "import nestling as nest; nest.Create('iaf_psc_delta', 100); print(flush=True); nest.Simulate(1e9)"
    command = [sys.executable, "-c", script]
    screen, terminal = pty.openpty()
    shown = b""
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(os.close, screen)
        cleanup.callback(os.close, terminal)
        piped = cleanup.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        cleanup.callback(piped.kill)
        piped.stdout.readline()  # This run begins first, so it has lasted at least as long as the other.
        watched = cleanup.enter_context(subprocess.Popen(command, stdout=terminal, stderr=terminal))
        cleanup.callback(watched.kill)
        while b"real-time factor" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        piped.kill()
        assert piped.stdout.read() == b""
    assert b"real-time factor" in shown
