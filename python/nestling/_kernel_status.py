"""Reading and writing the kernel's settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from ._console import VerbosityLevel, warn
from ._kernel import kernel
from ._nest2_hint import add_hint, hints_at_nest2


class KernelAttribute:
    """Makes one entry of the kernel's status an attribute of the `nestling` module."""

    def __init__(self, description: str, readonly: bool) -> None:
        self.__doc__ = description + (" Read only." if readonly else "")
        self._readonly = readonly

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        ATTRIBUTES[name] = self

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        return GetKernelStatus(None if self._name == "kernel_status" else self._name)

    def __set__(self, instance: object, value: Any) -> None:
        if self._readonly:
            raise AttributeError(f"`{self._name}` is a read only kernel attribute.")
        kernel.set_kernel_status({self._name: value})


ATTRIBUTES: dict[str, KernelAttribute] = {}


def did_you_mean(name: str) -> str:
    import difflib

    return "".join(f' Did you mean "{match}"?' for match in difflib.get_close_matches(name, ATTRIBUTES, n=1))


def GetKernelStatus(keys: str | Iterable[str] | None = None) -> Any:
    """Return the kernel's status: all as a dictionary, one key's value, or a tuple for a list of keys."""
    if isinstance(keys, str):
        try:
            value = kernel.get_kernel_value(keys)
        except KeyError as error:
            add_hint(error, keys)
            raise
        return VerbosityLevel(value) if keys == "verbosity" else value
    if keys is None:
        status = kernel.get_kernel_status()
        return status | {"verbosity": VerbosityLevel(status["verbosity"])}
    if not isinstance(keys, Iterable):
        raise TypeError(f"GetKernelStatus takes a key or a list of keys, got {keys!r}")
    return tuple(GetKernelStatus(key) for key in keys)


@hints_at_nest2
def SetKernelStatus(params: Mapping[str, Any]) -> None:
    """Set several kernel attributes together. If any is refused, none changes."""
    accepted = {}
    for key, value in params.items():
        if key not in ATTRIBUTES:
            fault = f"`{key}` is not a valid kernel parameter.{did_you_mean(str(key))}"
        elif ATTRIBUTES[key]._readonly:
            fault = f"`{key}` is a readonly kernel parameter."
        else:
            accepted[key] = value
            continue
        if params.get("dict_miss_is_error", kernel.get_kernel_value("dict_miss_is_error")):
            raise ValueError(fault)
        warn(f"{fault} It has been ignored.")
    kernel.set_kernel_status(accepted)


def get(*args: str) -> Any:
    """Return kernel attributes: all as a dictionary, one as its value, several as a tuple."""
    return GetKernelStatus(args[0] if len(args) == 1 else args or None)


def set(**kwargs: Any) -> None:
    """Set several kernel attributes together: `nest.set(resolution=0.05, rng_seed=7)`."""
    SetKernelStatus(kwargs)
