"""Runs test functions on real NEST, which lives in a Python environment of its own.

A scenario is a module-level function whose first argument is the `nest` module and whose result can be pickled:

    def scenario(nest, seed): ...
    ours, theirs = on_both(scenario, seed=3)

Its module is imported in NEST's environment too, where `nestling` is absent: take the module from the argument or
from the `nest` fixture, never from an import at the top of the file.
"""

import atexit
import functools
import importlib
import importlib.util
import inspect
import os
import pickle
import subprocess
import sys
import traceback
from pathlib import Path

import pytest

NEST_PYTHON = os.environ.get("NESTLING_NEST_PYTHON")


@functools.cache
def _server():
    environment = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "LD_PRELOAD")}
    environment["PYNEST_QUIET"] = "1"
    process = subprocess.Popen([NEST_PYTHON, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    atexit.register(process.communicate)
    return process


def _call(nest, scenario, args, kwargs):
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    return scenario(nest, *args, **kwargs)


def on_nest(scenario, *args, **kwargs):
    """The result of the scenario on a fresh kernel of real NEST."""
    if not NEST_PYTHON:
        pytest.skip("set NESTLING_NEST_PYTHON to a Python that has NEST 3.10")
    server = _server()
    pickle.dump((inspect.getfile(scenario), scenario.__name__, args, kwargs), server.stdin)
    server.stdin.flush()
    try:
        failure, result = pickle.load(server.stdout)
    except EOFError:
        _server.cache_clear()
        raise RuntimeError("NEST's process died") from None
    if failure:
        raise RuntimeError(f"the scenario failed on NEST:\n{failure}")
    return result


def on_nestling(scenario, *args, **kwargs):
    """The result of the scenario on a fresh kernel of nestling."""
    return _call(importlib.import_module("nestling"), scenario, args, kwargs)


def on_both(scenario, *args, **kwargs):
    theirs = on_nest(scenario, *args, **kwargs)
    return on_nestling(scenario, *args, **kwargs), theirs


@functools.cache
def _load(path):
    sys.path.append(str(Path(path).parent))
    spec = importlib.util.spec_from_file_location(Path(path).stem, path)
    module = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = module
    spec.loader.exec_module(module)
    return module


def _serve():
    # NEST prints to standard output, so the replies move to a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    nest = importlib.import_module("nest")
    while sys.stdin.buffer.peek(1):
        path, name, args, kwargs = pickle.load(sys.stdin.buffer)
        try:
            reply = pickle.dumps((None, _call(nest, getattr(_load(path), name), args, kwargs)))
        except Exception:  # noqa: BLE001 - the caller gets the traceback
            reply = pickle.dumps((traceback.format_exc(), None))
        replies.write(reply)
        replies.flush()


if __name__ == "__main__":
    _serve()
