"""The models of nodes and synapses, and their defaults."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._kernel import kernel
from ._nest2_hint import hints_at_nest2
from ._node_collection import NodeCollection
from ._output import to_json
from ._parameter import Parameter
from ._values import is_list


def Models(mtype: str = "all", sel: str | None = None) -> tuple[str, ...]:
    """Return the sorted names of "nodes", "synapses" or "all" models, keeping those that contain `sel`."""
    keys = {"nodes": ["node_models"], "synapses": ["synapse_models"], "all": ["node_models", "synapse_models"]}
    if mtype not in keys:
        raise ValueError(f'Models: mtype must be "all", "nodes" or "synapses", got {mtype!r}')
    return tuple(sorted(name for key in keys[mtype] for name in kernel.get_kernel_value(key) if (sel or "") in name))


def ConnectionRules() -> tuple[str, ...]:
    """Return the sorted names of the connection rules."""
    return tuple(sorted(kernel.get_kernel_value("connection_rules")))


@hints_at_nest2
def GetDefaults(model: str, keys: str | Iterable[str] | None = None, output: str = "") -> Any:
    """Return a model's defaults: all as a dictionary, one key's value, or a list for a list of keys."""
    defaults = kernel.get_defaults(model)
    result: Any = defaults
    if isinstance(keys, Iterable) and not isinstance(keys, str):
        result = [defaults[key] for key in keys]
    elif keys is not None:
        result = defaults[keys]
    return to_json(result) if output == "json" else result


@hints_at_nest2
def SetDefaults(model: str, params: Mapping[str, Any] | str, val: Any = None) -> None:
    """Change what later nodes or synapses of a model start with, from a dictionary or from a key and `val`."""
    if val is not None:
        if not isinstance(params, str):
            raise TypeError("SetDefaults: with a value as the third argument, the second must be its key")
        params = {params: val}
    if not isinstance(params, Mapping):
        raise TypeError(f"SetDefaults: params must be a dictionary, got {type(params).__name__}")
    for key, value in params.items():
        if isinstance(value, Parameter) or (is_list(value) and _takes_one_value(model, key)):
            raise ValueError(f'SetDefaults("{model}"): {key} must be a single value, not a list or a Parameter')
    kernel.set_defaults(model, params)


def _takes_one_value(model: str, key: str) -> bool:
    default = kernel.get_defaults(model).get(key, [])
    return not is_list(default) and not isinstance(default, NodeCollection)


@hints_at_nest2
def CopyModel(existing: str, new: str, params: Mapping[str, Any] | None = None) -> None:
    """Add the model `new`, which is `existing` with its present defaults, changed by `params`."""
    kernel.copy_model(existing, new, params)


def Install(module_name: str | os.PathLike[str]) -> None:
    """Load the neuron models of a module that was built against nestling, until `ResetKernel`.

    `module_name` is a path, or the name of a shared library in `LD_LIBRARY_PATH`. Call this before creating nodes.
    """
    kernel.install(os.fsencode(module_name))
