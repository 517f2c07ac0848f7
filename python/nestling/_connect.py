"""Making, finding and removing connections."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _node_collection, _synapse_collection
from ._kernel import kernel
from ._missing import lacks
from ._nest2_hint import HINT, add_hint, are_old_nodes
from ._node_collection import NodeCollection, existing_ids
from ._parameter import Parameter
from ._synapse_collection import SynapseCollection
from ._values import as_array, is_list

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Spec = str | Mapping[str, Any] | None

_SINGLE_VALUES = frozenset((float, int, str, bool, np.float64, np.int64, Parameter))
_SPATIAL_KEYS = frozenset(("mask", "use_on_source", "allow_oversized_mask"))


class CollocatedSynapses:
    """A `syn_spec` that gives each connected pair one synapse of each of these specifications."""

    def __init__(self, *args: Mapping[str, Any]) -> None:
        self.syn_specs = args

    def __len__(self) -> int:
        return len(self.syn_specs)


def Connect(
    pre: NodeCollection | ArrayLike,
    post: NodeCollection | ArrayLike,
    conn_spec: Spec = None,
    syn_spec: Spec | CollocatedSynapses = None,
    return_synapsecollection: bool = False,
) -> SynapseCollection | None:
    """Connect the nodes `pre` to the nodes `post`. If anything is refused, no connection is made.

    `conn_spec` is a name in `nest.connection_rules` (default "all_to_all"), or a dictionary of "rule" and that rule's
    keys. With "one_to_one", `pre` and `post` may be arrays of ids, in any order and with repeats.

    `syn_spec` is a name in `nest.synapse_models`, or a dictionary of "synapse_model", "weight", "delay" (ms),
    "receptor_type" and the model's own keys. Each is a number, a `Parameter`, or an array of this shape:

    ==================  ======================
    one_to_one          (len(pre),)
    all_to_all          (len(post), len(pre))
    fixed_indegree      (len(post), indegree)
    fixed_outdegree     (len(pre), outdegree)
    fixed_total_number  (N,)
    ==================  ======================

    With `return_synapsecollection`, returns all connections from `pre` to `post`, earlier ones too.
    """
    try:
        rule = None if conn_spec is None else _rule(conn_spec)
        if not (isinstance(pre, NodeCollection) and isinstance(post, NodeCollection)):
            if rule is not None and rule["rule"] == "one_to_one":
                if return_synapsecollection:
                    raise ValueError("Connect cannot return a SynapseCollection for arrays of ids")
                _connect_pairs(pre, post, rule, syn_spec)
                return None
            pre, post = _as_collection(pre), _as_collection(post)
        kernel.connect(pre, post, rule, None if syn_spec is None else _synapses(syn_spec, rule, pre, post))
    except Exception as error:
        has_old_key = isinstance(syn_spec, Mapping) and "model" in syn_spec
        add_hint(error, conn_spec, syn_spec, is_old=has_old_key or are_old_nodes(error, pre, post))
        raise
    return GetConnections(pre, post) if return_synapsecollection else None


def _rule(conn_spec: Spec) -> Mapping[str, Any]:
    if isinstance(conn_spec, str):
        return {"rule": conn_spec}
    if type(conn_spec) is not dict and not isinstance(conn_spec, Mapping):
        raise TypeError(f"conn_spec must be a string or a dictionary, got {type(conn_spec).__name__}")
    if "rule" not in conn_spec:
        raise KeyError('conn_spec has no "rule"')
    if not _SPATIAL_KEYS.isdisjoint(conn_spec):
        raise lacks("spatial networks", f"Connect with {min(_SPATIAL_KEYS.intersection(conn_spec))!r}")
    return conn_spec


def _as_collection(nodes: Any) -> NodeCollection:
    if isinstance(nodes, NodeCollection):
        return nodes
    ids = existing_ids(nodes)
    if len(set(ids.tolist())) < len(ids):
        raise ValueError('Connect: repeated node ids need conn_spec="one_to_one"')
    return NodeCollection(ids)


def _connect_pairs(pre: Any, post: Any, rule: Mapping[str, Any], syn_spec: Spec | CollocatedSynapses) -> None:
    if len(pre) != len(post):
        raise ValueError(f"Connect: arrays of ids must have one length, got {len(pre)} and {len(post)}")
    ends = []
    for name, nodes in (("pre", pre), ("post", post)):
        ids = np.asarray(nodes)
        if ids.size and ids.dtype.kind not in "iu":
            raise TypeError(f"Connect: the ids in {name} must be integers, got {ids.dtype}")
        if ids.ndim != 1:
            raise ValueError(f"Connect: {name} must be a flat array of ids, got shape {ids.shape}")
        ends.append(_node_collection.wrap(existing_ids(ids), kernel.generation()))
    sources, targets = ends
    for key in ("weight", "delay"):
        if isinstance(syn_spec, Mapping) and key + "s" in syn_spec:
            raise ValueError(f'Connect: syn_spec has no "{key}s". Did you mean "{key}"?')
    synapses = None if syn_spec is None else _synapses(syn_spec, rule, sources, targets)
    if sources:
        kernel.connect(sources, targets, rule, synapses)


def _synapses(syn_spec: Any, rule: Mapping[str, Any] | None, pre: NodeCollection, post: NodeCollection) -> Any:
    """`syn_spec` as the kernel takes it: a dictionary with flat arrays, or a list of those."""
    if (
        type(syn_spec) is dict
        and _SINGLE_VALUES.issuperset(map(type, syn_spec.values()))
        and type(syn_spec.get("synapse_model", "")) is str
    ):
        return syn_spec
    if isinstance(syn_spec, str):
        return {"synapse_model": syn_spec}
    if isinstance(syn_spec, CollocatedSynapses):
        return [_flattened(each, rule, pre, post, flat_allowed=True) for each in syn_spec.syn_specs]
    return _flattened(syn_spec, rule, pre, post, flat_allowed=False)


def _flattened(
    syn_spec: Any, rule: Mapping[str, Any] | None, pre: NodeCollection, post: NodeCollection, flat_allowed: bool
) -> dict[str, Any]:
    if not isinstance(syn_spec, Mapping):
        raise TypeError(f"syn_spec must be a string, a dictionary or CollocatedSynapses, got {type(syn_spec).__name__}")
    if not isinstance(syn_spec.get("synapse_model", ""), str):
        raise TypeError(f"synapse_model must be a name, got {syn_spec['synapse_model']!r}")
    flat = dict(syn_spec)
    for key, value in syn_spec.items():
        if is_list(value):
            array = as_array(value, key)
            if not (flat_allowed and array.ndim == 1):
                _check_shape(key, array.shape, rule or {"rule": "all_to_all"}, len(pre), len(post))
            flat[key] = array.ravel()
    return flat


def _check_shape(key: str, shape: tuple[int, ...], rule: Mapping[str, Any], sources: int, targets: int) -> None:
    name = rule["rule"]
    shapes: dict[str, tuple[str, tuple[Any, ...]]] = {
        "one_to_one": ("pairs", (sources,)),
        "fixed_total_number": ("N", (rule.get("N"),)),
        "all_to_all": ("targets x sources", (targets, sources)),
        "fixed_indegree": ("targets x indegree", (targets, rule.get("indegree"))),
        "fixed_outdegree": ("sources x outdegree", (sources, rule.get("outdegree"))),
    }
    if name not in shapes:
        raise TypeError(f"Connect: {key} cannot be an array with the rule {name!r}")
    meaning, expected = shapes[name]
    if any(isinstance(length, Parameter) for length in expected):
        raise TypeError(f"Connect: {key} cannot be an array when the number of connections is a Parameter")
    # The kernel reports a missing degree.
    if shape != expected and None not in expected:
        error = ValueError if len(shape) == len(expected) else TypeError
        raise error(f"Connect: with {name!r}, {key} must have shape {expected} ({meaning}), got {shape}")


def GetConnections(
    source: NodeCollection | None = None,
    target: NodeCollection | None = None,
    synapse_model: str | None = None,
    synapse_label: int | None = None,
) -> SynapseCollection:
    """Return the connections that match all the given filters. Under MPI, a rank sees those of its own targets."""
    for name, nodes in (("source", source), ("target", target)):
        if nodes is not None and not isinstance(nodes, NodeCollection):
            hint = f".{HINT}" if isinstance(nodes, list | tuple) else ""
            raise TypeError(f"GetConnections: {name} must be a NodeCollection, got {type(nodes).__name__}{hint}")
    return _synapse_collection.wrap(*kernel.find_connections(source, target, synapse_model, synapse_label))


def Disconnect(*args: NodeCollection | SynapseCollection, conn_spec: Spec = None, syn_spec: Spec = None) -> None:
    """Remove connections: `Disconnect(synapses)` or `Disconnect(pre, post)`.

    The second form removes one synapse of the model in `syn_spec` (default "static_synapse") from each pair that
    `conn_spec` names: "one_to_one" (the default) or "all_to_all".
    """
    match args:
        case (SynapseCollection() as connections,):
            if conn_spec is not None or syn_spec is not None:
                raise ValueError("Disconnect takes no conn_spec or syn_spec with a SynapseCollection")
            connections.disconnect()
        case (NodeCollection() as pre, NodeCollection() as post):
            rule = conn_spec if isinstance(conn_spec, Mapping) else {"rule": conn_spec or "one_to_one"}
            synapse = syn_spec if isinstance(syn_spec, Mapping) else {"synapse_model": syn_spec or "static_synapse"}
            kernel.disconnect(pre, post, rule, synapse)
        case _:
            raise TypeError("Disconnect takes either a SynapseCollection or two NodeCollections")
