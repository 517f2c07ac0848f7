"""Where NEST 2.18 and 2.20 kept the calls to SLI."""

from ._sli import sli_func, sli_pop, sli_push, sli_run

__all__ = ["sli_func", "sli_pop", "sli_push", "sli_run", "spp", "sps", "sr"]

spp, sps, sr = sli_pop, sli_push, sli_run
