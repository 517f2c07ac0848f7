"""Runs the examples in NEST's wheel on nestling, unchanged. NESTLING_NEST_PYTHON names a Python that has the wheel.

The exit status is 1 if an example failed or, with --compare, if its recorders differ from NEST's.
"""

import argparse
import ast
import collections
import contextlib
import importlib
import multiprocessing
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from example_probe import Events, probe

import _nestling_alias

RANDOM_NAME = re.compile(
    r"random|\w*(poisson|noise|mip|pulsepacket)_generator|(pp|gif)_psc_\w+|(quantal_stp|bernoulli)_synapse"
    r"|fixed_(indegree|outdegree|total_number)|\w*pairwise_\w+"
)
REASONS_TO_SKIP = {
    "downloads data": r"(import|from) (requests|urllib)\b",
    "needs arguments": r"len\(sys\.argv\)",
    "needs MUSIC or libneurosim, which NEST's wheel lacks too": r'"music_\w+_proxy"|"have_libneurosim"',
}


class Result(NamedTuple):
    outcome: str
    detail: str = ""
    recorders: tuple[Events, ...] = ()


def find_examples(python: str) -> Path:
    code = "import importlib.util; print(importlib.util.find_spec('nest').origin)"
    origin = subprocess.run([python, "-I", "-c", code], capture_output=True, text=True, check=True).stdout.strip()
    return Path(origin).parent / "doc" / "examples" / "pynest"


def is_library(script: Path) -> bool:
    """Whether the file only serves the scripts beside it."""
    if "__main__" in script.read_text():
        return False
    imported = re.compile(rf"^\s*(from|import) {re.escape(script.stem)}\b", re.MULTILINE)
    return any(imported.search(other.read_text()) for other in script.parent.glob("*.py"))


def is_random(script: Path) -> bool:
    sources = [script, *filter(is_library, script.parent.glob("*.py"))]
    nodes = (node for source in sources for node in ast.walk(ast.parse(source.read_text())))
    names = (getattr(node, "attr", getattr(node, "value", None)) for node in nodes)
    return any(isinstance(name, str) and RANDOM_NAME.fullmatch(name) for name in names)


def run_in_copy(script: Path, start: Callable[[Path, Path], None], limit: float) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        copy, report = Path(folder, "example"), Path(folder, "report")
        shutil.copytree(script.parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
        # Forking spares each example the import of matplotlib.
        process = multiprocessing.get_context("fork").Process(target=start, args=(copy / script.name, report))
        process.start()
        try:
            process.join(limit)
            status = process.exitcode
        finally:
            process.kill()
            process.join()
        if status is None:
            return Result("out of time", f"after {limit:g} s")
        if status != 0 or not report.exists():
            return Result("failed", f"the process ended with status {status}")
        return Result(*pickle.loads(report.read_bytes()))


def start_on_nest(script: Path, report: Path) -> None:
    python = os.environ["NESTLING_NEST_PYTHON"]
    os.execvp(python, [python, "-E", "-B", str(Path(__file__).with_name("example_probe.py")), str(script), str(report)])


def in_order(events: Events) -> Events:
    keys = [events[key] for key in ("weights", "targets", "senders", "times") if key in events]
    order = np.lexsort(keys) if keys else slice(None)
    return {key: column[order] for key, column in events.items()}


def exact_difference(ours: Events, theirs: Events) -> str | None:
    ours, theirs = in_order(ours), in_order(theirs)
    for key, column in theirs.items():
        if len(ours[key]) != len(column):
            return f"{len(ours[key])} events, NEST has {len(column)}"
        if key != "ports" and not np.allclose(ours[key], column, rtol=1e-9, atol=1e-6, equal_nan=True):
            return f"{key} is off by up to {np.abs(ours[key] - column).max():.3g}"
    return None


def statistical_difference(ours: Events, theirs: Events) -> str | None:
    """A coarse check, since one run gives no error bars for correlated activity."""
    count, expected = len(ours.get("times", ())), len(theirs.get("times", ()))
    if abs(count - expected) > 0.05 * expected + 4 * np.sqrt(count + expected):
        return f"{count} events, NEST has {expected}"
    for key in sorted(theirs.keys() - {"times", "senders", "targets", "ports", "receptors", "offsets"}):
        if count and expected and abs(ours[key].mean() - theirs[key].mean()) > 0.5 * theirs[key].std() + 1e-6:
            return f"{key} has the mean {ours[key].mean():.4g}, NEST has {theirs[key].mean():.4g}"
    return None


def compare(script: Path, ours: Result, theirs: Result) -> Result:
    if theirs.outcome != "ran":
        return Result("ran", f"not compared; NEST: {theirs.outcome} {theirs.detail}")
    if [sorted(events) for events in ours.recorders] != [sorted(events) for events in theirs.recorders]:
        return Result("differs", "other recorders, or other columns")
    if not any(theirs.recorders):
        return Result("ran", "not compared; nothing is recorded to memory")
    pairs = list(zip(ours.recorders, theirs.recorders, strict=True))
    checks = {"same numbers": exact_difference}
    if is_random(script):
        checks["same statistics"] = statistical_difference
    for verdict, check in checks.items():
        differences = [f"recorder {i}: {text}" for i, pair in enumerate(pairs, 1) if (text := check(*pair))]
        if not differences:
            return Result(verdict)
    return Result("differs", f"{differences[0]} ({len(differences)} of {len(pairs)} recorders differ)")


def try_example(script: Path, options: argparse.Namespace) -> Result:
    for reason, pattern in REASONS_TO_SKIP.items():
        if re.search(pattern, script.read_text()):
            return Result("skipped", reason)
    ours = run_in_copy(script, lambda copy, report: probe(copy, report, options.compare), options.time_limit)
    if options.compare and ours.outcome == "ran":
        return compare(script, ours, run_in_copy(script, start_on_nest, options.time_limit))
    return ours


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", help="run only the examples whose path matches one of these regexes")
    parser.add_argument("--compare", action="store_true", help="run NEST too, and compare what the recorders hold")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for one run (default: %(default)s)")
    options = parser.parse_args()
    try:
        folder = find_examples(os.environ["NESTLING_NEST_PYTHON"])
    except (KeyError, OSError, subprocess.CalledProcessError):
        parser.error("set NESTLING_NEST_PYTHON to a Python that has the nest-simulator wheel")
    names = [str(path.relative_to(folder)) for path in sorted(folder.rglob("*.py"))]
    names = [name for name in names if any(re.search(pattern, name) for pattern in options.patterns or [""])]
    if not names:
        parser.error(f"no such example in {folder}")

    os.environ.update(MPLBACKEND="Agg", PYNEST_QUIET="1")
    _nestling_alias.install()
    for module in ("nest", "matplotlib.pyplot", "scipy.special"):
        with contextlib.suppress(ModuleNotFoundError):
            importlib.import_module(module)

    counts: collections.Counter[str] = collections.Counter()
    for name in names:
        if is_library(folder / name):
            continue
        start = time.monotonic()
        outcome, detail, _ = try_example(folder / name, options)
        counts[outcome] += 1
        print(f"{outcome:16}{time.monotonic() - start:6.1f} s  {name}  {' '.join(detail.split())}".rstrip(), flush=True)
    print(", ".join(f"{outcome}: {count}" for outcome, count in counts.most_common()))
    return 1 if counts["failed"] or counts["differs"] else 0


if __name__ == "__main__":
    sys.exit(main())
