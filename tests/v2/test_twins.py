"""Networks written for NEST 2 give the spikes of the same networks written for NEST 3."""

import subprocess
import sys

import numpy as np
import pytest

import nestling

CELL = {"C_m": 1.0, "tau_m": 20.0, "E_L": 0.0, "V_m": 0.0, "V_reset": 10.0, "V_th": 20.0}
DEPRESSING = {"U": 0.5, "tau_rec": 800.0, "tau_fac": 0.0, "tau_psc": 3.0}


def brunel_2(nest):
    nest.SetDefaults("iaf_psc_delta", CELL)
    exc, inh = nest.Create("iaf_psc_delta", 400), nest.Create("iaf_psc_delta", 100)
    drive = nest.Create("poisson_generator", params={"rate": 20000})
    detector = nest.Create("spike_detector", 1, [{"withgid": True, "withtime": True, "to_file": True}])
    nest.CopyModel("static_synapse", "excitatory", {"weight": 0.1, "delay": 1.5})
    nest.Connect(drive, exc + inh, syn_spec="excitatory")
    nest.Connect(exc, inh + exc, {"rule": "fixed_indegree", "indegree": 40, "autapses": False}, "excitatory")
    nest.RandomConvergentConnect(list(inh), exc + inh, 100 / 10, -0.5, 1.5)
    nest.ConvergentConnect(exc[:50], detector)
    return detector


def brunel_3(nest):
    exc, inh = nest.Create("iaf_psc_delta", 400, CELL), nest.Create("iaf_psc_delta", 100, CELL)
    drive = nest.Create("poisson_generator", params={"rate": 20000.0})
    recorder = nest.Create("spike_recorder")
    nest.CopyModel("static_synapse", "excitatory", {"weight": 0.1, "delay": 1.5})
    nest.Connect(drive, exc + inh, syn_spec="excitatory")
    nest.Connect(exc, inh + exc, {"rule": "fixed_indegree", "indegree": 40, "allow_autapses": False}, "excitatory")
    nest.Connect(inh, exc + inh, {"rule": "fixed_indegree", "indegree": 10}, {"weight": -0.5, "delay": 1.5})
    nest.Connect(exc[:50], recorder)
    return recorder


def tsodyks_2(nest):
    cells = nest.Create("iaf_tum_2000", 100, {"tau_syn_ex": 3.0})
    nest.SetStatus(cells, "I_e", np.linspace(360, 420, 100))
    detector = nest.Create("spike_detector")
    weight = {"distribution": "normal_clipped", "mu": 100.0, "sigma": 50.0, "low": 20.0, "high": 200.0}
    synapse = {"model": "tsodyks_synapse", "weight": weight, **DEPRESSING}
    nest.Connect(cells, cells, {"rule": "pairwise_bernoulli", "p": 0.1}, synapse)
    nest.Connect(cells, detector)
    return detector


def tsodyks_3(nest):
    cells = nest.Create("iaf_psc_exp_htum", 100, {"tau_syn_ex": 3.0, "I_e": np.linspace(360, 420, 100)})
    recorder = nest.Create("spike_recorder")
    weight = nest.math.redraw(nest.random.normal(100.0, 50.0), 20.0, 200.0)
    synapse = {"synapse_model": "tsodyks_synapse", "weight": weight, **DEPRESSING}
    nest.Connect(cells, cells, {"rule": "pairwise_bernoulli", "p": 0.1}, synapse)
    nest.Connect(cells, recorder)
    return recorder


def adex_2(nest):
    cells = nest.Create("aeif_cond_exp", 40)
    nest.SetStatus(cells, [{"V_m": -70.0 + id / 4} for id in cells])
    noise = nest.Create("noise_generator", 1, {"mean": 900.0, "std": 300.0})
    detector = nest.Create("spike_detector")
    nest.DivergentConnect(noise, cells)
    synapse = {"weight": 2, "delay": {"distribution": "uniform", "low": 0.5, "high": 2.0}}
    nest.Connect(np.array(cells), cells, {"rule": "fixed_outdegree", "outdegree": 5, "multapses": False}, synapse)
    nest.Connect(cells, detector, "all_to_all")
    return detector


def adex_3(nest):
    cells = nest.Create("aeif_cond_exp", 40, {"V_m": -70.0 + np.arange(1, 41) / 4})
    noise = nest.Create("noise_generator", 1, {"mean": 900.0, "std": 300.0})
    recorder = nest.Create("spike_recorder")
    nest.Connect(noise, cells)
    synapse = {"weight": 2.0, "delay": nest.random.uniform(0.5, 2.0)}
    nest.Connect(cells, cells, {"rule": "fixed_outdegree", "outdegree": 5, "allow_multapses": False}, synapse)
    nest.Connect(cells, recorder)
    return recorder


def spikes(api, build):
    recorder = build(api)
    api.Simulate(200.0)
    events = api.GetStatus(recorder, "events")[0]
    return list(zip(events["senders"].tolist(), events["times"].tolist(), strict=True))


@pytest.mark.parametrize("seeds", [{}, {"grng_seed": 11, "rng_seeds": [12]}])
@pytest.mark.parametrize(("old", "new"), [(brunel_2, brunel_3), (tsodyks_2, tsodyks_3), (adex_2, adex_3)])
def test_twins_fire_alike(nest, old, new, seeds):
    nest.SetKernelStatus(seeds)
    seed, fired = nest.GetKernelStatus("rng_seed"), spikes(nest, old)
    nestling.ResetKernel()
    if seeds:
        nestling.rng_seed = seed
    assert len(fired) > 100
    assert fired == spikes(nestling, new)


def test_seeds_decide_the_result_and_threads_do_not(nest):
    def run(*settings):
        nest.ResetKernel()
        for each in ({"overwrite_files": True}, *settings):
            nest.SetKernelStatus(each)
        return tuple(spikes(nest, brunel_2))

    seeded = run({"grng_seed": 5, "rng_seeds": [6]})
    assert seeded == run({"rng_seeds": np.array([6])}, {"grng_seed": 5})
    assert seeded == run({"local_num_threads": 2, "grng_seed": 5, "rng_seeds": range(6, 8)})
    others = [{}, {"grng_seed": 5}, {"rng_seeds": [6]}, {"local_num_threads": 2, "grng_seed": 5, "rng_seeds": [6, 9]}]
    assert len({seeded, *map(run, others)}) == 5


SCRIPT = """
import nest
import nest.raster_plot, nest.topology as tp
from nest import Create, NESTError, voltage_trace
from nest.hl_api import Connect
from nest import *

nest.sli_run("M_ERROR setverbosity")
cell, detector = Create("iaf_neuron", 1, {"I_e": 376.0}), nest.hl_api.Create("spike_detector", 1, {"to_file": True})
Connect(cell, detector)
Simulate(100)
print(nest.version(), cell, nest.ll_api.sli_func("verbosity"), NESTError is nest.kernel.NESTError)
"""


def test_the_command_runs_a_script_unchanged(tmp_path):
    (tmp_path / "old.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "nestling", "--api", "2", "old.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (result.stdout, result.stderr) == ("NEST 2.20.2 (1,) 30 True\n", "")
    assert (tmp_path / "spike_detector-2-0.gdf").read_text() == "1\t59.300\t\n"
