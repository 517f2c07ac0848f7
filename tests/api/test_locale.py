"""A locale with a decimal comma changes nothing that nestling writes or reads."""

import os
import shutil
import subprocess
import sys

import pytest

SCRIPT = """
import locale, pathlib
locale.setlocale(locale.LC_ALL, "")
print(locale.localeconv()["decimal_point"])
import nestling as nest
nest.overwrite_files = True
cell = nest.Create("iaf_psc_delta", 1200, {"I_e": 400.5})[-1]
for backend in ("ascii", "screen"):
    nest.Connect(cell, nest.Create("spike_recorder", params={"record_to": backend}))
    nest.Connect(nest.Create("voltmeter", params={"record_to": backend, "interval": 10.5}), cell)
nest.Simulate(30.5)
nest.SaveCheckpoint("run.npz")
nest.LoadCheckpoint("run.npz")
nest.Simulate(30.5)
print(*(path.read_text() for path in sorted(pathlib.Path().glob("*.dat"))))
try:
    nest.Create("iaf_psc_delta", params={"C_m": -1234.5})
except nest.NESTError as error:
    print(error)
"""


def test_files_and_messages_keep_the_decimal_point(tmp_path):
    build = ["localedef", "--inputfile=de_DE", "--charmap=UTF-8", tmp_path / "de_DE.UTF-8"]
    if not shutil.which("localedef") or subprocess.run(build, check=False).returncode != 0:
        pytest.skip("needs the sources of glibc's locales")
    plain, german = (
        subprocess.check_output(
            [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=os.environ | {"LOCPATH": str(tmp_path), "LC_ALL": name}
        ).decode()
        for name in ("C", "de_DE.UTF-8")
    )
    assert (plain[0], german[0]) == (".", ",")
    assert german[1:] == plain[1:]
    assert "1200\t27.600" in german
    assert "-1234.5" in german
