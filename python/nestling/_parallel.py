"""What a script needs to know about MPI ranks."""

from ._kernel import kernel
from ._node_collection import NodeCollection


def Rank() -> int:
    """Return the MPI rank of this process; 0 without MPI."""
    return int(kernel.get_kernel_value("mpi_rank"))


def NumProcesses() -> int:
    """Return the number of MPI ranks; 1 without MPI."""
    return int(kernel.get_kernel_value("num_processes"))


def SyncProcesses() -> None:
    """Wait until every rank has called this."""
    kernel.synchronize("in SyncProcesses")


def GetLocalVPs() -> range:
    """Return the numbers of this rank's threads among those of all ranks."""
    return range(Rank(), kernel.get_kernel_value("total_num_virtual_procs"), NumProcesses())


def GetLocalNodeCollection(nc: NodeCollection) -> NodeCollection:
    """Return those of the nodes that this rank holds."""
    if not isinstance(nc, NodeCollection):
        raise TypeError(f"GetLocalNodeCollection takes a NodeCollection, got {type(nc).__name__}")
    return nc[kernel.get_nodes(nc, "local")] if nc else nc
