"""What scripts reach for in PyNEST's low-level module. There is no SLI interpreter, as in NEST 3.10."""

from ._kernel_status import KernelAttribute
from ._missing import module_getattr

__all__ = ["KernelAttribute"]

__getattr__ = module_getattr(
    __name__, "a low-level interface", ("nestkernel", "sli_func", "sli_pop", "sli_push", "sli_run", "spp", "sps", "sr")
)
