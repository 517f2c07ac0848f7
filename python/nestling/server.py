"""NEST's HTTP server, which nestling lacks."""

from ._missing import module_getattr

__getattr__ = module_getattr(__name__, "an HTTP server", ("app", "do_exec", "run_mpi_app", "set_mpi_comm"))
