"""Tells people whose script was written for NEST 2 how to run it. Nothing here runs until a call has failed."""

import functools
import sys
from collections.abc import Callable, Mapping
from types import FrameType
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")

HINT = " This looks like a script for NEST 2: run it with `nestling --api 2 script.py`."

_NAMES = frozenset(
    (
        *("iaf_neuron", "iaf_tum_2000", "spike_detector", "subnet"),
        *("grng_seed", "rng_seeds", "time", "communicate_allgather", "sort_connections_by_source"),
        *("to_accumulator", "to_file", "to_memory", "to_screen", "use_gid_in_filename", "scientific"),
        *("withgid", "withport", "withrport", "withtargetgid", "withtime", "withweight"),
        *("close_after_simulate", "close_on_reset", "fbuffer_size", "flush_after_simulate", "flush_records"),
        *("Act_h", "Inact_n", "allow_offgrid_spikes", "mother_seed", "autapses", "multapses", "distribution"),
    )
)
_FUNCTIONS = frozenset(
    (
        *("ConvergentConnect", "DivergentConnect", "RandomConvergentConnect", "RandomDivergentConnect"),
        *("DataConnect", "DisconnectOneToOne", "FindConnections", "OneToOneConnect"),
        *("CurrentSubnet", "GetChildren", "GetLID", "GetLeaves", "PrintNetwork", "hl_api", "topology", "version"),
        *("sli_func", "sli_pop", "sli_push", "sli_run", "spp", "sps", "sr"),
    )
)


def attribute_hint(name: str) -> str:
    return HINT if name in _FUNCTIONS else ""


def _is_old(given: object, depth: int = 3) -> bool:
    if isinstance(given, str):
        return given in _NAMES
    if depth and isinstance(given, Mapping):
        if isinstance(given.get("record_to"), list | tuple) or isinstance(given.get("weight_recorder"), int):
            return True
        return any(
            _is_old(key) or (not isinstance(value, str) and _is_old(value, depth - 1)) for key, value in given.items()
        )
    return bool(depth) and isinstance(given, list | tuple) and any(_is_old(item, depth - 1) for item in given[:10])


def _is_inside_adapter() -> bool:
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") != f"{__package__}.v2":
        frame = frame.f_back
    return frame is not None


def add_hint(error: Exception, *given: object, is_old: bool = False) -> None:
    """Extend the message if `is_old`, or if the arguments `given` hold one of NEST 2's names."""
    message = error.args[0] if error.args else None
    if isinstance(message, str) and HINT not in message and (is_old or _is_old(given, 4)) and not _is_inside_adapter():
        error.args = (message + ("" if message.endswith((".", "?")) else ".") + HINT, *error.args[1:])


def are_old_nodes(error: Exception, *nodes: object) -> bool:
    """Whether nodes may have been refused for being in a list or tuple."""
    return isinstance(error, TypeError | ValueError) and any(isinstance(each, list | tuple | range) for each in nodes)


def hints_at_nest2(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """For calls that scripts do not make in tight loops; the others call `add_hint` themselves."""

    @functools.wraps(function)
    def hinting(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        try:
            return function(*args, **kwargs)
        except Exception as error:
            add_hint(error, args, kwargs, tuple(kwargs.values()))
            raise

    return hinting
