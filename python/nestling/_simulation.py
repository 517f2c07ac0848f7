"""Running and resetting the network."""

import contextlib
from collections.abc import Iterator

from . import NESTErrors
from ._kernel import kernel

# A failed Simulate leaves NEST prepared, so scripts call Cleanup before they try again.
_may_clean_up = False


def _milliseconds(t: float) -> float:
    if isinstance(t, str | bytes) or hasattr(t, "dimensionality"):
        raise TypeError(f"the time to simulate must be a plain number of ms, got {t!r}")
    return float(t)


def Simulate(t: float) -> None:
    """Advance the network by `t` ms, a multiple of `nest.resolution`.

    Ctrl-C stops it at the end of a step. `nest.biological_time` says where, and the next call goes on from there.
    """
    global _may_clean_up
    _may_clean_up = False
    try:
        kernel.simulate(t if type(t) is float else _milliseconds(t))
    except NESTErrors.KernelException:
        _may_clean_up = True
        raise


def Prepare() -> None:
    """Begin a series of `Run` calls, which `Cleanup` ends."""
    kernel.prepare()


def Run(t: float) -> None:
    """Advance the network by `t` ms, between `Prepare` and `Cleanup`. Changes made between runs take effect."""
    kernel.run(t if type(t) is float else _milliseconds(t))


def Cleanup() -> None:
    """End a series of `Run` calls. After a `Simulate` that failed, it is allowed and has nothing to do."""
    global _may_clean_up
    follows_failure, _may_clean_up = _may_clean_up, False
    if not follows_failure or kernel.get_kernel_value("prepared"):
        kernel.cleanup()


@contextlib.contextmanager
def RunManager() -> Iterator[None]:
    """Call `Prepare` before a `with` block and `Cleanup` after it."""
    Prepare()
    try:
        yield
    finally:
        Cleanup()


def ResetNetwork(time: bool = False) -> None:
    """Begin a new trial with the same nodes, parameters, connections and learned weights.

    Neurons and synapses return to the state in which they were first simulated. Spikes in flight and events recorded
    in memory are dropped. Time and random streams run on, unless `time` is true: then the clock returns to 0, so that
    stimuli replay, with fresh noise.
    """
    if time not in (True, False):
        raise TypeError(f"ResetNetwork: time must be True or False, got {time!r}")
    kernel.reset_network(bool(time))


def ResetKernel() -> None:
    """Remove the network and copied models, and restore the clock, all defaults and the kernel attributes.

    Only `nest.verbosity` stays. Collections from before can no longer be used.
    """
    global _may_clean_up
    kernel.reset()
    _may_clean_up = False
