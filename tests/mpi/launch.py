"""Starts Open MPI jobs that use shared memory and this machine's loopback only."""

import os
import shutil
import subprocess

import pytest

LOCAL_ONLY = {
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "PMIX_MCA_ptl_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


def mpirun(ranks, *command, cwd=None, **variables):
    if not shutil.which("mpirun"):
        pytest.skip("needs Open MPI")
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "--timeout", "120", "-n", str(ranks)]
    environment = os.environ | LOCAL_ONLY | variables
    return subprocess.run(
        [*launcher, *map(str, command)], env=environment, cwd=cwd, capture_output=True, text=True, check=False
    )
