"""The short examples of single models run, draw their picture and show what they say they show."""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(nest, tmp_path, monkeypatch):
    def run_example(name):
        variables = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        assert plt.imread(tmp_path / f"{name}.png").std() > 0
        return variables

    plt.switch_backend("Agg")
    monkeypatch.chdir(tmp_path)
    yield run_example
    plt.close("all")


def test_refractory_input(run):
    at_12_ms = [voltmeter.events["V_m"][119] for voltmeter in run("iaf_psc_delta")["voltmeters"]]
    jumps = 4.8 * np.exp(-np.array([2.5, 2.0, 1.0]) / 10)
    np.testing.assert_allclose(at_12_ms, [-70, -70 + jumps.sum(), -70 - 3 * np.exp(-0.1), -70 + jumps[-1]])


def test_population_bursts(run):
    example = run("iaf_psc_exp_htum")
    assert 3 <= example["bursts"] <= 20
    assert np.median(example["share"]) < 0.05


def test_adaptation_makes_a_transient(run):
    steady, adapting = (
        np.histogram(recorder.events["times"], [120, 150, 370, 400])[0]
        for recorder in run("pp_psc_delta")["recorders"].values()
    )
    assert steady[2] == pytest.approx(steady[0], rel=0.1)
    assert adapting[2] < 0.8 * adapting[0]
