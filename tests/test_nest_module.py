"""nestlingmodule inside real NEST, beside NEST's own models in one simulation."""

import os
import subprocess
import sys

import numpy as np
import pytest
from cmake_build import BUILD, ROOT, code_blocks
from oracle import NEST_PYTHON, on_nest, on_nestling

MODULE = BUILD / "nestlingmodule.so"
FIXED_TIMESTEP = "iaf_psc_delta_fixed_timestep_neuron"
SHARED = ["iaf_psc_delta", "iaf_psc_exp_htum", "aeif_psc_delta", "pp_psc_delta"]
# Parameters, the weight of an input spike, and the tolerance in mV.
DETERMINISTIC = {
    "iaf_psc_delta": ({"I_e": 300.0, "refractory_input": True, "V_min": -72.0}, 1.5, 1e-9),
    "iaf_psc_exp_htum": ({"I_e": 420.0, "t_ref_abs": 1.0, "t_ref_tot": 3.0, "tau_syn_in": 4.0}, 150.0, 1e-9),
    "aeif_psc_delta": ({"I_e": 700.0, "t_ref": 1.0}, 1.5, 1e-6),
}

pytestmark = pytest.mark.skipif(not MODULE.exists(), reason="configure the build with -DNESTLING_NEST_MODULE=ON")


def install(nest, **settings):
    nest.Install(str(MODULE))
    nest.set(**settings)


def attach_recorders(nest, cells, record_from=("V_m",)):
    recorder = nest.Create("spike_recorder")
    multimeter = nest.Create("multimeter", params={"record_from": list(record_from), "interval": nest.resolution})
    nest.Connect(cells, recorder)
    nest.Connect(multimeter, cells)

    def by_cell(device, key):
        events = device.events
        return [np.asarray(events[key])[np.asarray(events["senders"]) == cell] for cell in cells.tolist()]

    return lambda: {"spikes": by_cell(recorder, "times"), **{key: by_cell(multimeter, key) for key in record_from}}


def twin_networks(nest, model, threads, resolution):
    """Two plastic rings with the same input: one of NEST's model, and one of ours."""
    install(nest, local_num_threads=threads, resolution=resolution)
    params, weight, _ = DETERMINISTIC[model]
    noise = nest.Create("poisson_generator", params={"rate": 600.0})
    parrots = nest.Create("parrot_neuron", 6)
    current = nest.Create("ac_generator", params={"amplitude": 150.0, "frequency": 30.0})
    nest.Connect(noise, parrots)
    readers = []
    for name in (model, "nestling_" + model):
        cells = nest.Create(name, 3, {**params, "tau_minus": 15.0, "V_m": [-70.0, -65.0, -60.0]})
        plastic = {"synapse_model": "stdp_synapse", "weight": weight, "Wmax": 2 * weight, "lambda": 0.1}
        nest.Connect(parrots[:3], cells, "one_to_one", plastic)
        nest.Connect(parrots[3:], cells, "one_to_one", {"weight": -weight / 2, "delay": 2.0})
        nest.Connect(cells, cells, {"rule": "all_to_all", "allow_autapses": False}, {"weight": weight, "delay": 1.5})
        nest.Connect(current, cells, syn_spec={"weight": 0.5})
        readers.append((cells, attach_recorders(nest, cells, nest.GetDefaults(model, "recordables"))))
    nest.Simulate(100.5)
    for cells, _ in readers:
        cells.set(I_e=params["I_e"] + 50.0)
    nest.Simulate(100.0)
    return [
        {
            **read(),
            "weights": [nest.GetConnections(parrots[i], cells[i]).weight for i in range(3)],
            "t_spike": cells.t_spike,
        }
        for cells, read in readers
    ]


@pytest.mark.parametrize(("threads", "resolution"), [(1, 0.1), (2, 0.25)])
@pytest.mark.parametrize("model", DETERMINISTIC)
def test_agrees_with_the_built_in_model_in_a_plastic_network(model, threads, resolution):
    theirs, ours = on_nest(twin_networks, model, threads, resolution)
    _, weight, tolerance = DETERMINISTIC[model]
    assert all(len(times) >= 3 for times in theirs["spikes"])
    assert weight not in theirs["weights"]
    np.testing.assert_equal(ours.pop("spikes"), theirs.pop("spikes"))
    for key in theirs:
        np.testing.assert_allclose(ours[key], theirs[key], rtol=0, atol=tolerance, err_msg=key)


def defaults(nest, model):
    install(nest)
    return nest.GetDefaults(model), nest.GetDefaults("nestling_" + model)


@pytest.mark.parametrize("model", SHARED)
def test_has_the_defaults_of_the_built_in_model(model):
    theirs, ours = on_nest(defaults, model)
    for key in theirs.keys() - {"model", "model_id", "type_id", "elementsize"}:
        np.testing.assert_equal(ours[key], theirs[key], err_msg=key)


def escape_noise(nest, models, count, params, seed=5, threads=1):
    if any(model.startswith("nestling_") for model in models):
        install(nest)
    nest.set(rng_seed=seed, local_num_threads=threads)
    populations = [nest.Create(model, count, params) for model in models]
    recorders = nest.Create("spike_recorder", len(models))
    for cells, recorder in zip(populations, recorders, strict=True):
        nest.Connect(cells, recorder)
    nest.Simulate(300.0)
    return [sorted(zip(recorder.events["times"], recorder.events["senders"], strict=True)) for recorder in recorders]


ADAPTING = {"I_e": 300.0, "c_2": 10.0, "tau_sfa": [30.0], "q_sfa": [2.0], "dead_time_random": True}
BURSTING = {"c_2": 3000.0, "c_3": 0.0, "dead_time": 0.0}


@pytest.mark.parametrize(("count", "params"), [(300, ADAPTING), (10, BURSTING)])
def test_pp_psc_delta_fires_as_often_as_the_built_in_model(count, params):
    theirs, ours = map(len, on_nest(escape_noise, ["pp_psc_delta", "nestling_pp_psc_delta"], count, params))
    assert theirs > 2000
    assert abs(ours - theirs) < 4 * np.sqrt(2 * theirs)


@pytest.mark.parametrize("params", [ADAPTING, BURSTING])
def test_random_numbers_follow_the_seed_and_are_those_of_nestling(params):
    (one,) = on_nest(escape_noise, ["nestling_pp_psc_delta"], 4, params)
    assert len(one) > 10
    assert [one] == on_nest(escape_noise, ["nestling_pp_psc_delta"], 4, params, threads=2)
    assert [one] != on_nest(escape_noise, ["nestling_pp_psc_delta"], 4, params, seed=6)
    assert [one] == on_nestling(escape_noise, ["pp_psc_delta"], 4, params)


def changed_adaptation(nest):
    install(nest)
    cell = nest.Create("nestling_pp_psc_delta", params={"c_2": 500.0, "tau_sfa": [10.0], "q_sfa": [1.0]})
    nest.Simulate(50.0)
    cell.set(c_2=0.0, tau_sfa=[100.0])
    nest.Simulate(1.0)
    before = cell.E_sfa
    nest.Simulate(20.0)
    return before, cell.E_sfa


def test_pp_psc_delta_takes_a_new_time_constant_between_runs():
    before, after = on_nest(changed_adaptation)
    assert before > 0.1
    assert after == pytest.approx(before * np.exp(-20.0 / 100.0), rel=1e-12)


def driven(nest, model):
    if model.startswith("nestling_"):
        install(nest)
    cell = nest.Create(model, params={"refr_T": 1.0, "I_e": 100.0})
    nest.Connect(nest.Create("spike_generator", params={"spike_times": [2.0, 3.0, 4.0]}), cell, syn_spec={"weight": 20})
    nest.Connect(nest.Create("dc_generator", params={"amplitude": 900.0, "start": 8.0}), cell)
    read = attach_recorders(nest, cell)
    nest.Simulate(30.0)
    return read()


def test_fixed_timestep_neuron_gives_the_same_bits_as_in_nestling():
    in_nest = on_nest(driven, "nestling_" + FIXED_TIMESTEP)
    assert list(in_nest["spikes"][0][:3]) == [3.0, 4.0, 5.0]
    np.testing.assert_equal(in_nest, on_nestling(driven, FIXED_TIMESTEP))


def refusals(nest):
    install(nest)
    cell = nest.Create("nestling_iaf_psc_delta")
    attempts = [
        lambda: cell.set(I_e=5.0, C_m=-1.0),
        lambda: cell.set(I_e=5.0, tau_minus=-1.0),
        lambda: cell.set(I_e=float("nan")),
        lambda: cell.set(I_e="much"),
        lambda: cell.set(tau_mm=1.0),
        lambda: cell.set(ignore_and_spike=True),
        lambda: nest.Connect(cell, cell, syn_spec={"receptor_type": 1}),
        lambda: nest.Connect(nest.Create("multimeter", params={"record_from": ["w"]}), cell),
    ]
    errors = []
    for attempt in attempts:
        with pytest.raises(nest.NESTError) as caught:
            attempt()
        errors.append((caught.type.__name__, str(caught.value)))
    return errors, cell.I_e


def test_bad_input_raises_the_exceptions_of_nest_and_changes_nothing():
    errors, current = on_nest(refusals)
    assert [kind for kind, _ in errors] == [
        *["BadProperty"] * 3,
        "TypeMismatch",
        "UnaccessedDictionaryEntry",
        "NotImplemented",
        "UnknownReceptorType",
        "IllegalConnection",
    ]
    assert "C_m must be positive, got -1.0 pF" in errors[0][1]
    assert current == 0.0


def copied_and_drawn(nest, prefix):
    install(nest)
    nest.SetDefaults(prefix + "iaf_psc_delta", {"tau_m": 7})
    nest.CopyModel(prefix + "iaf_psc_delta", "mine", {"E_L": -60.0})
    cells = nest.Create("mine", 3, {"V_m": nest.random.uniform(-70.0, -60.0)})
    return cells.get(["tau_m", "E_L", "V_m", "V_th"])


def test_defaults_copies_and_random_parameters_work_as_for_the_built_in_model():
    assert on_nest(copied_and_drawn, "nestling_") == on_nest(copied_and_drawn, "")


def late_and_frozen(nest):
    install(nest)
    source = nest.Create("dc_generator", params={"amplitude": 100.0})
    nest.Connect(source, nest.Create("iaf_psc_delta"))
    nest.Simulate(5.0)
    cell = nest.Create("nestling_iaf_psc_delta", params={"frozen": True})
    nest.Connect(source, cell)
    with nest.RunManager():
        nest.Run(10.5)
        while_frozen = cell.V_m
        cell.frozen = False
        nest.Run(10.0)
    return while_frozen, cell.V_m


def test_a_neuron_can_be_made_late_frozen_and_thawed():
    assert on_nest(late_and_frozen) == (-70.0, pytest.approx(-70.0 + 4.0 * (1 - np.exp(-1.0)), abs=1e-12))


@pytest.mark.skipif(not NEST_PYTHON, reason="set NESTLING_NEST_PYTHON to a Python that has NEST 3.10")
def test_the_manual_runs_with_libnestling_in_the_same_process():
    (example,) = code_blocks("nest-module.md", "python")
    library = f"import ctypes; ctypes.CDLL({str(BUILD / 'libnestling.so')!r}, ctypes.RTLD_GLOBAL)\n"
    environment = {"PATH": os.environ["PATH"], "LD_LIBRARY_PATH": str(BUILD), "PYNEST_QUIET": "1"}
    subprocess.run([NEST_PYTHON, "-c", library + example], env=environment, check=True)


def test_the_module_neither_exports_nor_needs_symbols_of_the_library():
    symbols = subprocess.run(["nm", "-D", MODULE], capture_output=True, text=True, check=True).stdout.splitlines()
    assert [line for line in symbols if "_ZN8nestling" in line or "_ZNK8nestling" in line] == []
    assert any("nestlingmodule_LTX_module" in line for line in symbols)


@pytest.mark.parametrize(
    ("version", "symbol", "expected"),
    [
        ("3.10.0", "_ZNK4nest4Node8get_nameB5cxx11Ev", "_GLIBCXX_USE_CXX11_ABI=1"),
        ("3.10.0", "_ZNK4nest4Node8get_nameEv\0_ZNSt7__cxx1112basic_string", "_GLIBCXX_USE_CXX11_ABI=0"),
        ("3.9.0", "", "needs NEST 3.10"),
    ],
)
def test_the_version_and_abi_of_a_nest_built_from_source_are_found(tmp_path, version, symbol, expected):
    files = {
        "include/nest/config.h": f'#define NEST_VERSION "{version}"\n',
        "include/nest/nest_extension_interface.h": "",
        "lib/python3/site-packages/nest/__init__.py": "",
        "lib/python3/site-packages/nest/nestkernel_api.so": symbol,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    command = ["cmake", f"-DNESTLING_NEST_PYTHON={sys.executable}", "-P", ROOT / "cmake" / "find_nest.cmake"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "lib/python3/site-packages")}
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert expected in result.stdout + result.stderr
