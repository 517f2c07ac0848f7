"""The function forms of `get` and `set`, which older scripts use."""

from collections.abc import Iterable
from typing import Any

from ._nest2_hint import add_hint, are_old_nodes
from ._node_collection import NodeCollection
from ._output import to_json
from ._synapse_collection import SynapseCollection


def _require_collection(call: str, given: object) -> None:
    if not isinstance(given, NodeCollection | SynapseCollection):
        error = TypeError(f"{call} takes a NodeCollection or a SynapseCollection, got {type(given).__name__}")
        add_hint(error, is_old=are_old_nodes(error, given))
        raise error


def GetStatus(
    nodes_or_conns: NodeCollection | SynapseCollection, keys: str | Iterable[str] | None = None, output: str = ""
) -> Any:
    """Return an item for each node or connection: its status, one key's value, or a tuple for a list of keys."""
    count = len(nodes_or_conns)
    result: Any = ()
    if count:
        _require_collection("GetStatus", nodes_or_conns)
        found = nodes_or_conns.get(keys) if keys else nodes_or_conns.get()
        if keys and isinstance(keys, str):
            result = (found,) if count == 1 else found
        else:
            rows = [tuple(found.values())] if count == 1 else zip(*found.values(), strict=True)
            result = tuple(rows) if keys else tuple(dict(zip(found, row, strict=True)) for row in rows)
    return to_json(result) if output == "json" else result


def SetStatus(nodes_or_conns: NodeCollection | SynapseCollection, params: Any, val: Any = None) -> None:
    """Write status, from what `set` takes or from a key and `val`."""
    _require_collection("SetStatus", nodes_or_conns)
    nodes_or_conns.set(params if val is None else {params: val})
