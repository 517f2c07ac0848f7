"""Joins the MPI job that this process was started in, if any. Otherwise nothing of MPI is imported."""

import atexit
import os
import sys
from types import TracebackType
from typing import Any, NoReturn

from ._kernel import console, kernel
from .NESTErrors import KernelException

# Set by Open MPI; MPICH and Intel MPI; MVAPICH; and Slurm's srun (but not sbatch).
_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_OPT_OUT = "NESTLING_MPI"

_communicator: Any = None


def _launched_size() -> int | None:
    """How many processes a launcher started; None if it does not say."""
    for variable in _SIZE_VARIABLES:
        if os.environ.get(variable, "").isdecimal():
            return int(os.environ[variable])
    return None if "PMIX_RANK" in os.environ else 1


def _end_job() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    _communicator.Abort(1)
    os._exit(1)


def _end_job_on_errors() -> None:
    """Without this, a rank that fails or leaves early would wait in MPI_Finalize for ranks that wait for it."""
    owner, report = os.getpid(), sys.excepthook

    def report_and_end(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        try:
            print(f"nestling: rank {_communicator.rank} failed, which ends the job:", file=sys.stderr)
            report(kind, error, traceback)
        finally:
            if os.getpid() == owner:
                _end_job()

    def leave_together() -> None:
        from mpi4py import MPI

        if os.getpid() != owner or MPI.Is_finalized():
            return
        if hasattr(sys, "last_value") and not hasattr(sys, "ps1") and sys.excepthook is not report_and_end:
            _end_job()  # The script's own hook has reported the exception.
        try:
            kernel.synchronize("leaving the script")
        except KernelException as error:
            print(f"nestling: {error}", file=sys.stderr)
            _end_job()

    sys.excepthook = report_and_end
    atexit.register(leave_together)


def set_communicator(comm: Any) -> None:
    """Spread networks over the ranks of an mpi4py communicator. All of them call this; it starts a new kernel."""
    global _communicator
    if not (type(comm).__module__.startswith("mpi4py") and hasattr(comm, "Allgather")):
        raise TypeError(f"set_communicator takes an mpi4py communicator, got {type(comm).__name__}")
    is_first = _communicator is None
    _communicator = comm.Dup()  # The kernel's messages then never meet the script's own.
    kernel.set_communicator(_communicator)
    console.is_silent = comm.rank > 0
    if is_first:
        _end_job_on_errors()


def join_launched_job() -> None:
    launched = _launched_size()
    if launched == 1 or os.environ.get(_OPT_OUT) == "0":
        return
    alternative = f"To run independent copies on purpose, set {_OPT_OUT}=0."
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise ImportError(
            f"nestling was started by an MPI launcher, but cannot load mpi4py ({error}), so each process would run "
            f'the whole network. Install it with `pip install ".[mpi]"` or `pip install mpi4py`. {alternative}'
        ) from None
    if launched is not None and MPI.COMM_WORLD.size != launched:
        raise ImportError(
            f"nestling was started as one of {launched} processes, but mpi4py sees {MPI.COMM_WORLD.size}: "
            f"the launcher belongs to another MPI than the one that mpi4py loaded. {alternative}"
        )
    os.environ[_OPT_OUT] = "0"  # Child processes inherit the launcher's variables, but are not ranks.
    set_communicator(MPI.COMM_WORLD)
