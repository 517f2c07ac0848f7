"""The functions that came before Connect had rules."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._kernel import kernel
from .._values import is_list
from ..NESTErrors import DimensionMismatch, KernelException
from ._connect import connect
from ._types import Status, require_sequence, whole

_Options = Mapping[str, bool] | None


def _connect(
    call: str, pre: Any, post: Any, rule: Status, shape: tuple[int, int], axis: int, model: str, **given: Any
) -> None:
    """Each of `given` is one number, or a list that runs along `axis` of the rule's array of values."""
    synapse: Status = {"model": model}
    if (given["weight"] is None) != (given["delay"] is None):
        raise KernelException(f"{call}: give both weight and delay, or neither")
    for key, value in given.items():
        if is_list(value):
            if len(value) not in (1, shape[axis]):
                raise DimensionMismatch(f"{call}: {key} must have 1 or {shape[axis]} values, got {len(value)}")
            values = np.asarray(value)
            synapse[key] = values[0] if len(values) == 1 else np.broadcast_to(np.expand_dims(values, 1 - axis), shape)
        elif value is not None:
            synapse[key] = value
    connect(call, pre, post, rule, synapse)


def _count(call: str, nodes: Any) -> int:
    require_sequence(call, nodes)
    return len(nodes)


def ConvergentConnect(
    pre: Any, post: Any, weight: Any = None, delay: Any = None, model: str = "static_synapse"
) -> None:
    """Connect all of `pre` to each of `post`. A list of weights or delays has one for each of `pre`."""
    call = "ConvergentConnect"
    shape = _count(call, post), _count(call, pre)
    _connect(call, pre, post, {"rule": "all_to_all"}, shape, 1, model, weight=weight, delay=delay)


def DivergentConnect(pre: Any, post: Any, weight: Any = None, delay: Any = None, model: str = "static_synapse") -> None:
    """Connect each of `pre` to all of `post`. A list of weights or delays has one for each of `post`."""
    call = "DivergentConnect"
    shape = _count(call, post), _count(call, pre)
    _connect(call, pre, post, {"rule": "all_to_all"}, shape, 0, model, weight=weight, delay=delay)


def RandomConvergentConnect(
    pre: Any,
    post: Any,
    n: int,
    weight: Any = None,
    delay: Any = None,
    model: str = "static_synapse",
    options: _Options = None,
) -> None:
    """Connect `n` random nodes of `pre` to each of `post`. `options` has "allow_autapses" and "allow_multapses"."""
    call, rule = "RandomConvergentConnect", {**(options or {}), "rule": "fixed_indegree", "indegree": n}
    _connect(call, pre, post, rule, (_count(call, post), whole(n)), 1, model, weight=weight, delay=delay)


def RandomDivergentConnect(
    pre: Any,
    post: Any,
    n: int,
    weight: Any = None,
    delay: Any = None,
    model: str = "static_synapse",
    options: _Options = None,
) -> None:
    """Connect each of `pre` to `n` random nodes of `post`. `options` has "allow_autapses" and "allow_multapses"."""
    call, rule = "RandomDivergentConnect", {**(options or {}), "rule": "fixed_outdegree", "outdegree": n}
    _connect(call, pre, post, rule, (_count(call, pre), whole(n)), 1, model, weight=weight, delay=delay)


_NOT_SETTINGS = frozenset(("port", "sizeof", "source", "synapse_id", "synapse_model", "target", "target_thread"))


def DataConnect(pre: Any, params: Sequence[Mapping[str, Any]] | None = None, model: str = "static_synapse") -> None:
    """Connect each of `pre` by its dictionary in `params`, which has lists for "target", "weight" and other keys.

    Without `params`, `pre` is a list of connections' statuses, as `GetStatus` returns them.
    """
    require_sequence("DataConnect", pre)
    if params is not None:
        if isinstance(params, Mapping) or len(params) != len(pre):
            raise TypeError("DataConnect: params must be a list with a dictionary for each source")
        for source, columns in zip(pre, params, strict=True):
            synapse = {key: column for key, column in columns.items() if key != "target"} | {"model": model}
            connect("DataConnect", [source] * len(columns["target"]), columns["target"], "one_to_one", synapse)
        return
    groups: dict[tuple[str, tuple[str, ...]], list[Mapping[str, Any]]] = {}
    for status in pre:
        keys = tuple(key for key in status if key not in _NOT_SETTINGS)
        groups.setdefault((status.get("synapse_model", "static_synapse"), keys), []).append(status)
    for (name, keys), statuses in groups.items():
        renamed = {key: "receptor_type" if key == "receptor" else key for key in keys}
        known = kernel.get_defaults(name)
        synapse = {new: [status[key] for status in statuses] for key, new in renamed.items() if new in known}
        sources, targets = ([status[end] for status in statuses] for end in ("source", "target"))
        connect("DataConnect", sources, targets, "one_to_one", synapse | {"model": name})
