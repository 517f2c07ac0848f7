"""The one kernel behind the module-level API."""

import os

from . import _core
from ._console import Console

console = Console()
kernel = _core.Kernel(console)
os.register_at_fork(after_in_child=kernel.after_fork)
