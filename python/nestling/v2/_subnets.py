"""Subnets, of which there is only the root: node 0, which holds all others."""

from collections.abc import Mapping
from typing import Any

from .._create import PrintNodes
from .._kernel import kernel
from .._missing import _function, lacks
from ._status import GetStatus
from ._types import DictError, require_sequence, to_nodes

BeginSubnet = _function("BeginSubnet", "subnets")
EndSubnet = _function("EndSubnet", "subnets")
GetNetwork = _function("GetNetwork", "subnets")
LayoutNetwork = _function("LayoutNetwork", "subnets")


def _require_root(call: str, subnets: Any) -> None:
    require_sequence(call, subnets)
    if any(subnet != 0 for subnet in subnets):
        raise lacks("subnets", f"{call} of a node other than the root, 0")


def CurrentSubnet() -> tuple[int]:
    """Return the root, `(0,)`."""
    return (0,)


def ChangeSubnet(subnet: Any) -> None:
    """Accepts only the root, `(0,)`."""
    _require_root("ChangeSubnet", subnet)


def GetLID(gid: Any) -> int:
    """Return the position of one node in the root, which is its id."""
    ids = to_nodes("GetLID", gid).tolist()
    if len(ids) != 1:
        raise TypeError(f"GetLID takes a list of one id, got {len(ids)}")
    return ids[0]


def _has(id: int, properties: Mapping[str, Any]) -> bool:
    try:
        return all(GetStatus([id], key)[0] == value for key, value in properties.items())
    except DictError:
        return False


def GetLeaves(
    subnets: Any, properties: Mapping[str, Any] | None = None, local_only: bool = False
) -> tuple[tuple[int, ...], ...]:
    """For `(0,)`, return a tuple that holds the tuple of all nodes whose status has these values."""
    _require_root("GetLeaves", subnets)
    wanted = {**({"local": True} if local_only else {}), **(properties or {})}
    return (tuple(id for id in range(1, kernel.size() + 1) if _has(id, wanted)),) * len(subnets)


GetNodes = GetChildren = GetLeaves


def PrintNetwork(depth: int = 1, subnet: Any = None) -> None:
    """Print each range of ids with its model."""
    _require_root("PrintNetwork", subnet or (0,))
    PrintNodes()
