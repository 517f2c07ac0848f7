"""The API of PyNEST 2.10 to 2.20, as an adapter over nestling's own.

    import nestling.v2 as nest

    cells = nest.Create("iaf_neuron", 100, {"I_e": 400.0})
    detector = nest.Create("spike_detector")
    nest.Connect(cells, detector)
    nest.Simulate(1000.0)
    nest.GetStatus(detector, "events")[0]["times"]

`nestling --api 2 script.py` makes `import nest` give this package.
"""

import importlib as _importlib
import types as _types_module

from . import hl_api as hl_api
from . import ll_api as ll_api
from . import pynestkernel as pynestkernel
from .hl_api import *

kernel = pynestkernel


def __getattr__(name: str) -> _types_module.ModuleType:
    if name in ("raster_plot", "topology", "visualization", "voltage_trace"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r}, the API of NEST 2, has no attribute {name!r}")
