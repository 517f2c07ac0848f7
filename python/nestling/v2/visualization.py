"""NEST 2's drawings of networks, which nestling lacks."""

from .._missing import module_getattr

__getattr__ = module_getattr(__name__, "drawings of networks", ("plot_network",))
