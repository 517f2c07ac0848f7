"""The types in which NEST 2 took and returned nodes and values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._kernel import kernel
from .._node_collection import NodeCollection, existing_ids, wrap
from ..NESTErrors import KernelException

Status = dict[str, Any]

_LITERALS = frozenset(("element_type", "model", "record_from", "record_to", "recordables", "synapse_model", "type_id"))


class DictError(KernelException, KeyError):
    """A status has no such key."""

    __str__ = KernelException.__str__


class SLILiteral(str):
    """A name, such as that of a model. It is a string that also has the attribute `name`."""

    __slots__ = ()

    @property
    def name(self) -> str:
        return str(self)


def require_sequence(call: str, nodes: Any) -> None:
    if isinstance(nodes, str | Mapping) or not hasattr(nodes, "__len__") or getattr(nodes, "ndim", 1) == 0:
        raise TypeError(f"{call} takes a list, tuple or array of ids, got {nodes!r}")


def to_nodes(call: str, ids: Any) -> NodeCollection:
    """The nodes with these ids, in the given order and with any repeats."""
    if type(ids) in (list, tuple) and len(ids) == 1 and type(ids[0]) is int and 0 < ids[0] <= kernel.size():
        return wrap(range(ids[0], ids[0] + 1), kernel.generation())
    require_sequence(call, ids)
    return wrap(existing_ids(ids), kernel.generation())


def whole(value: Any) -> Any:
    """Counts that were integers under Python 2's division are floats now."""
    return int(value) if isinstance(value, float | np.floating) and float(value).is_integer() else value


def old_value(key: str, value: Any) -> Any:
    """A status value as NEST 2 returned it: tuples for lists, and literals for names."""
    if isinstance(value, NodeCollection):
        return (value.tolist() or [-1])[0] if key == "weight_recorder" else tuple(value.tolist())
    if isinstance(value, list | tuple):
        return tuple(old_value(key, item) for item in value)
    return SLILiteral(value) if key in _LITERALS and isinstance(value, str) else value


def old_column(key: str, values: list[Any]) -> tuple[Any, ...]:
    if {float, int, bool}.issuperset(map(type, values)):
        return tuple(values)
    return tuple(old_value(key, value) for value in values)


def pick(status: Status, key: str, owner: str) -> Any:
    if key not in status:
        raise DictError(f'{owner} has no "{key}"')
    return status[key]
