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
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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


class Bench:
    def __init__(self, repeats: int, peer_repeats: int) -> None:
        self.repeats = repeats
        self.peer_repeats = peer_repeats
        self.results: dict[tuple[str, ...], Result] = {}

    def median(self, python: str, script: str, arguments: Sequence[object], repeats: int) -> Result:
        """The median of each number that the script prints. A command that comes up again is not run again."""
        command = (python, str(HERE / script), *map(str, arguments))
        if command not in self.results:
            runs = [json.loads(subprocess.check_output(command, text=True).splitlines()[-1]) for _ in range(repeats)]
            numbers = [key for key, value in runs[0].items() if isinstance(value, int | float)]
            self.results[command] = runs[0] | {key: statistics.median(run[key] for run in runs) for key in numbers}
        return self.results[command]

    def nestling(self, script: str, *arguments: object) -> Result:
        return self.median(sys.executable, script, [*arguments, "--simulator", "nestling"], self.repeats)

    def peer(self, variable: str, script: str, *arguments: object) -> Result:
        if variable not in os.environ:
            sys.exit(f"{variable} is not set; `make bench` sets it")
        return self.median(os.environ[variable], script, arguments, self.peer_repeats)

    def nest(self, script: str, *arguments: object) -> Result:
        return self.peer("NESTLING_NEST_PYTHON", script, *arguments)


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
    for name, (arguments, own) in WORKLOADS.items():
        if args.only and arguments[0] not in args.only:
            continue
        for threads in args.threads:
            theirs = bench.nest("workloads.py", *arguments, "--threads", threads)
            ours = bench.nestling("workloads.py", *arguments, *own, "--threads", threads)
            ratios = (compared(theirs, ours, key) for key in ("simulate_s", "build_s", "peak_mb"))
            print_row(name, threads, *ratios, f"{theirs['rate_hz']:.2f} / {ours['rate_hz']:.2f}")
            speedups.setdefault(name, {})[threads] = theirs["simulate_s"] / ours["simulate_s"]
    if not args.only:
        # In a process of its own: a child's peak memory starts at its parent's, which Matplotlib would raise.
        subprocess.run([sys.executable, HERE / "chart.py", json.dumps(speedups), args.chart], check=True)


def brian(bench: Bench, args: argparse.Namespace) -> None:
    print_heading("Brian 2 standalone / nestling", "Workload", "Threads", "Simulate, s", "Rate, Hz")
    for threads in args.threads:
        theirs = bench.peer("NESTLING_BRIAN_PYTHON", "brunel_brian2.py", "--threads", threads)
        ours = bench.nestling("workloads.py", "brunel", "--threads", threads)
        rates = f"{theirs['rate_hz']:.2f} / {ours['rate_hz']:.2f}"
        print_row("brunel", threads, compared(theirs, ours, "simulate_s"), rates)


def habits(bench: Bench, args: argparse.Namespace) -> None:
    print_heading("NEST / nestling, one thread", "Script", "Seconds")
    for name, habit in HABITS.items():
        if not args.only or name in args.only:
            theirs, ours = bench.nest("habits.py", name), bench.nestling("habits.py", name)
            print_row(habit.__doc__, compared(theirs, ours, "seconds"))


def scaling(bench: Bench, _: argparse.Namespace) -> None:
    counts = (1, 2, 16)
    print_heading("nestling: seconds to simulate, by threads", "Workload", *map(str, counts))
    for name in ("brunel", "microcircuit at 0.2", "closed_loop"):
        runs = (bench.nestling("workloads.py", *WORKLOADS[name][0], "--threads", threads) for threads in counts)
        print_row(name, *(f"{run['simulate_s']:.3g}" for run in runs))

    print_heading("nestling: brunel by size, one thread", "Neurons", "Peak bytes a synapse", "ns a synaptic event")
    for size in ([], ["--scale", "10"]):
        run = bench.nestling("workloads.py", "brunel", *size, "--threads", 1)
        print_row(f"{run['neurons']:,}", f"{bytes_per_synapse(run):.1f}", f"{ns_per_event(run):.2f}")


def ranks(bench: Bench, _: argparse.Namespace) -> None:
    arguments = WORKLOADS["microcircuit at 0.2"][0]
    print_heading("nestling: microcircuit at 0.2, one thread a rank", "Ranks", "Simulate, s", "Peak memory a rank, MB")
    command = ["mpirun", "-n", "2", sys.executable, str(HERE / "workloads.py"), *arguments, "--simulator", "nestling"]
    outputs = [
        subprocess.check_output(command, text=True, env=os.environ | ON_THIS_MACHINE) for _ in range(bench.repeats)
    ]
    jobs = [[json.loads(text) for text in re.findall(r"\{.*?\}", output)] for output in outputs]
    two = {key: statistics.median(max(rank[key] for rank in job) for job in jobs) for key in ("simulate_s", "peak_mb")}
    for count, run in ((1, bench.nestling("workloads.py", *arguments, "--threads", 1)), (2, two)):
        print_row(count, f"{run['simulate_s']:.3g}", run["peak_mb"])


def shards(bench: Bench, _: argparse.Namespace) -> None:
    """A large job cuts each source's synapses into many short rows. Many threads do the same to a small network."""
    columns = ("Shards", "Synapses of a source on a shard", "Peak bytes a synapse", "Core ns a synaptic event")
    print_heading("nestling: microcircuit at 0.2, by number of shards", *columns)
    for count in (1, 64, 1024):
        run = bench.nestling("workloads.py", *WORKLOADS["microcircuit at 0.2"][0], "--ms", 200, "--threads", count)
        cores = min(count, len(os.sched_getaffinity(0)))
        row_length = run["synapses"] / run["neurons"] / count
        print_row(count, f"{row_length:,.1f}", f"{bytes_per_synapse(run):.1f}", f"{ns_per_event(run) * cores:.1f}")


def full(bench: Bench, _: argparse.Namespace) -> None:
    columns = ("Seed", "Build, s", "Wall s a model s", "Peak memory, MB", "Rates from 200 to 1,200 ms, Hz")
    print_heading("nestling: the full microcircuit, two threads", *columns)
    for seed in range(1, 4):
        arguments = ["microcircuit", "--ms", 1190, "--threads", 2, "--seed", seed, "--simulator", "nestling"]
        run = bench.median(sys.executable, "workloads.py", arguments, repeats=1)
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
