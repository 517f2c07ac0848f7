"""NEST's node positions, which nestling lacks."""

from ._missing import module_getattr

__getattr__ = module_getattr(
    __name__, "spatial networks", ("distance", "free", "grid", "pos", "source_pos", "target_pos")
)
