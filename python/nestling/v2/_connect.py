"""Connect and Disconnect."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _connect
from .._kernel import kernel
from .._node_collection import NodeCollection, wrap
from .._values import as_array, is_list
from ..NESTErrors import BadProperty, DimensionMismatch, KernelException
from ._distributions import Distribution, numpy_stream
from ._ledger import ledger
from ._types import DictError, Status, to_nodes, whole

Spec = str | Mapping[str, Any] | None

_RULE_KEYS = {"autapses": "allow_autapses", "multapses": "allow_multapses", "symmetric": "make_symmetric"}
_COUNTS = ("indegree", "outdegree", "N")
# For each rule, the axis of an array of values that runs along the sources and along the targets.
_AXES = {"all_to_all": (1, 0), "fixed_indegree": (None, 0), "fixed_outdegree": (0, None)}
_NUMBERS = (float, int, str)


def _rule(conn_spec: Spec) -> Status:
    if conn_spec is None or isinstance(conn_spec, str):
        return {"rule": conn_spec or "all_to_all"}
    if not isinstance(conn_spec, Mapping):
        raise BadProperty(f"conn_spec must be a string or a dictionary, got {type(conn_spec).__name__}")
    if "rule" not in conn_spec:
        raise DictError('conn_spec has no "rule"')
    return {_RULE_KEYS.get(key, key): whole(value) if key in _COUNTS else value for key, value in conn_spec.items()}


def _synapse(syn_spec: Spec) -> Status:
    if syn_spec is None:
        return {}
    if isinstance(syn_spec, str):
        syn_spec = {"model": syn_spec}
    if not isinstance(syn_spec, Mapping):
        raise BadProperty(f"syn_spec must be a string or a dictionary, got {type(syn_spec).__name__}")
    synapse = dict(syn_spec)
    if "model" in synapse:
        synapse["synapse_model"] = ledger().model(synapse.pop("model")).kernel_name
    for key, value in synapse.items():
        if type(value) in _NUMBERS:
            continue
        if isinstance(value, Mapping):
            distribution = Distribution(key, value)
            parameter = distribution.parameter()
            synapse[key] = distribution if parameter is None else parameter
        elif is_list(value):
            synapse[key] = as_array(value, key)
    return synapse


def _ascending(nodes: NodeCollection, synapse: Status, axis: int | None) -> NodeCollection:
    """Sort the nodes, and the arrays of values with them. The kernel connects sorted nodes much faster."""
    ids = nodes._ids
    if isinstance(ids, range) or np.all(ids[1:] >= ids[:-1]):
        return nodes
    order = np.argsort(ids, kind="stable")
    for key, value in synapse.items():
        if axis is not None and isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[axis] == len(ids):
            synapse[key] = value.take(order, axis)
    return wrap(ids[order], nodes._generation)


def _bernoulli_pairs(
    pre: NodeCollection, post: NodeCollection, rule: Status, stream: np.random.Generator
) -> tuple[NodeCollection, NodeCollection]:
    p = rule.pop("p", None)
    if not isinstance(p, numbers.Real) or not 0 <= float(p) <= 1:
        raise BadProperty(f"Connect: pairwise_bernoulli needs p between 0 and 1, got {p!r}")
    sources = pre._array()
    chosen = [sources[stream.random(len(sources)) < float(p)] for _ in range(len(post))]
    targets = np.repeat(post._array(), [len(each) for each in chosen])
    rule["rule"] = "one_to_one"
    return wrap(np.concatenate(chosen), pre._generation), wrap(targets, pre._generation)


def _draw_arrays(
    pre: NodeCollection, post: NodeCollection, rule: Status, synapse: Status
) -> tuple[NodeCollection, NodeCollection]:
    """Replace the distributions that the kernel lacks by arrays, which takes knowing the number of connections."""
    stream = numpy_stream()
    if rule["rule"] == "pairwise_bernoulli":
        pre, post = _bernoulli_pairs(pre, post, rule, stream)
    shape = {
        "all_to_all": (len(post), len(pre)),
        "fixed_indegree": (len(post), rule.get("indegree")),
        "fixed_outdegree": (len(pre), rule.get("outdegree")),
        "fixed_total_number": (rule.get("N"),),
        "one_to_one": (len(pre),),
    }.get(rule["rule"], (None,))
    lengths = [int(length) for length in shape if isinstance(length, numbers.Integral) and int(length) >= 0]
    if len(lengths) < len(shape):
        raise BadProperty(f"Connect: cannot tell the number of connections from the conn_spec {rule}")
    for key, value in synapse.items():
        if isinstance(value, Distribution):
            synapse[key] = value.draw(stream, int(np.prod(lengths))).reshape(lengths)
    return pre, post


def connect(call: str, pre: Any, post: Any, conn_spec: Spec, syn_spec: Spec) -> None:
    sources, targets = to_nodes(call, pre), to_nodes(call, post)
    rule, synapse = _rule(conn_spec), _synapse(syn_spec)
    if rule["rule"] != "one_to_one":
        source_axis, target_axis = _AXES.get(rule["rule"], (None, None))
        sources, targets = _ascending(sources, synapse, source_axis), _ascending(targets, synapse, target_axis)
    elif len(sources) != len(targets):
        raise DimensionMismatch(f"{call}: pre and post must have one length, got {len(sources)} and {len(targets)}")
    if Distribution in map(type, synapse.values()) and sources and targets:
        sources, targets = _draw_arrays(sources, targets, rule, synapse)
    if not (sources and targets):
        return
    try:
        _connect.Connect(sources, targets, rule, synapse or None)
    except (TypeError, ValueError) as error:
        if isinstance(error, KernelException):
            raise
        raise BadProperty(*error.args) from None


def OneToOneConnect(pre: Any, post: Any, params: Any = None, delay: Any = None, model: str = "static_synapse") -> None:
    """Connect each node of `pre` to the node at the same position of `post`.

    `params` is a dictionary or a list with one for each pair. With `delay`, it is the weight or a list of weights.
    """
    synapse: Status = {"model": model}
    if isinstance(params, Mapping):
        synapse |= params
    elif is_list(params) and len(params) and all(isinstance(each, Mapping) for each in params):
        keys = {key: None for each in params for key in each}
        defaults = kernel.get_defaults(ledger().model(model).kernel_name)
        synapse |= {key: [each.get(key, defaults.get(key, 0)) for each in params] for key in keys}
    elif params is not None:
        synapse["weight"] = params
    if delay is not None:
        synapse["delay"] = delay
    synapse = {key: value[0] if is_list(value) and len(value) == 1 else value for key, value in synapse.items()}
    connect("OneToOneConnect", pre, post, "one_to_one", synapse)


def _is_old_params(conn_spec: Any) -> bool:
    if isinstance(conn_spec, Mapping):
        return "rule" not in conn_spec and {"p", *_COUNTS, *_RULE_KEYS}.isdisjoint(conn_spec)
    return conn_spec is not None and not isinstance(conn_spec, str)


def Connect(
    pre: Any,
    post: Any,
    conn_spec: Any = None,
    syn_spec: Any = None,
    model: Spec = None,
    *,
    params: Any = None,
    delay: Any = None,
) -> None:
    """Connect the nodes `pre` to the nodes `post`.

    `conn_spec` is a rule's name (default "all_to_all") or a dictionary of "rule", its keys, "autapses" and "multapses".
    `syn_spec`, or `model`, is a synapse model's name or a dictionary of "model" and its keys. Each of those is a
    number, an array or a `{"distribution": ...}` dictionary.

    A call in the older form, `Connect(pre, post, params, delay, model)`, goes to `OneToOneConnect`.
    """
    if params is not None or delay is not None or _is_old_params(conn_spec):
        if (params is not None and conn_spec is not None) or (delay is not None and syn_spec is not None):
            raise KernelException("Connect takes either params and delay, or conn_spec and syn_spec")
        params, delay = conn_spec if params is None else params, syn_spec if delay is None else delay
        OneToOneConnect(pre, post, params, delay, model or "static_synapse")  # type: ignore[arg-type]
    elif model is not None and syn_spec is not None:
        raise KernelException("Connect: model is another name for syn_spec; give only one of them")
    else:
        connect("Connect", pre, post, conn_spec, syn_spec if model is None else model)


def Disconnect(pre: Any, post: Any, conn_spec: Spec = "one_to_one", syn_spec: Spec = "static_synapse") -> None:
    """Remove one synapse of the model in `syn_spec` from each pair of "one_to_one" or "all_to_all"."""
    sources, targets = to_nodes("Disconnect", pre), to_nodes("Disconnect", post)
    if sources or targets:
        _connect.Disconnect(sources, targets, conn_spec=_rule(conn_spec or "one_to_one"), syn_spec=_synapse(syn_spec))


def DisconnectOneToOne(source: Any, target: Any, syn_spec: Spec = "static_synapse") -> None:
    """Remove one synapse between two nodes, each given as an id."""
    Disconnect(np.atleast_1d(source), np.atleast_1d(target), "one_to_one", syn_spec)
