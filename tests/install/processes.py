"""Runs commands as a user would, in a child process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from cmake_build import ROOT, code_blocks

DIST = ROOT / os.environ["NESTLING_DIST_DIR"] if "NESTLING_DIST_DIR" in os.environ else None
needs_dist = pytest.mark.skipif(DIST is None, reason="set NESTLING_DIST_DIR to the folder that `make wheel` fills")


def attempt(*command, cwd=None, stdin="", **variables):
    """A variable that is None is taken out of the environment."""
    environment = {**os.environ, "NESTLING_API": None, **variables}
    environment = {key: str(value) for key, value in environment.items() if value is not None}
    return subprocess.run(
        command, cwd=cwd, env=environment, input=stdin, capture_output=True, encoding="utf-8", check=False
    )


def output(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def from_manual(language, word):
    (block,) = (block for block in code_blocks("install.md", language) if word in block)
    return block


class Environment:
    """A new virtual environment."""

    def __init__(self, folder):
        output(sys.executable, "-m", "venv", folder)
        self.bin = folder / "bin"
        self.packages = Path(self.python("import site; print(site.getsitepackages()[0])").strip())

    def shell(self, commands, **options):
        options = {"PATH": f"{self.bin}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": None, **options}
        return output("/bin/sh", "-ec", commands, **options)

    def python(self, code, **options):
        return output(self.bin / "python", "-c", code, cwd=self.bin, PYTHONPATH=None, **options)
