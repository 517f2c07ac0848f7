"""The kernel's settings under NEST 2's keys."""

import hashlib
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from .._console import warn
from .._kernel import kernel
from .._kernel_status import ATTRIBUTES, did_you_mean
from .._values import is_list
from ..NESTErrors import BadProperty, DimensionMismatch, UnaccessedDictionaryEntry
from ._ledger import ledger
from ._simulation import restart_clock
from ._types import DictError, Status, old_value, whole

#: Stored and read back, with no effect.
_INERT: Status = {
    "adaptive_spike_buffers": True,
    "buffer_size_secondary_events": 0,
    "communicate_allgather": True,
    "growth_factor_buffer_spike_data": 1.5,
    "initial_connector_capacity": 3,
    "large_connector_growth_factor": 1.5,
    "large_connector_limit": 6,
    "max_buffer_size_spike_data": 8388608,
    "num_rec_processes": 0,
    "off_grid_spiking": False,
    "receive_buffer_size": 0,
    "send_buffer_size": 0,
    "sort_connections_by_source": True,
    "time_collocate": 0.0,
    "time_communicate": 0.0,
}
_SEED_KEYS = ("grng_seed", "rng_seeds")
_OWN_KEYS = (*_INERT, *_SEED_KEYS, "time", "network_size")
_LARGEST_SEED = 2**32 - 1


def _value(key: str) -> Any:
    settings = ledger().kernel_settings
    if key in settings or key in _INERT:
        return settings.get(key, _INERT.get(key))
    match key:
        case "time":
            return kernel.get_kernel_value("biological_time")
        case "network_size":  # With the root node.
            return kernel.size() + 1
        case "grng_seed":
            return 0
        case "rng_seeds":
            return tuple(range(1, kernel.get_kernel_value("total_num_virtual_procs") + 1))
    try:
        return old_value(key, kernel.get_kernel_value(key))
    except KeyError as error:
        raise DictError(*error.args) from None


def GetKernelStatus(keys: str | Iterable[str] | None = None) -> Any:
    """Return the kernel's status: all as a dictionary, one key's value, or a tuple for a list of keys."""
    if isinstance(keys, str):
        return _value(keys)
    if keys is None:
        own = {key: _value(key) for key in _OWN_KEYS}
        status = {key: old_value(key, value) for key, value in kernel.get_kernel_status().items()} | own
        del status["biological_time"]  # Scripts for both versions tell them apart by this.
        return status
    return tuple(_value(key) for key in keys)


def _checked_seed(key: str, seed: Any) -> int:
    if not isinstance(whole(seed), numbers.Integral):
        raise BadProperty(f"SetKernelStatus: {key} must be made of whole numbers, got {seed!r}")
    return int(seed)


def _checked_seeds(params: Mapping[str, Any]) -> Status:
    seeds: Status = {}
    if "grng_seed" in params:
        seeds["grng_seed"] = _checked_seed("grng_seed", params["grng_seed"])
    if "rng_seeds" in params:
        if not is_list(params["rng_seeds"]):
            raise BadProperty(f"SetKernelStatus: rng_seeds must be a list, got {params['rng_seeds']!r}")
        seeds["rng_seeds"] = tuple(_checked_seed("rng_seeds", seed) for seed in params["rng_seeds"])
        threads = params.get("local_num_threads", _value("local_num_threads"))
        needed = params.get("total_num_virtual_procs", threads * _value("num_processes"))
        if len(seeds["rng_seeds"]) != needed or not needed:
            raise DimensionMismatch(
                f"SetKernelStatus: rng_seeds needs a seed for each of the {needed} virtual processes, "
                f"got {len(seeds['rng_seeds'])}"
            )
    return seeds


def _one_seed(grng_seed: int, rng_seeds: tuple[int, ...]) -> int:
    # Seeds that count up from the first add nothing, so `range(s, s + threads)` gives one result for any threads.
    irregular = [(index, seed) for index, seed in enumerate(rng_seeds) if seed != rng_seeds[0] + index]
    if (grng_seed, rng_seeds[0], irregular) == (0, 1, []):
        return ledger().default_seed
    digest = hashlib.sha256(repr((grng_seed, rng_seeds[0], irregular)).encode()).digest()
    return int.from_bytes(digest[:8], "little") % _LARGEST_SEED + 1


def SetKernelStatus(params: Mapping[str, Any]) -> None:
    """Set several of the kernel's keys together. If any is refused, none changes."""
    if not isinstance(params, Mapping):
        raise TypeError(f"SetKernelStatus takes a dictionary, got {type(params).__name__}")
    values = {key: value for key, value in params.items() if key not in _OWN_KEYS}
    for key in [key for key in values if key not in ATTRIBUTES and key not in kernel.get_kernel_status()]:
        fault = f'SetKernelStatus: the kernel has no "{key}".{did_you_mean(str(key))}'
        if params.get("dict_miss_is_error", _value("dict_miss_is_error")):
            raise UnaccessedDictionaryEntry(fault)
        warn(f"{fault} It has been ignored.")
        del values[key]
    for key in ("local_num_threads", "total_num_virtual_procs"):
        if key in values:
            values[key] = whole(values[key])
    if isinstance(folder := values.get("data_path"), str) and folder and not os.path.isdir(folder):
        warn(f'SetKernelStatus: data_path "{folder}" is not an existing folder. It has been ignored, as in NEST 2.')
        del values["data_path"]
    if params.get("network_size", kernel.size() + 1) != kernel.size() + 1:
        raise BadProperty("SetKernelStatus: network_size is read only")
    time = params.get("time", now := _value("time"))
    if time not in (0, now):
        raise BadProperty(f"SetKernelStatus: time can only be set to 0, got {time!r}")
    if seeds := _checked_seeds(params):
        values["rng_seed"] = _one_seed(*(seeds.get(key, _value(key)) for key in _SEED_KEYS))
    kernel.set_kernel_status(values)
    ledger().kernel_settings |= seeds | {key: params[key] for key in _INERT if key in params}
    if time != now:
        restart_clock()
