"""NEST's drawings of a network's graph, which nestling lacks."""

from ._missing import module_getattr

__getattr__ = module_getattr(__name__, "Graphviz drawings of networks", ("plot_network",))
