"""Changes to a network that has already run reach the right nodes at the right time."""

import math

import pytest


@pytest.mark.parametrize("threads", [1, 2])
def test_a_spike_of_the_last_step_reaches_its_own_target_after_a_connect(nest, threads):
    nest.local_num_threads = threads
    cells = nest.Create("iaf_psc_delta", 4, {"tau_m": 1e12})
    nest.Connect(cells[2], cells[3], syn_spec={"weight": 2.0})
    nest.Connect(nest.Create("spike_generator", {"spike_times": [9.0]}), cells[2], syn_spec={"weight": 20.0})
    nest.Simulate(10.0)
    assert cells[2].t_spike == 10.0
    nest.Connect(cells[0], cells[1], syn_spec={"weight": 5.0})
    nest.Simulate(10.0)
    assert cells.V_m == pytest.approx((-70.0, -70.0, -70.0, -68.0))


@pytest.mark.parametrize("model", ["iaf_psc_delta", "iaf_psc_alpha", "iaf_psc_exp"])
def test_a_time_constant_set_inside_run_manager_takes_effect(nest, model):
    cell = nest.Create(model, {"V_m": -60.0, "tau_m": 10.0})
    with nest.RunManager():
        nest.Run(10.0)
        cell.tau_m = 100.0
        nest.Run(10.0)
    assert cell.V_m == pytest.approx(-70 + 10 * math.exp(-10 / 10 - 10 / 100), abs=1e-9)


def test_cleanup_may_follow_a_failed_simulate(nest, tmp_path):
    nest.data_path = tmp_path
    recorder = nest.Create("spike_recorder", {"record_to": "ascii"})
    (tmp_path / recorder.filenames[0]).touch()
    with pytest.raises(nest.NESTErrors.IOError):
        nest.Simulate(1.0)
    nest.Cleanup()
    with pytest.raises(nest.NESTError, match="Prepare"):
        nest.Cleanup()
    nest.overwrite_files = True
    nest.Simulate(1.0)
    assert nest.biological_time == 1.0
