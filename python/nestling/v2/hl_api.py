"""All functions of NEST 2's API."""

from .._info import get_verbosity, set_verbosity
from .._missing import (
    DisableStructuralPlasticity,
    EnableStructuralPlasticity,
    SetAcceptableLatency,
    SetMaxBuffered,
    _function,
)
from .._models import ConnectionRules, Install
from .._parallel import NumProcesses, Rank, SyncProcesses
from .._simulation import ResetKernel
from ._connect import Connect, Disconnect, DisconnectOneToOne, OneToOneConnect
from ._connection_ids import FindConnections, GetConnections
from ._info import help, message, sysinfo, version
from ._kernel_status import GetKernelStatus, SetKernelStatus
from ._models import CopyModel, Create, GetDefaults, Models, SetDefaults
from ._older_connect import (
    ConvergentConnect,
    DataConnect,
    DivergentConnect,
    RandomConvergentConnect,
    RandomDivergentConnect,
)
from ._simulation import Cleanup, Prepare, ResetNetwork, Run, RunManager, Simulate
from ._status import GetStatus, SetStatus
from ._subnets import (
    BeginSubnet,
    ChangeSubnet,
    CurrentSubnet,
    EndSubnet,
    GetChildren,
    GetLeaves,
    GetLID,
    GetNetwork,
    GetNodes,
    LayoutNetwork,
    PrintNetwork,
)
from .ll_api import sli_func, sli_pop, sli_push, sli_run, spp, sps, sr
from .pynestkernel import NESTError, NESTErrors, SLILiteral

__all__ = [
    "BeginSubnet",
    "CGConnect",
    "ChangeSubnet",
    "Cleanup",
    "Connect",
    "ConnectionRules",
    "ConvergentConnect",
    "CopyModel",
    "Create",
    "CurrentSubnet",
    "DataConnect",
    "DisableStructuralPlasticity",
    "Disconnect",
    "DisconnectOneToOne",
    "DivergentConnect",
    "EnableStructuralPlasticity",
    "EndSubnet",
    "FindConnections",
    "GetChildren",
    "GetConnections",
    "GetDefaults",
    "GetKernelStatus",
    "GetLID",
    "GetLeaves",
    "GetNetwork",
    "GetNodes",
    "GetStatus",
    "GetStructuralPlasticityStatus",
    "Install",
    "LayoutNetwork",
    "Models",
    "NESTError",
    "NESTErrors",
    "NumProcesses",
    "OneToOneConnect",
    "Prepare",
    "PrintNetwork",
    "RandomConvergentConnect",
    "RandomDivergentConnect",
    "Rank",
    "ResetKernel",
    "ResetNetwork",
    "Run",
    "RunManager",
    "SLILiteral",
    "SetAcceptableLatency",
    "SetDefaults",
    "SetKernelStatus",
    "SetMaxBuffered",
    "SetStatus",
    "SetStructuralPlasticityStatus",
    "Simulate",
    "SyncProcesses",
    "get_verbosity",
    "help",
    "message",
    "set_verbosity",
    "sli_func",
    "sli_pop",
    "sli_push",
    "sli_run",
    "spp",
    "sps",
    "sr",
    "sysinfo",
    "version",
]

CGConnect = _function("CGConnect", "the connection generator interface")
GetStructuralPlasticityStatus = _function("GetStructuralPlasticityStatus", "structural plasticity")
SetStructuralPlasticityStatus = _function("SetStructuralPlasticityStatus", "structural plasticity")
