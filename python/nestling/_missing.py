"""The parts of NEST's API that nestling lacks. Each says so when it is used, which a typo would not."""

from collections.abc import Callable, Collection
from typing import Any, NoReturn

from . import NESTErrors
from ._nest2_hint import add_hint, attribute_hint

__all__ = [
    "Compartments",
    "CreateMask",
    "DisableStructuralPlasticity",
    "Displacement",
    "Distance",
    "DumpLayerConnections",
    "DumpLayerNodes",
    "EnableStructuralPlasticity",
    "FindCenterElement",
    "FindNearestElement",
    "GetPosition",
    "GetSourceNodes",
    "GetSourcePositions",
    "GetTargetNodes",
    "GetTargetPositions",
    "Mask",
    "PlotLayer",
    "PlotProbabilityParameter",
    "PlotSources",
    "PlotTargets",
    "Receptors",
    "SelectNodesByMask",
    "SetAcceptableLatency",
    "SetMaxBuffered",
    "SonataNetwork",
    "TripartiteConnect",
]


def lacks(feature: str, use: str) -> NESTErrors.NotImplemented:
    return NESTErrors.NotImplemented(f"{use}: NEST has {feature}, but nestling does not implement that")


def _function(name: str, feature: str) -> Callable[..., NoReturn]:
    def refuse(*args: Any, **kwargs: Any) -> NoReturn:
        raise lacks(feature, name)

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__doc__ = f"Raises NotImplemented: nestling lacks {feature}."
    return refuse


def _class(name: str, feature: str) -> type:
    refuse = _function(name, feature)
    return type(name, (), {"__init__": refuse, "__doc__": refuse.__doc__})


def module_getattr(module: str, feature: str, names: Collection[str]) -> Callable[[str], Any]:
    """A `__getattr__` for a module of NEST's that can be imported here, but not used."""

    def refuse(name: str) -> NoReturn:
        if name in names:
            error = lacks(feature, f"{module}.{name}")
            add_hint(error, is_old=bool(attribute_hint(name)))
            raise error
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return refuse


_SPATIAL = "spatial networks"
CreateMask = _function("CreateMask", _SPATIAL)
Displacement = _function("Displacement", _SPATIAL)
Distance = _function("Distance", _SPATIAL)
DumpLayerConnections = _function("DumpLayerConnections", _SPATIAL)
DumpLayerNodes = _function("DumpLayerNodes", _SPATIAL)
FindCenterElement = _function("FindCenterElement", _SPATIAL)
FindNearestElement = _function("FindNearestElement", _SPATIAL)
GetPosition = _function("GetPosition", _SPATIAL)
GetSourceNodes = _function("GetSourceNodes", _SPATIAL)
GetSourcePositions = _function("GetSourcePositions", _SPATIAL)
GetTargetNodes = _function("GetTargetNodes", _SPATIAL)
GetTargetPositions = _function("GetTargetPositions", _SPATIAL)
PlotLayer = _function("PlotLayer", _SPATIAL)
PlotProbabilityParameter = _function("PlotProbabilityParameter", _SPATIAL)
PlotSources = _function("PlotSources", _SPATIAL)
PlotTargets = _function("PlotTargets", _SPATIAL)
SelectNodesByMask = _function("SelectNodesByMask", _SPATIAL)
Mask = _class("Mask", _SPATIAL)

Compartments = _class("Compartments", "multi-compartment neurons")
Receptors = _class("Receptors", "multi-compartment neurons")
SonataNetwork = _class("SonataNetwork", "SONATA networks")
TripartiteConnect = _function("TripartiteConnect", "tripartite connections")
EnableStructuralPlasticity = _function("EnableStructuralPlasticity", "structural plasticity")
SetAcceptableLatency = _function("SetAcceptableLatency", "a MUSIC interface")
SetMaxBuffered = _function("SetMaxBuffered", "a MUSIC interface")


def DisableStructuralPlasticity() -> None:
    """Do nothing: structural plasticity is always off in nestling."""
