"""The keys by which NEST 2's recorders chose their columns and where these went."""

import dataclasses
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..NESTErrors import BadProperty, TypeMismatch
from ._types import Status, old_value

_DESTINATIONS = ("file", "memory", "screen", "accumulator")
_HIGHEST_PRECISION = 100


@dataclasses.dataclass(frozen=True)
class Options:
    to_file: bool = False
    to_memory: bool = True
    to_screen: bool = False
    to_accumulator: bool = False
    withgid: bool = True
    withtime: bool = True
    withweight: bool = False
    withtargetgid: bool = False
    withport: bool = False
    withrport: bool = False
    precise_times: bool = False
    precision: int = 3
    scientific: bool = False
    file_extension: str = "dat"
    use_gid_in_filename: bool = True
    close_after_simulate: bool = False
    close_on_reset: bool = True
    # These have no effect: files are text, and are complete after each run.
    binary: bool = False
    fbuffer_size: int = -1
    flush_after_simulate: bool = True
    flush_records: bool = False
    #: Under the names that the script used. None if the recorder is no multimeter.
    record_from: tuple[str, ...] | None = None

    def is_plain(self) -> bool:
        """Whether the kernel's own record in memory is all that is needed."""
        return self.to_memory and not (self.to_file or self.to_screen or self.withweight)

    def status(self) -> Status:
        status = vars(self) | {"record_to": [place for place in _DESTINATIONS if getattr(self, f"to_{place}")]}
        if self.record_from is None:
            del status["record_from"], status["to_accumulator"]
        return {key: old_value(key, value) for key, value in status.items()}

    def updated(self, model: str, values: Mapping[str, Any]) -> "Options":
        """These options with the changes among `values`, whose other keys are skipped."""
        changes = {key: _checked(model, key, values[key]) for key in _SIMPLE_KEYS.intersection(values)}
        if "record_to" in values:
            places = _names(model, "record_to", values["record_to"])
            if not set(places).issubset(_DESTINATIONS):
                raise BadProperty(f"{model}: record_to must be a list out of {_DESTINATIONS}, got {places}")
            changes |= {f"to_{place}": place in places for place in _DESTINATIONS}
        if "record_from" in values and self.record_from is not None:
            changes["record_from"] = _names(model, "record_from", values["record_from"])
        options = dataclasses.replace(self, **changes)
        if not 0 <= options.precision <= _HIGHEST_PRECISION:
            raise BadProperty(f"{model}: precision must be between 0 and {_HIGHEST_PRECISION}, got {options.precision}")
        if not options.to_accumulator:
            return options
        if options.record_from is None:
            raise BadProperty(f"{model}: only a multimeter can record to an accumulator")
        return dataclasses.replace(
            options, to_file=False, to_memory=False, to_screen=False, withgid=False, withweight=False
        )


_SIMPLE_KEYS = frozenset(vars(Options())) - {"record_from"}
#: The keys that the kernel must not see.
OPTION_KEYS = _SIMPLE_KEYS | {"record_to", "filenames"}


def _checked(model: str, key: str, value: Any) -> Any:
    kind = type(getattr(Options, key))
    if kind is bool:
        fits = isinstance(value, np.bool_ | numbers.Integral) and value in (0, 1)
    else:
        fits = isinstance(value, numbers.Integral if kind is int else str)
    if not fits:
        raise TypeMismatch(f"{model}: {key} must be of type {kind.__name__}, got {value!r}")
    return kind(value)


def _names(model: str, key: str, value: Any) -> tuple[str, ...]:
    if isinstance(value, str) or not hasattr(value, "__len__") or not all(isinstance(name, str) for name in value):
        raise TypeMismatch(f"{model}: {key} must be a list of names, got {value!r}")
    return tuple(map(str, value))


def default_options(kind: str) -> Options | None:
    """None for a model that is no recorder."""
    return _DEFAULTS.get(kind)


_DEFAULTS = {
    "spike_detector": Options(file_extension="gdf"),
    "spike_recorder": Options(file_extension="gdf"),
    "multimeter": Options(record_from=()),
    "voltmeter": Options(record_from=("V_m",)),
    "weight_recorder": Options(file_extension="csv", withweight=True, withtargetgid=True),
}
