"""The kernel attributes, such as `nest.resolution`.

Type checkers read each line as a variable of the `nestling` module. At run time it is a descriptor on that module's
class.
"""

import typing as _typing
from typing import Any as _Any

from ._console import VerbosityLevel as _VerbosityLevel
from ._kernel_status import KernelAttribute as _KernelAttribute


def _setting(description: str) -> _Any:
    return _KernelAttribute(description, readonly=False)


def _fact(description: str) -> _Any:
    return _KernelAttribute(description, readonly=True)


kernel_status: _typing.Final[dict[str, _Any]] = _fact("All of the kernel's status.")
build_info: _typing.Final[dict[str, _Any]] = _fact("The version, and how this copy was built.")
memory_size: _typing.Final[int] = _fact("Memory of this process, in kB.")
verbosity: _VerbosityLevel = _setting("The least severe kind of message that is shown.")
print_time: bool = _setting("Whether every run shows a progress bar.")
dict_miss_is_error: bool = _setting("Whether an unknown key is an error, or only a warning.")

resolution: float = _setting("Length of a step, in ms. Set it before making nodes.")
biological_time: float = _setting("Model time so far, in ms. Only ResetKernel and ResetNetwork set it back.")
tics_per_ms: float = _setting("Times are whole numbers of tics. Set it together with resolution.")
ms_per_tic: _typing.Final[float] = _fact("Length of a tic, in ms.")
tics_per_step: _typing.Final[int] = _fact("Length of a step, in tics.")
T_max: _typing.Final[float] = _fact("The latest time that can be represented, in ms.")
T_min: _typing.Final[float] = _fact("The earliest time that can be represented, in ms.")
to_do: _typing.Final[int] = _fact("Steps left of the present run.")
min_delay: float = _setting("The shortest delay, in ms. Set it together with max_delay.")
max_delay: float = _setting("The longest delay, in ms. Set it together with min_delay.")
ode_solver: str = _setting('What subdivides the steps of adaptive models: "gsl" or "simd".')

rng_seed: int = _setting("Seed of all random numbers, from 1 to 2**32 - 1.")
rng_types: _typing.Final[list[str]] = _fact("The names that rng_type accepts.")
local_num_threads: int = _setting("Threads in this process. Results do not depend on it.")
total_num_virtual_procs: int = _setting("Threads in all MPI ranks together.")
num_processes: _typing.Final[int] = _fact("The number of MPI ranks.")

data_path: str = _setting("The folder in which recorders write files.")
data_prefix: str = _setting("What the names of those files start with.")
overwrite_files: bool = _setting("Whether a recorder may replace an existing file.")

network_size: _typing.Final[int] = _fact("The number of nodes.")
num_connections: _typing.Final[int] = _fact("The number of connections on this rank.")
local_spike_counter: _typing.Final[int] = _fact("Spikes of this rank's neurons in the latest run.")
node_models: _typing.Final[list[str]] = _fact("The names that Create accepts.")
synapse_models: _typing.Final[list[str]] = _fact("The names that synapse_model accepts.")
connection_rules: _typing.Final[list[str]] = _fact("The names that a conn_spec's rule accepts.")
recording_backends: _typing.Final[list[str]] = _fact("The names that record_to accepts.")
stimulation_backends: _typing.Final[list[str]] = _fact("External sources of stimuli; there are none.")

_STORED = "Tunes NEST; stored, with no effect here."
rng_type: str = _setting(_STORED)
adaptive_target_buffers: bool = _setting(_STORED)
keep_source_table: bool = _setting(_STORED)
use_compressed_spikes: bool = _setting(_STORED)
use_wfr: bool = _setting(_STORED)
eprop_reset_neurons_on_update: bool = _setting(_STORED)
buffer_size_spike_data: int = _setting(_STORED)
buffer_size_target_data: int = _setting(_STORED)
max_buffer_size_target_data: int = _setting(_STORED)
wfr_interpolation_order: int = _setting(_STORED)
wfr_max_iterations: int = _setting(_STORED)
growth_factor_buffer_target_data: float = _setting(_STORED)
spike_buffer_grow_extra: float = _setting(_STORED)
spike_buffer_shrink_limit: float = _setting(_STORED)
spike_buffer_shrink_spare: float = _setting(_STORED)
wfr_comm_interval: float = _setting(_STORED)
update_time_limit: float = _setting(_STORED)
wfr_tol: float = _setting(_STORED)
eprop_learning_window: float = _setting(_STORED)
eprop_update_interval: float = _setting(_STORED)
structural_plasticity_update_interval: float = _setting(_STORED)
structural_plasticity_synapses: dict[str, _Any] = _setting("Empty, since nestling lacks structural plasticity.")

_CONSTANT = "Describes the internals of NEST; constant here."
off_grid_spiking: _typing.Final[bool] = _fact(_CONSTANT)
max_num_syn_models: _typing.Final[int] = _fact(_CONSTANT)
recv_buffer_size_secondary_events: _typing.Final[int] = _fact(_CONSTANT)
send_buffer_size_secondary_events: _typing.Final[int] = _fact(_CONSTANT)
min_update_time: _typing.Final[float] = _fact(_CONSTANT)
max_update_time: _typing.Final[float] = _fact(_CONSTANT)
growth_curves: _typing.Final[list[str]] = _fact(_CONSTANT)
spike_buffer_resize_log: _typing.Final[dict[str, _Any]] = _fact(_CONSTANT)
