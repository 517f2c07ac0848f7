"""Ordered sets of connections."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

import numpy as np

from ._kernel import kernel
from ._node_collection import ListLengthError, choose_values
from ._output import check_output, to_data_frame, to_json
from .NESTErrors import DimensionMismatch, KernelException

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LONGEST_FULL_TABLE = 34
_ROWS_AT_EACH_END = 15


class SynapseCollection:
    """Connections, as `GetConnections` returns them.

    Read or write their status as attributes: `synapses.weight = 2.0`. The collection goes on naming the same
    synapses whatever else is connected or disconnected. Set `print_full` to print every row of a long one.
    """

    __slots__ = ("__weakref__", "_generation", "_ids", "print_full")
    _ids: NDArray[np.uint32]  # One opaque row for each connection.
    _generation: int
    print_full: bool

    def __init__(self, data: None = None) -> None:
        if data:
            raise TypeError("a SynapseCollection comes from GetConnections")
        _fill(self, np.empty((0, 4), np.uint32), kernel.generation())

    def _require_current(self) -> None:
        if self._generation != kernel.generation() and len(self._ids):
            raise KernelException(
                "this SynapseCollection belongs to a network that ResetKernel or LoadCheckpoint has removed"
            )

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[SynapseCollection]:
        return (wrap(row, self._generation) for row in self._ids[:, np.newaxis])

    def __getitem__(self, key: SupportsIndex | slice) -> SynapseCollection:
        rows = self._ids[key] if isinstance(key, slice) else self._ids[operator.index(key), np.newaxis]
        return wrap(rows, self._generation)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SynapseCollection):
            raise NotImplementedError(f"Cannot compare SynapseCollection to {type(other).__name__}")
        if not self or not other:
            return len(self) == len(other)
        return self._generation == other._generation and bool(np.array_equal(self._ids, other._ids))

    def __copy__(self) -> SynapseCollection:
        return self[:]

    def __deepcopy__(self, memo: object) -> SynapseCollection:
        return self[:]

    def __reduce__(self) -> NoReturn:
        raise TypeError("a SynapseCollection means nothing outside its network and cannot be pickled; use get()")

    def __str__(self) -> str:
        if not self:
            return "The synapse collection does not contain any connections."
        shortened = len(self) > _LONGEST_FULL_TABLE and not self.print_full
        shown = self
        if shortened:
            ends = (self._ids[:_ROWS_AT_EACH_END], self._ids[-_ROWS_AT_EACH_END:])
            shown = wrap(np.concatenate(ends), self._generation)
        # Synapses that share one weight have none of their own.
        rows = [
            [str(row["source"]), str(row["target"]), row["synapse_model"]]
            + [f"{row[key]:#.4g}" if key in row else "" for key in ("weight", "delay")]
            for row in kernel.get_connection_statuses(shown)
        ]
        titles = ("source", "target", "synapse model", "weight", "delay")
        widths = [len(title) + 2 for title in titles]
        widths[2] = max(widths[2], *(len(row[2]) for row in rows))
        if shortened:
            rows.insert(_ROWS_AT_EACH_END, ["\N{VERTICAL ELLIPSIS} "] * len(titles))
        lines = [" ".join(map("{:^{}}".format, titles, widths)), " ".join("-" * width for width in widths)]
        lines += [" ".join(map(str.rjust, row, [widths[0] - 1, *widths[1:]])) for row in rows]
        return "\n".join(lines)

    def _column(self, key: str) -> Any:
        values = kernel.get_connections(self, key)
        return values[0] if len(values) == 1 else values

    def _everything(self) -> dict[str, Any]:
        if len(self) == 1:
            return kernel.get_connection_statuses(self)[0]
        models = kernel.get_connections(self, "synapse_model")
        examples = wrap(self._ids[[models.index(model) for model in set(models)]], self._generation)
        keys = {key for status in kernel.get_connection_statuses(examples) for key in status}
        return {key: self._column(key) for key in sorted(keys)}

    def get(self, keys: str | Iterable[str] | None = None, output: str = "") -> Any:
        """Read status: a bare value for one connection, a list for several.

        `get()` and `get(["source", "weight"])` give a dictionary of those. `output` is "pandas" for a DataFrame or
        "json" for text.
        """
        check_output(output)
        result: Any
        if not self:
            result = {} if keys is None or output else ()
        elif keys is None:
            result = self._everything()
        elif isinstance(keys, str):
            result = {keys: self._column(keys)} if output == "pandas" else self._column(keys)
        elif isinstance(keys, Iterable):
            result = {key: self._column(key) for key in keys}
        else:
            raise TypeError(f"get takes a key or a list of keys, got {keys!r}")
        if output == "pandas":
            return to_data_frame(result, list(self.sources()))
        return to_json(result) if output == "json" else result

    def set(self, params: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None, **kwargs: Any) -> None:
        """Write status, from a dictionary, from keywords, or from a list with a dictionary for each connection.

        A value is the same for all, a list with an element for each, or a `Parameter` that is drawn for each.
        If any value is refused, no connection changes.
        """
        # Also when empty: under MPI, ranks that hold none of the connections must keep step with the others.
        values = choose_values(params, kwargs)
        if isinstance(values, list | tuple) and len(values) != len(self):
            raise TypeError(f"set: {len(self)} connections need as many dictionaries, got {len(values)}")
        try:
            kernel.set_connections(self, values)
        except DimensionMismatch as error:
            raise ListLengthError(*error.args) from None

    def sources(self) -> Iterator[int]:
        """Iterate over the id of each connection's source."""
        return iter(kernel.get_connections(self, "source") if self else ())

    def targets(self) -> Iterator[int]:
        """Iterate over the id of each connection's target."""
        return iter(kernel.get_connections(self, "target") if self else ())

    def disconnect(self) -> None:
        """Remove these connections from the network."""
        kernel.remove_connections(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(f"'SynapseCollection' object has no attribute {name!r}")
        if name == "distance":  # What NEST gives for nodes without positions.
            return [math.nan] * len(self)
        return self._column(name) if len(self._ids) else ()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "print_full":
            object.__setattr__(self, name, value)
        else:
            self.set({name: value})


def _fill(connections: SynapseCollection, ids: NDArray[np.uint32], generation: int) -> None:
    object.__setattr__(connections, "_ids", ids)
    object.__setattr__(connections, "_generation", generation)
    object.__setattr__(connections, "print_full", False)


def wrap(ids: NDArray[np.uint32], generation: int) -> SynapseCollection:
    """A collection of rows that the kernel gave."""
    connections = object.__new__(SynapseCollection)
    _fill(connections, ids, generation)
    return connections
