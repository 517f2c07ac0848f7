"""NEST 2's spatial networks, which nestling lacks. Many scripts import this module without using it, so that works."""

from typing import NoReturn

from .._missing import lacks


def __getattr__(name: str) -> NoReturn:
    if name.startswith("_"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    raise lacks("spatial networks (the topology module)", f"nest.topology.{name}")
