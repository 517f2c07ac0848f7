"""Help and messages."""

import sys

from ._console import VerbosityLevel, print_message
from ._kernel import kernel
from ._models import Models
from ._output import serialize_data


def _default_text(value: object) -> str:
    return "" if value is None or isinstance(value, dict) else repr(serialize_data(value))


def _describe(model: str) -> str:
    description, defaults = kernel.describe(model), kernel.get_defaults(model)
    rows = [
        (key, f"{_default_text(defaults.get(key))} {field['unit']}".strip(), field["doc"])
        for key, field in description["fields"].items()
        if key in defaults or key in defaults.get("recordables", ())
    ]
    key_width = max((len(key) for key, _, _ in rows), default=0)
    lines = [f"  {key:<{key_width}}  {value:<14}  {doc}" for key, value, doc in rows]
    return "\n".join([f"{model}: {description['summary']}", "", *lines])


def help(obj: str | None = None, return_text: bool = False) -> str | None:
    """Print an overview, or the keys, defaults, units and meanings of the model `obj`. `return_text` returns it instead."""
    if obj is not None and obj not in Models():
        print(f"Sorry, there is no help for model '{obj}'. For a function, use Python's own help().")
        return None
    text = sys.modules[__package__].__doc__ if obj is None else _describe(obj)
    if return_text:
        return text
    print(text)
    return None


def message(
    message: str,
    severity: VerbosityLevel = VerbosityLevel.INFO,
    *,
    function: str | None = None,
    filename: str | None = None,
    lineno: int | None = None,
) -> None:
    """Print a log line with the time and the caller's place, unless `nest.verbosity` is above `severity`."""
    if severity >= get_verbosity():
        caller = sys._getframe(1)
        place = f"{filename or caller.f_code.co_filename}:{lineno or caller.f_lineno}"
        print_message(severity, message, f" {place} @ {function or caller.f_code.co_name}")


def get_verbosity() -> int:
    """Return `nest.verbosity` as a number."""
    return int(kernel.get_kernel_value("verbosity"))


def set_verbosity(level: str | int) -> None:
    """Set `nest.verbosity` from a name such as "M_WARNING", or from a level."""
    if isinstance(level, str):
        name = level.removeprefix("M_")
        if name not in VerbosityLevel.__members__:
            names = ", ".join(f"M_{known.name}" for known in VerbosityLevel)
            raise ValueError(f"set_verbosity: the level must be one of {names}, got {level!r}")
        level = VerbosityLevel[name]
    kernel.set_kernel_status({"verbosity": VerbosityLevel(level)})
