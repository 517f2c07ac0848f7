"""nestling simulates spiking networks, with the API of PyNEST 3.

    import nestling as nest

    cells = nest.Create("iaf_psc_delta", 100, {"I_e": 400.0})
    spikes = nest.Create("spike_recorder")
    nest.Connect(cells, spikes)
    nest.Simulate(1000.0)
    spikes.events["times"]

`nest.node_models`, `nest.synapse_models` and `nest.connection_rules` list what there is, `nest.help("iaf_psc_delta")`
shows a model's keys, and `nest.kernel_status` holds all settings. Units are ms, mV, pA, pF and nS.
"""

import sys as _sys
import typing as _typing

from . import NESTErrors as NESTErrors
from . import logic as logic
from . import math as math
from . import random as random
from ._checkpoint import LoadCheckpoint as LoadCheckpoint
from ._checkpoint import SaveCheckpoint as SaveCheckpoint
from ._connect import CollocatedSynapses as CollocatedSynapses
from ._connect import Connect as Connect
from ._connect import Disconnect as Disconnect
from ._connect import GetConnections as GetConnections
from ._console import VerbosityLevel as VerbosityLevel
from ._create import Create as Create
from ._create import GetNodes as GetNodes
from ._create import PrintNodes as PrintNodes
from ._info import get_verbosity as get_verbosity
from ._info import help as help
from ._info import message as message
from ._info import set_verbosity as set_verbosity
from ._kernel_status import GetKernelStatus as GetKernelStatus
from ._kernel_status import SetKernelStatus as SetKernelStatus
from ._kernel_status import get as get
from ._kernel_status import set as set
from ._missing import *
from ._models import ConnectionRules as ConnectionRules
from ._models import CopyModel as CopyModel
from ._models import GetDefaults as GetDefaults
from ._models import Install as Install
from ._models import Models as Models
from ._models import SetDefaults as SetDefaults
from ._module import NestModule as NestModule
from ._mpi import join_launched_job as _join_launched_job
from ._mpi import set_communicator as set_communicator
from ._neo import to_neo as to_neo
from ._node_collection import NodeCollection as NodeCollection
from ._output import serialize_data as serialize_data
from ._output import to_json as to_json
from ._parallel import GetLocalNodeCollection as GetLocalNodeCollection
from ._parallel import GetLocalVPs as GetLocalVPs
from ._parallel import NumProcesses as NumProcesses
from ._parallel import Rank as Rank
from ._parallel import SyncProcesses as SyncProcesses
from ._parameter import CreateParameter as CreateParameter
from ._parameter import Parameter as Parameter
from ._simulation import Cleanup as Cleanup
from ._simulation import Prepare as Prepare
from ._simulation import ResetKernel as ResetKernel
from ._simulation import ResetNetwork as ResetNetwork
from ._simulation import Run as Run
from ._simulation import RunManager as RunManager
from ._simulation import Simulate as Simulate
from ._status import GetStatus as GetStatus
from ._status import SetStatus as SetStatus
from ._synapse_collection import SynapseCollection as SynapseCollection

if _typing.TYPE_CHECKING:
    from . import nodes as nodes
    from . import raster_plot as raster_plot
    from . import voltage_trace as voltage_trace
    from ._attributes import *

NESTError = NESTErrors.KernelException
#: Free for a script's own use.
userdict: dict[_typing.Any, _typing.Any] = {}
__version__: str = GetKernelStatus("build_info")["version"]

_join_launched_job()
_sys.modules[__name__].__class__ = NestModule
