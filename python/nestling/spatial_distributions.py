"""NEST's distance-dependent profiles, which nestling lacks."""

from ._missing import module_getattr

__getattr__ = module_getattr(__name__, "spatial networks", ("exponential", "gabor", "gamma", "gaussian", "gaussian2D"))
