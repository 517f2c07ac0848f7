"""The class of the `nestling` module, which is what lets `nest.resolution = 0.1` reach the kernel."""

import importlib
import types
from typing import Any

from . import _attributes
from ._kernel_status import ATTRIBUTES, KernelAttribute, did_you_mean
from ._nest2_hint import attribute_hint

# Imported on first use.
_SUBMODULES = (
    "lib",
    "ll_api",
    "nodes",
    "raster_plot",
    "server",
    "spatial",
    "spatial_distributions",
    "visualization",
    "voltage_trace",
)


class NestModule(types.ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name in _SUBMODULES:
            return importlib.import_module(f"{__package__}.{name}")
        hint = "" if name.startswith("_") else attribute_hint(name) or did_you_mean(name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}.{hint}")

    def __setattr__(self, name: str, value: Any) -> None:
        # A misspelt setting must not become a new variable that has no effect.
        if not (name in ATTRIBUTES or name.startswith("_") or isinstance(value, types.ModuleType)):
            raise AttributeError(f"Cannot set attribute {name!r} on module {self.__name__!r}.{did_you_mean(name)}")
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *ATTRIBUTES, *_SUBMODULES})


for _name, _attribute in vars(_attributes).items():
    if isinstance(_attribute, KernelAttribute):
        _attribute.__set_name__(NestModule, _name)
        setattr(NestModule, _name, _attribute)
