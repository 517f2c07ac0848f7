"""Runs the benchmarks on nestling and its peers in turn, and prints tables of medians and ratios.

NESTLING_NEST_PYTHON names a Python that has NEST, and NESTLING_BRIAN_PYTHON one that has Brian 2.
`make bench` sets both. Run nothing else meanwhile.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from habits import HABITS

HERE = Path(__file__).parent
Result = dict[str, Any]

# Each has its arguments, and those that only nestling gets.
WORKLOADS: dict[str, tuple[list[str], list[str]]] = {
    "brunel": (["brunel"], []),
    "adex": (["adex"], []),
    "adex, simd solver": (["adex"], ["--ode-solver", "simd"]),
    "escape": (["escape"], []),
    "tsodyks": (["tsodyks"], []),
    "plastic": (["plastic"], []),
    "microcircuit at 0.2": (["microcircuit", "--scale", "0.2"], []),
    "closed_loop": (["closed_loop"], []),
}

# Open MPI then uses shared memory and the loopback only, for any user.
ON_THIS_MACHINE = {
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


class Job(NamedTuple):
    command: tuple[str, ...]
    repeats: int

    def run(self) -> Result:
        """What the script prints. Of several ranks, the slowest and largest count."""
        output = subprocess.check_output(self.command, text=True, env=os.environ | ON_THIS_MACHINE)
        return combined([json.loads(text) for text in re.findall(r'\{".*?\}', output)], max)


def combined(results: list[Result], combine: Callable[[list[float]], float]) -> Result:
    numbers = [key for key, value in results[0].items() if isinstance(value, int | float)]
    return results[0] | {key: combine([result[key] for result in results]) for key in numbers}


def medians(jobs: Iterable[Job]) -> dict[Job, Result]:
    """Runs the jobs in turn, round after round, so that a machine whose speed drifts treats them alike."""
    results: dict[Job, list[Result]] = {job: [] for job in jobs}
    turns = [((repeat + 0.5) / job.repeats, job) for job in results for repeat in range(job.repeats)]
    for _, job in sorted(turns, key=lambda turn: turn[0]):
        results[job].append(job.run())
    return {job: combined(runs, statistics.median) for job, runs in results.items()}


class Bench(NamedTuple):
    repeats: int
    peer_repeats: int

    def nestling(self, script: str, *arguments: object) -> Job:
        return Job((sys.executable, str(HERE / script), *map(str, arguments), "--simulator", "nestling"), self.repeats)

    def peer(self, variable: str, script: str, *arguments: object) -> Job:
        if variable not in os.environ:
            sys.exit(f"{variable} is not set; `make bench` sets it")
        return Job((os.environ[variable], str(HERE / script), *map(str, arguments)), self.peer_repeats)

    def nest(self, script: str, *arguments: object) -> Job:
        return self.peer("NESTLING_NEST_PYTHON", script, *arguments)


def side_by_side(*jobs: Job) -> list[Result]:
    results = medians(jobs)
    return [results[job] for job in jobs]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print("|" + "---|" * len(columns))


def compared(theirs: Result, ours: Result, key: str) -> str:
    figures = (f"{value:,.0f}" if value >= 100 else f"{value:.3g}" for value in (theirs[key], ours[key]))
    return f"{' / '.join(figures)} = **{theirs[key] / ours[key]:.1f}×**"


def bytes_per_synapse(run: Result) -> float:
    return float(run["peak_mb"] * 2**20 / run["synapses"])


def ns_per_event(run: Result) -> float:
    events = run["synapses"] * run["rate_hz"] * run["ms"] / 1000
    return float(run["simulate_s"] / events * 1e9)


def workloads(bench: Bench, args: argparse.Namespace) -> None:
    print_heading("NEST / nestling", "Workload", "Threads", "Simulate, s", "Build, s", "Peak memory, MB", "Rate, Hz")
    speedups: dict[str, dict[int, float]] = {}
    for network, variants in groupby(WORKLOADS.items(), key=lambda item: item[1][0][0]):
        if args.only and network not in args.only:
            continue
        pairs = {
            (name, threads): (
                bench.nest("workloads.py", *arguments, "--threads", threads),
                bench.nestling("workloads.py", *arguments, *own, "--threads", threads),
            )
            for name, (arguments, own) in variants
            for threads in args.threads
        }
        results = medians(job for pair in pairs.values() for job in pair)
        for (name, threads), pair in pairs.items():
            theirs, ours = (results[job] for job in pair)
            ratios = (compared(theirs, ours, key) for key in ("simulate_s", "build_s", "peak_mb"))
            print_row(name, threads, *ratios, f"{theirs['rate_hz']:.2f} / {ours['rate_hz']:.2f}")
            speedups.setdefault(name, {})[threads] = theirs["simulate_s"] / ours["simulate_s"]
    if not args.only:
        # In a process of its own: a child's peak memory starts at its parent's, which Matplotlib would raise.
        subprocess.run([sys.executable, HERE / "chart.py", json.dumps(speedups), args.chart], check=True)


def brian(bench: Bench, args: argparse.Namespace) -> None:
    print_heading("Brian 2 standalone / nestling", "Workload", "Threads", "Simulate, s", "Rate, Hz")
    for threads in args.threads:
        theirs, ours = side_by_side(
            bench.peer("NESTLING_BRIAN_PYTHON", "brunel_brian2.py", "--threads", threads),
            bench.nestling("workloads.py", "brunel", "--threads", threads),
        )
        rates = f"{theirs['rate_hz']:.2f} / {ours['rate_hz']:.2f}"
        print_row("brunel", threads, compared(theirs, ours, "simulate_s"), rates)


def habits(bench: Bench, args: argparse.Namespace) -> None:
    print_heading("NEST / nestling, one thread", "Script", "Seconds")
    for name, habit in HABITS.items():
        if not args.only or name in args.only:
            theirs, ours = side_by_side(bench.nest("habits.py", name), bench.nestling("habits.py", name))
            print_row(habit.__doc__, compared(theirs, ours, "seconds"))


def scaling(bench: Bench, _: argparse.Namespace) -> None:
    counts = (1, 2, 16)
    print_heading("nestling: seconds to simulate, by threads", "Workload", *map(str, counts))
    for name in ("brunel", "microcircuit at 0.2", "closed_loop"):
        runs = side_by_side(*(bench.nestling("workloads.py", *WORKLOADS[name][0], "--threads", n) for n in counts))
        print_row(name, *(f"{run['simulate_s']:.3g}" for run in runs))

    print_heading("nestling: brunel by size, one thread", "Neurons", "Peak bytes a synapse", "ns a synaptic event")
    for run in side_by_side(*(bench.nestling("workloads.py", "brunel", "--scale", scale) for scale in (1, 10))):
        print_row(f"{run['neurons']:,}", f"{bytes_per_synapse(run):.1f}", f"{ns_per_event(run):.2f}")


def ranks(bench: Bench, _: argparse.Namespace) -> None:
    arguments = WORKLOADS["microcircuit at 0.2"][0]
    print_heading("nestling: microcircuit at 0.2, one thread a rank", "Ranks", "Simulate, s", "Peak memory a rank, MB")
    one = bench.nestling("workloads.py", *arguments)
    two = one._replace(command=("mpirun", "-n", "2", *one.command))
    for count, run in enumerate(side_by_side(one, two), start=1):
        print_row(count, f"{run['simulate_s']:.3g}", run["peak_mb"])


def shards(bench: Bench, _: argparse.Namespace) -> None:
    """A large job cuts each source's synapses into many short rows. Many threads do the same to a small network."""
    columns = ("Shards", "Synapses of a source on a shard", "Peak bytes a synapse", "Core ns a synaptic event")
    print_heading("nestling: microcircuit at 0.2, by number of shards", *columns)
    counts, arguments = (1, 64, 1024), [*WORKLOADS["microcircuit at 0.2"][0], "--ms", "200"]
    runs = side_by_side(*(bench.nestling("workloads.py", *arguments, "--threads", count) for count in counts))
    for count, run in zip(counts, runs, strict=True):
        cores = min(count, len(os.sched_getaffinity(0)))
        row_length = run["synapses"] / run["neurons"] / count
        print_row(count, f"{row_length:,.1f}", f"{bytes_per_synapse(run):.1f}", f"{ns_per_event(run) * cores:.1f}")


def full(bench: Bench, _: argparse.Namespace) -> None:
    columns = ("Seed", "Build, s", "Wall s a model s", "Peak memory, MB", "Rates from 200 to 1,200 ms, Hz")
    print_heading("nestling: the full microcircuit, two threads", *columns)
    for seed in range(1, 4):
        run = bench.nestling("workloads.py", "microcircuit", "--ms", 1190, "--threads", 2, "--seed", seed).run()
        rates = ", ".join(f"{rate:.2f}" for rate in run["layer_rates_hz"])
        print_row(seed, f"{run['build_s']:.1f}", f"{run['simulate_s'] / 1.19:.2f}", f"{run['peak_mb']:,}", rates)


def main() -> None:
    parts = {part.__name__: part for part in (workloads, brian, habits, scaling, ranks, shards, full)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--only", nargs="+", metavar="NAME", help="just these workloads or habits; draws no chart")
    parser.add_argument("--threads", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--repeats", type=int, default=3, help="runs of nestling for each median")
    parser.add_argument("--peer-repeats", type=int, default=3, help="runs of NEST or Brian 2 for each median")
    parser.add_argument("--chart", type=Path, default=HERE.parent / "docs" / "speed.svg")
    args = parser.parse_args()
    bench = Bench(args.repeats, args.peer_repeats)
    for name in args.parts:
        parts[name](bench, args)


if __name__ == "__main__":
    main()
