"""Ordered sets of nodes."""

from __future__ import annotations

import bisect
import functools
import itertools
import numbers
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

import numpy as np

from ._kernel import kernel
from ._nest2_hint import HINT, add_hint
from ._output import check_output, to_columns, to_data_frame, to_json
from .NESTErrors import BadParameter, BadProperty, DimensionMismatch, KernelException, UnknownNode

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    Ids = range | NDArray[np.uint32]


class ListLengthError(DimensionMismatch, IndexError):
    """A list of values does not have one for each node or connection. PyNEST raises IndexError for this."""


class NodeCollection:
    """Nodes in ascending order of their ids, as `Create` returns them.

    Index it like an array, join it with `+`, and read or write status as attributes: `cells[:10].V_m = -60.0`.
    `NodeCollection([2, 5, 6])` makes one from ids.
    """

    __slots__ = ("__weakref__", "_generation", "_ids")
    _ids: Ids
    _generation: int

    def __init__(self, data: Iterable[int] | NodeCollection | None = None) -> None:
        if isinstance(data, NodeCollection):
            data._require_current()
            ids = data._ids
        else:
            checked = existing_ids(() if data is None else data)
            _require_ascending(checked)
            ids = _compact(checked)
        _set_ids(self, ids)
        _set_generation(self, kernel.generation())

    def _require_current(self) -> None:
        if self._generation != kernel.generation() and len(self._ids):
            raise KernelException(
                "InvalidNodeCollection: this NodeCollection belongs to a network that ResetKernel or LoadCheckpoint has removed"
            )

    def _array(self) -> NDArray[np.uint32]:
        ids = self._ids
        return np.arange(ids.start, ids.stop, ids.step, dtype=np.uint32) if isinstance(ids, range) else ids

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[NodeCollection]:
        generation = self._generation
        return (wrap(range(node, node + 1), generation) for node in self.tolist())

    def __getitem__(self, key: SupportsIndex | slice | ArrayLike) -> NodeCollection:
        generation = self._generation
        if generation != _current_generation():
            self._require_current()
        if type(key) is not int:
            if not isinstance(key, int | np.integer):
                return wrap(self._slice(key) if isinstance(key, slice) else self._select(key), generation)
            key = int(key)
        try:
            node = self._ids[key]
        except IndexError:
            raise IndexError(f"index {key} is outside the NodeCollection of {len(self)} nodes") from None
        return _single(node, generation)

    def _slice(self, key: slice) -> Ids:
        size = len(self)
        if key.start is not None and not -size <= key.start < size:
            raise IndexError(f"slice start {key.start} is outside the NodeCollection of {size} nodes")
        if key.stop is not None and not -size < key.stop <= size:
            raise IndexError(f"slice stop {key.stop} is outside the NodeCollection of {size} nodes")
        if key.step is not None and key.step < 1:
            raise IndexError(f"the step of a NodeCollection's slice must be positive, got {key.step}")
        ids = self._ids[key]
        if size and not len(ids):
            raise BadParameter(f"a NodeCollection's slice needs start < stop, got {key.start}:{key.stop}")
        return ids if isinstance(ids, range) else _compact(ids)

    def _select(self, key: Any) -> Ids:
        if not isinstance(key, list | tuple | range) and not hasattr(type(key), "__array__"):
            raise IndexError(f"index with an integer, slice, list or array, not with {type(key).__name__}")
        index = np.asarray(key)
        if index.size == 0:
            return range(0)
        mixed = isinstance(key, list | tuple) and index.dtype != bool and any(type(i) is bool for i in key)
        if index.ndim != 1 or index.dtype.kind not in "biu" or mixed or isinstance(key, NodeCollection):
            raise TypeError("indices must be a flat list of integers, or one of booleans")
        if index.dtype == bool:
            if len(index) != len(self):
                raise IndexError(f"a mask for {len(self)} nodes cannot have {len(index)} elements")
            return _compact(self._array()[index])
        if index.min() < -len(self) or index.max() >= len(self):
            raise IndexError(f"an index is outside the NodeCollection of {len(self)} nodes")
        index = index.astype(np.int64) % len(self)
        if not np.all(index[1:] > index[:-1]) and len(set(index.tolist())) < len(index):
            raise ValueError("the nodes of a NodeCollection must be unique, but an index is repeated")
        own = self._ids
        ids = (own.start + own.step * index).astype(np.uint32) if isinstance(own, range) else own[index]
        _require_ascending(ids)
        return _compact(ids)

    def __add__(self, other: NodeCollection | int) -> NodeCollection:
        self._require_current()
        if not isinstance(other, NodeCollection):
            if isinstance(other, numbers.Number) and other == 0:  # The start of `sum`.
                return self
            hint = f".{HINT}" if isinstance(other, list | tuple) else ""
            raise TypeError(f"Cannot add object of type '{type(other).__name__}' to 'NodeCollection'{hint}")
        other._require_current()
        if not self or not other:
            return self or other
        low, high = sorted((self._ids, other._ids), key=operator.itemgetter(0))
        if _is_contiguous(low) and _is_contiguous(high) and low[-1] + 1 == high[0]:
            return wrap(range(low[0], high[-1] + 1), self._generation)
        ids = np.sort(np.concatenate((self._array(), other._array())), kind="stable")
        if (shared := ids[1:][ids[1:] == ids[:-1]]).size:
            raise BadProperty(f"Cannot join overlapping NodeCollections: both hold node {shared[0]}")
        return wrap(_compact(ids), self._generation)

    __radd__ = __add__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NodeCollection):
            raise NotImplementedError(f"Cannot compare NodeCollection to {type(other).__name__}")
        if len(self) != len(other) or (len(self) and self._generation != other._generation):
            return False
        if isinstance(self._ids, range) and isinstance(other._ids, range):
            return self._ids == other._ids
        return bool(np.array_equal(self._array(), other._array()))

    def _find(self, node_id: SupportsIndex) -> int | None:
        self._require_current()
        whole = isinstance(node_id, float) and node_id.is_integer()
        wanted = int(node_id) if whole else operator.index(node_id)
        position = bisect.bisect_left(self._ids, wanted)
        return position if position < len(self) and self._ids[position] == wanted else None

    def __contains__(self, node_id: SupportsIndex) -> bool:
        return self._find(node_id) is not None

    def index(self, node_id: SupportsIndex) -> int:
        """Return the position of the node with this id. Raises ValueError if it is not here."""
        position = self._find(node_id)
        if position is None:
            raise ValueError(f"{node_id} is not in NodeCollection")
        return position

    def tolist(self) -> list[int]:
        """Return the ids of the nodes."""
        self._require_current()
        return list(self._ids) if isinstance(self._ids, range) else self._ids.tolist()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        self._require_current()
        return self._array().astype(np.int64 if dtype is None else dtype)

    def __copy__(self) -> NodeCollection:
        return self

    def __deepcopy__(self, memo: object) -> NodeCollection:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a NodeCollection means nothing outside its network and cannot be pickled; use tolist()")

    def _runs(self) -> Iterator[tuple[str, list[int]]]:
        """Each stretch of evenly spaced nodes of one model."""
        step = self._ids.step if isinstance(self._ids, range) else 1
        rows = enumerate(zip(self.tolist(), kernel.get_nodes(self, "model"), strict=True))
        for (model, _), run in itertools.groupby(rows, key=lambda row: (row[1][1], row[1][0] - step * row[0])):
            yield model, [node for _, (node, _) in run]

    def __repr__(self) -> str:
        if not self:
            return "NodeCollection(<empty>)"
        if self._generation != kernel.generation():
            return f"NodeCollection(<from before ResetKernel>, size={len(self)})"
        parts = []
        for model, ids in self._runs():
            part = f"model={model}, size={len(ids)}, first={ids[0]}"
            if len(ids) > 1:
                part += f", last={ids[-1]}" + (f", step={ids[1] - ids[0]}" if ids[1] - ids[0] > 1 else "")
            parts.append(part)
        if len(parts) == 1 and _is_contiguous(self._ids):
            return f"NodeCollection(metadata=None, {parts[0]})"
        indent = "\n" + " " * len("NodeCollection(")
        return f"NodeCollection(metadata=None,{indent}{(';' + indent).join(parts)})"

    def _column(self, key: str) -> Any:
        try:
            values = kernel.get_nodes(self, key)
        except KeyError as error:
            add_hint(error, key)
            raise
        return values[0] if len(values) == 1 else tuple(values)

    def _get_nested(self, parent: Any, wanted: Any) -> Any:
        if not isinstance(parent, str):
            raise TypeError("in get('events', 'times'), the first argument must be a single key")
        rows = kernel.get_nodes(self, parent)
        if not all(row is None or isinstance(row, dict) for row in rows):
            raise TypeError(f"{parent!r} is not a dictionary; to get several keys, pass them as one list")
        inner = rows[0] if len(rows) == 1 else to_columns(rows)
        return inner[wanted] if isinstance(wanted, str) else {key: inner[key] for key in wanted}

    def get(self, *params: str | Iterable[str], output: str = "") -> Any:
        """Read status: a bare value for one node, a tuple for several.

        `get()` and `get(["V_m", "I_e"])` give a dictionary of those, and `get("events", "times")` reaches into a
        nested one. `output` is "pandas" for a DataFrame or "json" for text.
        """
        if not len(self._ids):
            raise ValueError("Cannot get parameter of empty NodeCollection")
        result: Any
        if not params:
            rows = kernel.get_node_statuses(self)
            result = rows[0] if len(rows) == 1 else {key: tuple(values) for key, values in to_columns(rows).items()}
        elif len(params) > 1:
            result = self._get_nested(params[0], params[-1])  # PyNEST, too, skips any between these.
        elif isinstance(params[0], str):
            result = self._column(params[0])
        elif isinstance(params[0], Iterable):
            result = {key: self.get(key) for key in params[0]}
        else:
            raise TypeError(f"get takes a key or a list of keys, got {params[0]!r}")
        if not output:
            return result
        check_output(output)
        if output == "json":
            return to_json(result)
        return to_data_frame({params[-1]: result} if params and isinstance(params[-1], str) else result, self.tolist())

    def set(self, params: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None, **kwargs: Any) -> None:
        """Write status, from a dictionary, from keywords, or from a list with a dictionary for each node.

        A value is the same for all nodes, a list with an element for each, or a `Parameter` that is drawn for each.
        If any value is refused, no node changes.
        """
        if not len(self._ids):
            return
        values = choose_values(params, kwargs)
        if isinstance(values, list | tuple) and len(values) != len(self):
            if len(values) != 1:
                raise BadParameter(f"set: {len(self)} nodes need as many dictionaries, got {len(values)}")
            values = values[0]
        try:
            kernel.set_nodes(self, values)
        except Exception as error:
            add_hint(error, values)
            if isinstance(error, DimensionMismatch):
                raise ListLengthError(*error.args) from None
            raise

    def __getattr__(self, name: str) -> Any:
        # NumPy, IPython and others probe for their own private hooks.
        if name.startswith("_"):
            raise AttributeError(f"'NodeCollection' object has no attribute {name!r}")
        if not len(self._ids):
            raise AttributeError("Cannot get attribute of empty NodeCollection")
        return None if name == "spatial" else self._column(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self.set({name: value})


# `__setattr__` writes status, so the slots are filled through their descriptors.
_set_ids = vars(NodeCollection)["_ids"].__set__
_set_generation = vars(NodeCollection)["_generation"].__set__
_new = object.__new__
_current_generation = kernel.generation


@functools.lru_cache(maxsize=1 << 14)
def _single(node: int, generation: int) -> NodeCollection:
    """Collections never change, so a loop that connects pair by pair can have the same ones again."""
    return wrap(range(node, node + 1), generation)


def wrap(ids: Ids, generation: int) -> NodeCollection:
    """A collection of `ids`, which are not checked."""
    nodes = _new(NodeCollection)
    _set_ids(nodes, ids)
    _set_generation(nodes, generation)
    return nodes


def from_sorted(ids: NDArray[np.uint32]) -> NodeCollection:
    """A collection of ids that the kernel gave."""
    return wrap(_compact(ids), kernel.generation())


def existing_ids(data: Any) -> NDArray[np.uint32]:
    """The ids in `data`, in their order, having checked that each names a node."""
    if isinstance(data, set | frozenset):
        data = sorted(data)
    if not hasattr(type(data), "__array__"):
        data = list(data)
        if any(isinstance(item, NodeCollection) for item in data):
            raise TypeError("expected node ids, got a list of NodeCollections; join those with + or sum()")
    ids = np.asarray(data)
    if ids.ndim != 1 or ids.dtype.kind not in "iuf" or (ids.dtype.kind == "f" and np.any(ids != np.floor(ids))):
        raise TypeError("node ids must be a flat list of whole numbers")
    size = kernel.size()
    if ids.size and (ids.min() < 1 or ids.max() > size):
        missing = ids.min() if ids.min() < 1 else ids.max()
        raise UnknownNode(f"Node with id {missing} does not exist; the network has {size} nodes")
    return ids.astype(np.uint32)


def choose_values(params: Any, keywords: dict[str, Any]) -> Any:
    """The values that a `set` call was given, in whichever of its two ways."""
    if keywords and params:
        raise TypeError("must either provide params or kwargs, but not both.")
    if not keywords and params is None:
        raise TypeError("set needs a dictionary, a list of dictionaries or keywords")
    if isinstance(params, np.ndarray):
        return params.tolist()
    return keywords or params


def _require_ascending(ids: NDArray[np.uint32]) -> None:
    if (faults := np.flatnonzero(ids[1:] <= ids[:-1])).size:
        before, after = ids[faults[0] : faults[0] + 2]
        rule = "unique" if before == after else "sorted in ascending order"
        raise BadProperty(f"the node ids of a NodeCollection must be {rule}, got {after} after {before}")


def _is_contiguous(ids: Ids) -> bool:
    return isinstance(ids, range) and (ids.step == 1 or len(ids) == 1)


def _compact(ids: NDArray[np.uint32]) -> Ids:
    """Ascending ids as a range, if they have no gaps."""
    if not len(ids):
        return range(0)
    first, last = int(ids[0]), int(ids[-1])
    return range(first, last + 1) if last - first + 1 == len(ids) else ids
