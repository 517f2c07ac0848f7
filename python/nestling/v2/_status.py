"""GetStatus and SetStatus, for nodes, connections and the kernel."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._kernel import kernel
from .._node_collection import NodeCollection
from .._output import to_json
from .._synapse_collection import SynapseCollection
from .._values import is_list
from ._connection_ids import are_connections, to_synapses
from ._kernel_status import GetKernelStatus, SetKernelStatus
from ._ledger import ledger
from ._models import translate
from ._recorder_options import OPTION_KEYS
from ._renamed_keys import SPECIAL_KEYS, to_old
from ._types import DictError, SLILiteral, Status, old_column, old_value, pick, require_sequence, to_nodes

_ADAPTED_KEYS = SPECIAL_KEYS | OPTION_KEYS | {"events", "n_events"}


def _is_kernel(nodes: Any) -> bool:
    return len(nodes) == 1 and not isinstance(nodes, NodeCollection) and next(iter(nodes)) == 0


def _node_statuses(nodes: NodeCollection) -> list[Status]:
    state = ledger()
    statuses = []
    for id, present in zip(nodes.tolist(), kernel.get_node_statuses(nodes), strict=True):
        model = state.model_in_kernel(present["model"])
        status = to_old(model.kind, present) | {"model": SLILiteral(model.name)}
        if recorder := state.recorders.get(id):
            status |= recorder.settings() | {"events": recorder.events(), "n_events": recorder.n_events()}
        statuses.append(status)
    return statuses


def _node_column(nodes: NodeCollection, key: str) -> tuple[Any, ...]:
    if key not in _ADAPTED_KEYS:
        values = kernel.get_nodes(nodes, key)
        if any(value is None for value in values):
            lacking = next(id for id, value in zip(nodes.tolist(), values, strict=True) if value is None)
            if kernel.get_nodes(to_nodes("GetStatus", [lacking]), "local")[0]:
                raise DictError(f'node {lacking} has no "{key}"')
        return old_column(key, values)
    state, ids = ledger(), nodes.tolist()
    if key == "model":
        return tuple(SLILiteral(state.model_in_kernel(name).name) for name in kernel.get_nodes(nodes, key))
    if key in ("events", "n_events") and all(id in state.recorders for id in ids):
        return tuple(getattr(state.recorders[id], key)() for id in ids)
    statuses = _node_statuses(nodes)
    return tuple(pick(each, key, f"{each['model']} {id}") for id, each in zip(ids, statuses, strict=True))


def _connection_statuses(synapses: SynapseCollection) -> list[Status]:
    statuses = kernel.get_connection_statuses(synapses)
    return [{key: old_value(key, value) for key, value in status.items()} for status in statuses]


def _column(items: NodeCollection | SynapseCollection, key: str) -> tuple[Any, ...]:
    if not isinstance(key, str):
        raise TypeError(f"GetStatus takes a key or a list of keys, got {key!r}")
    try:
        if isinstance(items, NodeCollection):
            return _node_column(items, key)
        return old_column(key, kernel.get_connections(items, key))
    except KeyError as error:
        raise DictError(*error.args) from None


def GetStatus(nodes: Any, keys: str | Iterable[str] | None = None, output: str = "") -> Any:
    """Return an item for each node or connection: its status, one key's value, or a tuple for a list of keys.

    `[0]` stands for the kernel.
    """
    require_sequence("GetStatus", nodes)
    result: Any
    if not len(nodes):
        result = ()
    elif not (is_synapses := are_connections(nodes)) and _is_kernel(nodes):
        result = (GetKernelStatus(keys),)
    else:
        items = to_synapses(nodes) if is_synapses else to_nodes("GetStatus", nodes)
        if keys is None:
            result = tuple(_node_statuses(items) if isinstance(items, NodeCollection) else _connection_statuses(items))
        elif is_list(keys):
            result = tuple(zip(*(_column(items, key) for key in keys), strict=True)) or ((),) * len(items)
        else:
            result = _column(items, keys)  # type: ignore[arg-type]
    return to_json(result) if output == "json" else result


def _dictionaries(count: int, params: Any, val: Any) -> list[Mapping[str, Any]]:
    """One dictionary for all, or one for each."""
    given: list[Mapping[str, Any]]
    if isinstance(params, str):
        if val is None:
            raise TypeError(f'SetStatus: the key "{params}" needs a value')
        given = [{params: each} for each in val] if is_list(val) else [{params: val}]
    else:
        given = list(params) if is_list(params) else [params]
    if not all(isinstance(each, Mapping) for each in given):
        raise TypeError("SetStatus takes a dictionary, a list of dictionaries, or a key and a value")
    if len(given) not in (1, count):
        raise TypeError(f"SetStatus: {count} nodes or connections need 1 or {count} values, got {len(given)}")
    return given


def _set_nodes(nodes: NodeCollection, given: list[Mapping[str, Any]]) -> None:
    if all(_ADAPTED_KEYS.isdisjoint(each) for each in given):
        kernel.set_nodes(nodes, given[0] if len(given) == 1 else given)
        return
    state = ledger()
    for_kernel, for_recorders, latest = [], [], {}
    models = kernel.get_nodes(nodes, "model")
    for id, name, values in zip(nodes.tolist(), models, given * (len(nodes) // len(given)), strict=True):
        recorder = state.recorders.get(id)
        if recorder is not None and id not in latest:
            latest[id] = recorder.options
        present, options = translate(state.model_in_kernel(name), latest.get(id), values)
        for_kernel.append(present)
        if recorder is not None and options is not None:
            latest[id] = options
            count = present.get("n_events")
            if count and count == recorder.n_events():
                del present["n_events"]
            for_recorders.append((recorder, options, "n_events" in present))
    kernel.set_nodes(nodes, for_kernel)
    for recorder, options, clears in for_recorders:
        state.configure(recorder, options)
        if clears:
            recorder.clear()


def SetStatus(nodes: Any, params: Any, val: Any = None) -> None:
    """Write the status of nodes or connections. `[0]` stands for the kernel.

    `params` is a dictionary, a list with one for each, or a key. Then `val` is its value, or a list with one for each.
    """
    require_sequence("SetStatus", nodes)
    if not len(nodes):
        return
    if are_connections(nodes):
        is_column = isinstance(params, str) and isinstance(val, list | tuple | np.ndarray) and is_list(val)
        given = [{params: val}] if is_column and len(val) == len(nodes) else _dictionaries(len(nodes), params, val)
        kernel.set_connections(to_synapses(nodes), given[0] if len(given) == 1 else given)
    elif _is_kernel(nodes):
        SetKernelStatus(_dictionaries(1, params, val)[0])
    else:
        _set_nodes(to_nodes("SetStatus", nodes), _dictionaries(len(nodes), params, val))
