"""Raster plots of what a spike_detector has recorded. Needs Matplotlib."""

from typing import Any

import numpy as np

from .._kernel import kernel
from ..NESTErrors import KernelException
from ..raster_plot import extract_events, from_data, from_file, from_file_numpy, from_file_pandas
from ._plots import recorded, show
from ._status import GetStatus

__all__ = ["extract_events", "from_data", "from_device", "from_file", "from_file_numpy", "from_file_pandas", "show"]


def from_device(detec: Any, plot_lid: bool = False, **kwargs: Any) -> list[Any]:
    """Plot a spike_detector's events, with the options of `from_data`. Without subnets, `plot_lid` changes nothing."""
    recorder, events = recorded("raster_plot", detec)
    if recorder.options.record_from is not None:
        raise KernelException(f"raster_plot needs a spike_detector, got a {recorder.model}")
    if "senders" not in events or "times" not in events:
        raise KernelException("raster_plot needs a spike_detector with withgid and withtime")
    kwargs.setdefault("title", f"Raster plot from device '{recorder.id}'")
    if GetStatus(detec, "time_in_steps")[0]:
        kwargs.setdefault("xlabel", "Steps")
        kwargs["ms_per_unit"] = kernel.get_kernel_value("resolution")
    return from_data(np.column_stack((events["senders"], events["times"])), **kwargs)
