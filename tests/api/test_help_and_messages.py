"""Help, warnings and verbosity."""

import warnings

import pytest


def test_help_shows_present_defaults_with_units(nest):
    nest.CopyModel("iaf_psc_delta", "slow", {"tau_m": 30.0})
    assert "30.0 ms" in nest.help("slow", return_text=True)
    for model in nest.Models():
        assert nest.help(model, return_text=True).startswith(f"{model}: ")


def test_kernel_warnings_point_at_the_script_and_obey_verbosity(nest):
    nest.set(dict_miss_is_error=False, verbosity=nest.VerbosityLevel.WARNING)
    with pytest.warns(UserWarning, match="tau_mm") as caught:
        cell = nest.Create("iaf_psc_delta", {"tau_mm": 1.0})
    assert caught[0].filename == __file__
    nest.set_verbosity("M_ERROR")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cell.tau_mm = 1.0
    nest.verbosity = nest.VerbosityLevel.INFO


def test_message_obeys_verbosity(nest, capsys):
    nest.verbosity = nest.VerbosityLevel.INFO
    nest.message("hidden", nest.VerbosityLevel.DEBUG)
    nest.message("shown")
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith("[INFO]")
    assert line.endswith("@ test_message_obeys_verbosity] shown")


def test_import_paths_of_pynest(nest):
    assert nest.lib.hl_api_types.NodeCollection is nest.NodeCollection
    assert nest.lib.hl_api_nodes.Create is nest.Create
    assert isinstance(type(nest).resolution, nest.ll_api.KernelAttribute)
