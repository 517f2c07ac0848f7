"""Running and resetting the network."""

import contextlib
import math
from collections.abc import Callable, Iterator

import numpy as np

from .. import _simulation
from .._console import warn
from .._kernel import kernel
from .._node_collection import NodeCollection
from ._ledger import ledger
from ._types import Status, to_nodes

# The state of neurons that can be set. The facade's ResetNetwork takes care of the rest.
_STATE_KEYS = (
    *("V_m", "U_m", "w", "Act_m", "Act_n", "Inact_h", "V_th_alpha_1", "V_th_alpha_2"),
    *("g_ex", "g_in", "dg_ex", "dg_in", "I_syn_ex", "I_syn_in", "dI_syn_ex", "dI_syn_in"),
)
# These kept their potential as a distance from E_L.
_RELATIVE_KINDS = ("iaf_psc_", "iaf_neuron", "iaf_tum_2000", "mat2_psc_exp")


def _on_grid(t: float) -> float:
    t = _simulation._milliseconds(t)
    tics_per_ms, tics_per_step = kernel.get_kernel_value("tics_per_ms"), kernel.get_kernel_value("tics_per_step")
    if not 0 < t * tics_per_ms < math.inf:
        return t
    tics = math.floor(t * tics_per_ms + 0.5)
    missing = -tics % tics_per_step
    rounded = float((tics + missing) / tics_per_ms)
    if missing:
        warn(f"The time to simulate, {t} ms, is no multiple of the resolution. It has been rounded up to {rounded} ms.")
    return rounded


def _prepare_recorders() -> None:
    for recorder in ledger().attended.values():
        recorder.prepare()


def _close_files() -> None:
    for recorder in ledger().attended.values():
        if recorder.options.close_after_simulate:
            recorder.files.close()


def _advance(run: Callable[[float], None], t: float) -> None:
    t = _on_grid(t)
    _prepare_recorders()
    try:
        run(t)
    finally:
        for recorder in ledger().attended.values():
            recorder.collect()


def Simulate(t: float) -> None:
    """Advance the network by `t` ms, rounded up to whole steps."""
    _advance(_simulation.Simulate, t)
    _close_files()


def Prepare() -> None:
    """Begin a series of `Run` calls, which `Cleanup` ends."""
    _prepare_recorders()
    _simulation.Prepare()


def Run(t: float) -> None:
    """Advance the network by `t` ms, between `Prepare` and `Cleanup`."""
    _advance(_simulation.Run, t)


def Cleanup() -> None:
    """End a series of `Run` calls."""
    _simulation.Cleanup()
    _close_files()


@contextlib.contextmanager
def RunManager() -> Iterator[None]:
    """Call `Prepare` before a `with` block and `Cleanup` after it."""
    Prepare()
    try:
        yield
    finally:
        Cleanup()


def _neurons_by_model() -> Iterator[tuple[str, NodeCollection, Status]]:
    """Each model's name in the kernel, its neurons on this rank, and its default state."""
    if not kernel.size():
        return
    ids = np.arange(1, kernel.size() + 1)
    everything = to_nodes("ResetNetwork", ids)
    models, is_local = np.array(kernel.get_nodes(everything, "model")), np.array(kernel.get_nodes(everything, "local"))
    for name in np.unique(models[is_local]).tolist():
        defaults = kernel.get_defaults(name)
        if state := {key: defaults[key] for key in _STATE_KEYS if key in defaults}:
            yield name, to_nodes("ResetNetwork", ids[(models == name) & is_local]), state


def ResetNetwork() -> None:
    """Put the state of all neurons back to their model's defaults, and drop recorded events and spikes in flight.

    Parameters, connections, weights and the time stay.
    """
    state = ledger()
    _simulation.ResetNetwork()
    for name, neurons, values in _neurons_by_model():
        if state.model_in_kernel(name).kind.startswith(_RELATIVE_KINDS):
            default_rest = kernel.get_defaults(name)["E_L"]
            rests = np.array(kernel.get_nodes(neurons, "E_L"))
            values["V_m"] = np.where(rests == default_rest, values["V_m"], rests + (values["V_m"] - default_rest))
        kernel.set_nodes(neurons, values)
    for recorder in state.recorders.values():
        recorder.clear()
        if recorder.options.close_on_reset:
            recorder.files.close()


def restart_clock() -> None:
    """Set the time to 0. The kernel can do so only by starting a new trial, so what it would reset is carried over."""
    for recorder in ledger().recorders.values():
        recorder.collect()
    carried = [
        (neurons, {key: kernel.get_nodes(neurons, key) for key in state}) for _, neurons, state in _neurons_by_model()
    ]
    _simulation.ResetNetwork(time=True)
    for neurons, values in carried:
        kernel.set_nodes(neurons, values)
