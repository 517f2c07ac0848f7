"""Making and finding nodes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._kernel import kernel
from ._missing import lacks
from ._nest2_hint import add_hint
from ._node_collection import ListLengthError, NodeCollection, wrap
from .NESTErrors import DimensionMismatch


def Create(
    model: str,
    n: int | Mapping[str, Any] = 1,
    params: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    positions: None = None,
) -> NodeCollection:
    """Make `n` neurons or devices of a model in `nest.node_models`.

    `params` is what `NodeCollection.set` takes. If it is refused, no node is made.
    """
    if positions is not None:
        raise lacks("spatial networks", "Create with positions")
    if type(n) is int:
        count = n
    elif isinstance(n, Mapping):
        if params is not None:
            raise ValueError("Create: the second argument is a dictionary, so there cannot be a third")
        count, params = 1, n
    elif (count := int(n)) != n:
        raise TypeError(f"Create: n must be a whole number, got {n!r}")
    if params is not None and type(params) is not dict:
        _check_params(params, count)
    if not isinstance(model, str):
        raise TypeError(f"Create: model must be a name, got {model!r}")
    try:
        first, generation = kernel.create(model, count, params)
    except Exception as error:
        add_hint(error, model, params)
        if isinstance(error, DimensionMismatch):
            raise ListLengthError(*error.args) from None
        raise
    return wrap(range(first, first + count), generation)


def _check_params(params: object, count: int) -> None:
    if isinstance(params, Mapping):
        return
    if not isinstance(params, list | tuple) or not all(isinstance(each, Mapping) for each in params):
        raise TypeError("Create: params must be a dictionary or a list of dictionaries")
    if len(params) != count:
        raise TypeError(f"Create: {count} nodes need as many dictionaries, got {len(params)}")


def _all_nodes() -> NodeCollection:
    return wrap(range(1, kernel.size() + 1), kernel.generation())


def _equal(found: Any, wanted: Any) -> bool:
    if isinstance(found, np.ndarray | list | NodeCollection):
        return bool(np.array_equal(found, wanted))
    return found is not None and np.ndim(wanted) == 0 and bool(found == wanted)


def GetNodes(properties: Mapping[str, Any] | None = None, local_only: bool = False) -> NodeCollection:
    """Return the nodes whose status has all these values; with `local_only`, only those of this MPI rank."""
    nodes = _all_nodes()
    for key, wanted in {**(properties or {}), **({"local": True} if local_only else {})}.items():
        try:
            values = kernel.get_nodes(nodes, key) if nodes else []
        except KeyError:
            return NodeCollection()
        nodes = nodes[[_equal(value, wanted) for value in values]]
    return nodes


def PrintNodes() -> None:
    """Print each range of ids with its model."""
    nodes = _all_nodes()
    width = len(str(len(nodes)))
    lines = []
    for model, ids in nodes._runs() if nodes else ():
        end = f".. {ids[-1]:>{width}}" if len(ids) > 1 else ""
        lines.append(f"{ids[0]:>{width}} {end:<{width + 3}} {model}")
    print("\n".join(lines))
