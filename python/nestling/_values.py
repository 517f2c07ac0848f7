"""Reduces values as people have them to the few types that the bindings read."""

import numbers
import os
from collections.abc import Iterable, Mapping, ValuesView
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np

from ._node_collection import NodeCollection
from ._parameter import Parameter
from .NESTErrors import TypeMismatch

__all__ = ["NodeCollection", "as_array", "is_list", "simplify"]


def is_list(value: object) -> bool:
    """Whether `value` holds several values in order, as a list, range, array or Series does."""
    if isinstance(value, str | bytes | Mapping | NodeCollection):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def as_array(value: Any, key: str) -> np.ndarray:
    """A plain array of `value`, refusing what would lose its meaning on the way."""
    if "numpy.ma" in type(value).__module__ and np.ma.is_masked(value):
        raise TypeMismatch(f"{key} has masked elements")
    if hasattr(value, "dimensionality"):
        raise TypeMismatch(f"{key} must be plain numbers in NEST's units (ms, mV, pA, pF, nS), got {value!r}")
    return np.asarray(list(value) if isinstance(value, ValuesView) else value)


def _simplify_array(array: np.ndarray, key: str) -> Any:
    kind = array.dtype.kind
    if kind not in "biufUOT":
        raise TypeMismatch(f"{key} cannot be of type {array.dtype}")
    if array.ndim == 0:
        return float(array) if kind == "f" else array.item()
    if array.ndim > 1:
        return list(array)
    if kind == "f":
        return np.ascontiguousarray(array, dtype=np.float64)
    if kind in "iu" and np.can_cast(array.dtype, np.int64):
        return np.ascontiguousarray(array, dtype=np.int64)
    return array.tolist()


def simplify(value: Any, key: str) -> Any:
    """One step from `value` towards numbers, strings, lists, dicts and flat arrays of 64-bit numbers."""
    if isinstance(value, Parameter):
        return value._expression
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, range):
        return np.arange(value.start, value.stop, value.step)
    if hasattr(type(value), "__array__"):
        return _simplify_array(as_array(value, key), key)
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return float(value)  # type: ignore[arg-type]
    if isinstance(value, Mapping):
        return dict(value)
    # A set has no order in which to hand out its elements, and an iterator may never end.
    if isinstance(value, Iterable) and hasattr(type(value), "__len__") and not isinstance(value, AbstractSet):
        return list(value)
    raise TypeMismatch(f"{key} cannot be of type {type(value).__name__}")
