"""Runs one script on whatever `import nest` gives, and saves how it ended and what its recorders held.

NEST's Python runs this file too, so it must not import nestling.
"""

import os
import pickle
import random
import runpy
import sys
import traceback
from pathlib import Path
from typing import Any

import numpy as np

Events = dict[str, np.ndarray]


class Recorders:
    """Keeps the events of every recorder, which `ResetKernel` would discard."""

    def __init__(self, nest: Any) -> None:
        self.held: list[Events] = []
        self._live: list[Any] = []
        create, reset = nest.Create, nest.ResetKernel

        def create_and_watch(*args: Any, **kwargs: Any) -> Any:
            nodes = create(*args, **kwargs)
            if "events" in nodes[0].get():
                self._live.extend(nodes)
            return nodes

        def read_and_reset() -> None:
            self.read()
            reset()

        vars(nest).update(Create=create_and_watch, ResetKernel=read_and_reset)

    def read(self) -> None:
        for recorder in self._live:
            events = recorder.get().get("events", {})
            self.held.append({key: np.array(column) for key, column in events.items()})
        self._live.clear()


def _outcome(script: Path) -> tuple[str, str]:
    try:
        runpy.run_path(str(script), run_name="__main__")
    except SystemExit as error:
        if error.code:
            return "failed", f"exit status {error.code}"
    except NotImplementedError as error:
        return "lacks a feature", str(error)
    except ModuleNotFoundError as error:
        is_ours = str(error.name).partition(".")[0] in ("nest", "nestling")
        return ("failed" if is_ours else "needs a package"), str(error.name)
    except Exception as error:  # noqa: BLE001
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(script)]
        return "failed", f"line {lines[-1] if lines else '?'}: {type(error).__name__}: {error}"
    return "ran", ""


def probe(script: Path, report: Path, keep_events: bool) -> None:
    """Takes over the process: its folder, its output and its random state."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    import nest

    os.chdir(script.parent)
    sys.path[0], sys.argv[:] = str(script.parent), [script.name]
    random.seed(1)
    np.random.seed(1)
    recorders = Recorders(nest) if keep_events else None
    outcome, detail = _outcome(script)
    if recorders and outcome == "ran":
        recorders.read()
    report.write_bytes(pickle.dumps((outcome, detail, recorders.held if recorders else [])))


if __name__ == "__main__":
    probe(Path(sys.argv[1]), Path(sys.argv[2]), keep_events=True)
