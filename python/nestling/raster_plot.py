"""Raster plots of spikes, with the population rate below. Needs Matplotlib."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ._kernel import kernel
from ._node_collection import NodeCollection
from ._recorded import recorded_events, recorder_type
from ._recording_files import Paths, read_table

__all__ = ["extract_events", "from_data", "from_device", "from_file", "from_file_numpy", "from_file_pandas"]


def extract_events(data: Any, time: Sequence[float] | None = None, sel: Collection[int] | None = None) -> np.ndarray:
    """Return those rows (sender, time) of `data` that lie in `time`, `[stop]` or `[start, stop]`, and are of `sel`."""
    rows = np.asarray(data)
    if not rows.size:
        return rows
    start, stop = 0.0, np.inf
    if time is not None and len(time):
        start, stop = (time[0] if len(time) > 1 else 0.0), time[-1]
    keep = (rows[:, 1] >= start) & (rows[:, 1] < stop)
    if sel is not None and len(sel):
        keep &= np.isin(rows[:, 0], sel.tolist() if isinstance(sel, NodeCollection) else list(sel))
    return np.asarray(rows[keep])


def from_data(data: Any, sel: Collection[int] | None = None, **kwargs: Any) -> list[Any]:
    """Plot rows of (sender, time). The raster shows the senders in `sel`; the rate is that of all.

    The options are `hist=True`, `hist_binwidth=5.0`, `grayscale=False`, `title` and `xlabel`. Returns the raster's
    lines, in a new figure.
    """
    rows = np.asarray(data)
    if not len(rows):
        raise ValueError("No data to plot.")
    return _plot(rows, extract_events(rows, sel=sel), **kwargs)


def from_file(fname: Paths, **kwargs: Any) -> list[Any]:
    """Plot one or several files of a spike_recorder, with the options of `from_data`."""
    names, rows = read_table(fname)
    if "time_step" in names:
        kwargs.setdefault("xlabel", "Steps")
    return from_data(rows, **kwargs)


from_file_numpy = from_file_pandas = from_file


def from_device(detec: NodeCollection, **kwargs: Any) -> list[Any]:
    """Plot what a spike_recorder has recorded, with the options of `from_data`."""
    if recorder_type(detec) != "spike_recorder":
        raise TypeError(f"raster_plot needs a spike_recorder, got a {detec.model}")
    events = recorded_events(detec)
    if not len(events["times"]):
        raise ValueError("No events recorded by the spike_recorder.")
    kwargs.setdefault("title", f"Raster plot from device '{detec.global_id}'")
    if detec.time_in_steps:
        kwargs.setdefault("xlabel", "Steps")
        kwargs["ms_per_unit"] = kernel.get_kernel_value("resolution")
    return from_data(np.column_stack((events["senders"], events["times"])), **kwargs)


def _plot(
    spikes: np.ndarray,
    shown: np.ndarray,
    hist: bool = True,
    hist_binwidth: float = 5.0,
    grayscale: bool = False,
    title: str | None = None,
    xlabel: str | None = None,
    ms_per_unit: float = 1.0,
) -> list[Any]:
    import matplotlib.pyplot as plt
    from matplotlib.ticker import MaxNLocator

    if not hist_binwidth > 0:
        raise ValueError(f"hist_binwidth must be positive, got {hist_binwidth}")
    figure = plt.figure()
    if hist:
        raster, bottom = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (3.5, 1), "hspace": 0.08})
        senders, times = spikes[:, 0], spikes[:, 1]
        counts = np.bincount(((times - times.min()) // hist_binwidth).astype(int))
        rates = 1000.0 * counts / (hist_binwidth * ms_per_unit * len(np.unique(senders)))
        left_edges = times.min() + hist_binwidth * np.arange(len(counts))
        bottom.bar(left_edges, rates, hist_binwidth, align="edge", color="gray" if grayscale else "C0")
        bottom.set_ylabel("Rate (spks/s)")
    else:
        raster = bottom = figure.subplots()
    size = 6.0 if len(shown) < 500 else 2.0
    lines: list[Any] = raster.plot(shown[:, 1], shown[:, 0], ".", color="k" if grayscale else "C0", markersize=size)
    raster.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    raster.set(ylabel="Neuron ID", title="Raster plot" if title is None else title)
    bottom.set_xlabel("Time (ms)" if xlabel is None else xlabel)
    plt.sca(raster)
    return lines
