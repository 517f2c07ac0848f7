"""Models, their defaults, and making nodes of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .. import _create, _models
from .._kernel import kernel
from .._output import to_json
from ._ledger import LATER_MODELS, Model, ledger
from ._recorder import Recorder
from ._recorder_options import OPTION_KEYS, Options
from ._renamed_keys import SPECIAL_KEYS, to_old, to_present
from ._types import SLILiteral, Status, pick, whole


def translate(model: Model, options: Options | None, values: Mapping[str, Any]) -> tuple[Status, Options | None]:
    """Split `values` into those for the kernel and the recorder's new options."""
    if not isinstance(values, Mapping):
        raise TypeError(f"{model.name}: params must be a dictionary, got {type(values).__name__}")
    if options is None and SPECIAL_KEYS.isdisjoint(values):
        return dict(values), None
    present = to_present(model.kind, values)
    for key, own in (("model", model.name), ("type_id", model.kind)):
        if isinstance(present.get(key), str) and present[key] == own:
            del present[key]
    if options is None:
        return present, None
    skipped = OPTION_KEYS | {"events"} if "global_id" in values else OPTION_KEYS  # A whole status, written back.
    return {key: value for key, value in present.items() if key not in skipped}, options.updated(model.name, values)


def Models(mtype: str = "all", sel: str | None = None) -> tuple[str, ...]:
    """Return the sorted names of "nodes", "synapses" or "all" models, keeping those that contain `sel`."""
    known = ledger().models_by_kernel_name
    names = (known[name].name if name in known else name for name in _models.Models(mtype) if name not in LATER_MODELS)
    return tuple(sorted({name for name in names if (sel or "") in name}))


def GetDefaults(model: str, keys: str | Iterable[str] | None = None, output: str = "") -> Any:
    """Return a model's defaults: all as a dictionary, one key's value, or a tuple for a list of keys."""
    found = ledger().model(model)
    result: Any = to_old(found.kind, kernel.get_defaults(found.kernel_name))
    if "model" in result:
        result |= {"model": SLILiteral(model), "type_id": SLILiteral(found.kind)}
    if found.options is not None:
        result |= found.options.status()
    if isinstance(keys, str):
        result = pick(result, keys, model)
    elif keys is not None:
        result = tuple(pick(result, key, model) for key in keys)
    return to_json(result) if output == "json" else result


def SetDefaults(model: str, params: Mapping[str, Any] | str, val: Any = None) -> None:
    """Change what later nodes or synapses of a model start with, from a dictionary or from a key and `val`."""
    found = ledger().model(model)
    values, options = translate(found, found.options, {params: val} if isinstance(params, str) else params)
    kernel.set_defaults(found.kernel_name, values)
    found.options = options


def CopyModel(existing: str, new: str, params: Mapping[str, Any] | None = None) -> None:
    """Add the model `new`, which is `existing` with its present defaults, changed by `params`."""
    original = ledger().model(existing)
    ledger().copy(original, new, *translate(original, original.options, params or {}))


def Create(
    model: str, n: Any = 1, params: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None
) -> tuple[int, ...]:
    """Make `n` nodes and return their ids. `params` is one dictionary for all, or a list with one for each."""
    if isinstance(n, Mapping) and params is None:
        n, params = 1, n
    state = ledger()
    found = state.model(model)
    given = [params or {}] if params is None or isinstance(params, Mapping) else list(params) or [{}]
    values, options = zip(*(translate(found, found.options, each) for each in given), strict=True)
    ids = tuple(_create.Create(found.kernel_name, whole(n), values[0] if len(values) == 1 else values).tolist())
    if found.options is not None:
        for id, own in zip(ids, options * (len(ids) // len(options)), strict=True):
            state.configure(Recorder(id, found.name, found.kind, own), own)
    return ids
