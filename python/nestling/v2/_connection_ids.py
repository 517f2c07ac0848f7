"""NEST 2's connection ids: arrays of (source, target, thread, synapse model, port).

Scripts filter, sort and convert them, so an id must name its synapse by value. The port carries the kernel's handle.
"""

import array
from typing import Any

import numpy as np

from .. import _connect
from .._kernel import kernel
from .._synapse_collection import SynapseCollection, wrap
from ..NESTErrors import InexistentConnection
from ._ledger import ledger
from ._types import to_nodes

_FIELDS = 5
_HALF = 32
_LOW_HALF = (1 << _HALF) - 1


def are_connections(items: Any) -> bool:
    first = next(iter(items))
    return isinstance(first, array.array | list | tuple | np.ndarray) and len(first) == _FIELDS


def _to_ids(synapses: SynapseCollection) -> tuple["array.array[int]", ...]:
    if not synapses:
        return ()
    sources, shards, projections, serials = synapses._ids.astype(np.int64).T
    groups, group_of_row = np.unique(shards << _HALF | projections, return_inverse=True)
    known = ledger().connection_groups
    numbers = np.array([known.setdefault(group, len(known)) for group in groups.tolist()])
    described = [kernel.get_connections(synapses, key) for key in ("target", "target_thread", "synapse_id")]
    table = np.column_stack((sources, *described, numbers[group_of_row] << _HALF | serials))
    flat = array.array("l", table.tobytes())
    return tuple([flat[start : start + _FIELDS] for start in range(0, len(flat), _FIELDS)])


def to_synapses(ids: Any) -> SynapseCollection:
    if all(type(id) is array.array and id.typecode == "l" and len(id) == _FIELDS for id in ids):
        table = np.frombuffer(b"".join(ids), np.int64).reshape(-1, _FIELDS)
    else:
        table = np.array(list(ids), np.int64)
    sources, targets, _, _, ports = table.T
    groups = np.array(list(ledger().connection_groups), np.int64)
    unknown = InexistentConnection("a connection id is not one that GetConnections gave since the last ResetKernel")
    if ports.min() < 0 or ports.max() >> _HALF >= len(groups) or sources.min() < 1 or sources.max() > kernel.size():
        raise unknown
    group = groups[ports >> _HALF]
    rows = np.column_stack((sources, group >> _HALF, group & _LOW_HALF, ports & _LOW_HALF)).astype(np.uint32)
    synapses = wrap(rows, kernel.generation())
    if kernel.get_connections(synapses, "target") != targets.tolist():
        raise unknown
    return synapses


def GetConnections(
    source: Any = None, target: Any = None, synapse_model: str | None = None, synapse_label: int | None = None
) -> tuple["array.array[int]", ...]:
    """Return the id of each connection that matches all the given filters, for `GetStatus` and `SetStatus`."""
    ends = [None if ids is None else to_nodes("GetConnections", ids) for ids in (source, target)]
    model = None if synapse_model is None else ledger().model(synapse_model).kernel_name
    return _to_ids(_connect.GetConnections(ends[0], ends[1], model, synapse_label))


def FindConnections(
    source: Any, target: Any = None, synapse_model: str | None = None, synapse_type: str | None = None
) -> tuple["array.array[int]", ...]:
    """Return the connections of each source in turn; with `target`, only those to the target at the same position."""
    sources = to_nodes("FindConnections", source).tolist()
    targets = [None] if target is None else [[id] for id in to_nodes("FindConnections", target).tolist()]
    if len(targets) not in (1, len(sources)):
        raise TypeError(f"FindConnections: {len(sources)} sources need 1 or as many targets, got {len(targets)}")
    return tuple(
        connection
        for index, id in enumerate(sources)
        for connection in GetConnections([id], targets[index % len(targets)], synapse_model or synapse_type)
    )
