"""Draws the README's chart of speed: python chart.py SPEEDUPS_AS_JSON PATH"""

import json
import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure


def draw_chart(speedups: dict[str, dict[str, float]], path: Path) -> None:
    """`speedups` has, for each workload and number of threads, NEST's time over nestling's."""
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    counts = list(next(iter(speedups.values())))
    height = 0.8 / len(counts)
    for place, threads in enumerate(counts):
        rows = [row - 0.4 + (place + 0.5) * height for row in range(len(speedups))]
        label = "1 thread each" if threads == "1" else f"{threads} threads each"
        bars = axes.barh(rows, [by_threads[threads] for by_threads in speedups.values()], height, label=label)
        axes.bar_label(bars, fmt="%.0f×", padding=2, fontsize=8)
    axes.set_yticks(range(len(speedups)), list(speedups))
    axes.invert_yaxis()
    axes.set_xlabel("Simulation speed, as a multiple of NEST 3.10's")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "nestling"}):
        figure.savefig(path, metadata={"Date": None})


if __name__ == "__main__":
    draw_chart(json.loads(sys.argv[1]), Path(sys.argv[2]))
