"""Plots of membrane potentials over time. Needs Matplotlib."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._node_collection import NodeCollection
from ._recorded import recorded_events, recorder_type, rows_by_sender
from ._recording_files import Paths, read_table

__all__ = ["from_device", "from_file"]


def from_device(
    detec: NodeCollection,
    neurons: Iterable[int] | NodeCollection | None = None,
    title: str | None = None,
    grayscale: bool = False,
    timeunit: str = "ms",
) -> list[Any]:
    """Plot the `V_m` that a voltmeter or multimeter has recorded, into the current axes.

    `neurons` chooses among the recorded ids, and `timeunit` is "ms" or "s". Returns a list of lines for each neuron.
    """
    if recorder_type(detec) not in ("voltmeter", "multimeter"):
        raise TypeError(f"voltage_trace needs a voltmeter or a multimeter, got a {detec.model}")
    if "V_m" not in detec.record_from:
        raise ValueError("voltage_trace needs a multimeter that records V_m")
    events = recorded_events(detec)
    if not len(events["times"]):
        raise ValueError("No events recorded.")
    times, xlabel = events["times"], "Time (ms)"
    if detec.time_in_steps:
        xlabel = "Steps"
    elif timeunit == "s":
        times, xlabel = times / 1000.0, "Time (s)"
    rows = rows_by_sender(events["senders"])
    if neurons is not None:
        chosen = neurons.tolist() if isinstance(neurons, NodeCollection) else neurons
        rows = {neuron: rows[neuron] for neuron in chosen}
    return _plot(rows, times, events["V_m"], xlabel, title or "Membrane potential", grayscale)


def from_file(fname: Paths, title: str | None = None, grayscale: bool = False) -> list[Any]:
    """Plot one or several files of a recorder, or plain ones of (V_m), (sender, V_m) or (sender, time, V_m)."""
    names, table = read_table(fname)
    columns = table.shape[1]
    if not len(table):
        raise ValueError("No events recorded.")
    if "V_m" not in names and (names or columns > 3):
        raise ValueError(f"{fname} has no column of V_m")
    rows = rows_by_sender(table[:, 0] if columns > 1 else np.ones(len(table)))
    xlabel = "Steps" if "time_step" in names else "Time (ms)" if columns > 2 else "Sample"
    potentials = table[:, names.index("V_m") if names else -1]
    title = title or f"Membrane potential from file '{fname}'"
    return _plot(rows, table[:, 1] if columns > 2 else None, potentials, xlabel, title, grayscale)


def _plot(
    rows: dict[int, np.ndarray],
    times: np.ndarray | None,
    potentials: np.ndarray,
    xlabel: str,
    title: str,
    grayscale: bool,
) -> list[Any]:
    import matplotlib.pyplot as plt

    axes = plt.gca()
    lines = [
        axes.plot(
            np.arange(len(own)) if times is None else times[own],
            potentials[own],
            color="k" if grayscale else None,
            label=f"Neuron {neuron}",
        )
        for neuron, own in rows.items()
    ]
    axes.set(xlabel=xlabel, ylabel="Membrane potential (mV)", title=title)
    axes.legend(loc="best")
    return lines
