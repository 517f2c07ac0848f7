"""Where the kernel's text goes: messages, screen recorders and the progress bar."""

import enum
import os
import sys
import time
import warnings
from typing import Any


class VerbosityLevel(enum.IntEnum):
    """Messages below `nest.verbosity` are not shown."""

    ALL = 0
    DEBUG = 5
    STATUS = 7
    INFO = 10
    PROGRESS = 15
    DEPRECATED = 18
    WARNING = 20
    ERROR = 30
    FATAL = 40
    QUIET = 100


def print_message(severity: int, text: str, origin: str = "") -> None:
    """Print one line in the layout of NEST's log."""
    stream = sys.stderr if severity >= VerbosityLevel.ERROR else sys.stdout
    print(f"[{VerbosityLevel(severity).name}] [{time.strftime('%Y-%m-%d %H:%M:%S')}{origin}] {text}", file=stream)


def warn(text: str) -> None:
    """Issue a Python warning that points at the user's own line."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_watched() -> bool:
    return _in_notebook() or all(stream is not None and stream.isatty() for stream in (sys.stdout, sys.stderr))


class Console:
    """The methods that the C++ kernel calls."""

    def __init__(self) -> None:
        self._bar: Any = None
        self.is_silent = False  # Of several ranks, only the first shows progress.

    def write(self, text: str) -> None:
        print(text, end="" if text.endswith("\n") else "\n")

    def report(self, severity: int, text: str) -> None:
        if severity in (VerbosityLevel.DEPRECATED, VerbosityLevel.WARNING):
            warn(text)
        else:
            print_message(severity, text)

    def show_progress(self, done_ms: float, total_ms: float, elapsed_s: float, forced: bool) -> None:
        if done_ms <= 0 or self.is_silent or not (forced or _is_watched()):
            return
        done_ms = min(done_ms, total_ms)
        # As in NEST, the factor is wall time over model time: below 1 is faster than real time.
        factor = f"real-time factor {1000.0 * elapsed_s / done_ms:.3g}"
        if self._bar is None:
            import shutil

            from tqdm import tqdm

            layout = "Simulate {percentage:3.0f}%|{bar}| {n:.1f}/{total:.1f} ms [{remaining} left{postfix}]"
            # Left to itself, tqdm draws nothing on a terminal that reports no size, as under docker or script.
            columns, rows = shutil.get_terminal_size()
            size: dict[str, Any] = {"ncols": (columns or 80) - 1, "nrows": rows or 24}
            self._bar = tqdm(total=total_ms, initial=done_ms, bar_format=layout, postfix=factor, miniters=0, **size)
        else:
            self._bar.set_postfix_str(factor, refresh=False)
            self._bar.update(done_ms - self._bar.n)

    def close_progress(self) -> None:
        bar, self._bar = self._bar, None
        if bar is not None:
            bar.close()
