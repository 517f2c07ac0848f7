"""Version, help and messages."""

from .. import _info
from .._console import VerbosityLevel, print_message
from .._kernel import kernel
from ._ledger import ledger


def version() -> str:
    """Return the version of NEST whose API this is, for scripts that test it."""
    return "NEST 2.20.2"


def sysinfo() -> None:
    """Print nestling's own version."""
    print(f"nestling {kernel.get_kernel_value('build_info')['nestling_version']}, with the API of {version()}")


def help(obj: str | None = None, pager: str | None = None, return_text: bool = False) -> str | None:
    """Print an overview, or the keys, defaults, units and meanings of the model `obj`."""
    return _info.help(None if obj is None else ledger().model(obj).kernel_name, return_text)


def message(level: str | int, sender: str, text: str) -> None:
    """Print a log line, unless the verbosity is above `level`, which is a name such as "M_INFO"."""
    severity = VerbosityLevel[level.removeprefix("M_")] if isinstance(level, str) else level
    if severity >= _info.get_verbosity():
        print_message(severity, text, f" {sender}")
