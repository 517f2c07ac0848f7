"""Plots of what a voltmeter has recorded. Needs Matplotlib."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._recorded import rows_by_sender
from ..NESTErrors import KernelException
from ..voltage_trace import _plot, from_file
from ._plots import recorded, show
from ._status import GetStatus

__all__ = ["from_device", "from_file", "show"]


def from_device(
    detec: Any,
    neurons: Iterable[int] | None = None,
    title: str | None = None,
    grayscale: bool = False,
    timeunit: str = "ms",
) -> list[Any]:
    """Plot the `V_m` that a voltmeter or multimeter has recorded, into the current axes.

    `neurons` chooses among the recorded ids, and `timeunit` is "ms" or "s". Returns a list of lines for each neuron.
    """
    recorder, events = recorded("voltage_trace", detec)
    if "V_m" not in events:
        raise KernelException(f"voltage_trace needs a voltmeter or a multimeter of V_m, got a {recorder.model}")
    times, xlabel = events.get("times"), "Time (ms)"
    if times is None:
        xlabel = "Sample"
    elif GetStatus(detec, "time_in_steps")[0]:
        xlabel = "Steps"
    elif timeunit == "s":
        times, xlabel = times / 1000.0, "Time (s)"
    rows = rows_by_sender(events.get("senders", np.zeros(len(events["V_m"]))))
    if neurons is not None:
        rows = {neuron: rows[neuron] for neuron in neurons}
    return _plot(rows, times, events["V_m"], xlabel, title or "Membrane potential", grayscale)
