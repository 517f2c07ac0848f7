"""NEST's node API: one neuron, driven by hand, with no kernel. Each built-in neuron model is a class here.

    neuron = nodes.iaf_psc_delta({"V_th": -60.0})
    neuron.handle(nodes.SpikeEvent(stamp=10, delay=5, weight=12.0))
    neuron.pre_run_hook()
    neuron.update(0, 0, 100)
    neuron.take_spikes()  # [SpikeEvent(stamp=15, ...)]

Step `s` takes the time from `s * resolution` to `(s + 1) * resolution`. Stamps and delays count steps.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _core


@dataclasses.dataclass(frozen=True, kw_only=True)
class SpikeEvent:
    """Spikes sent at time `stamp`. They arrive at `stamp + delay`."""

    stamp: int = 0
    delay: int = 1
    weight: float = 1.0
    multiplicity: int = 1
    receptor: int = 0
    sender: int = 0


@dataclasses.dataclass(frozen=True, kw_only=True)
class CurrentEvent:
    """A current of `weight * current` pA that flows for one step, from time `stamp + delay`."""

    stamp: int = 0
    delay: int = 1
    weight: float = 1.0
    current: float = 0.0
    receptor: int = 0
    sender: int = 0


@dataclasses.dataclass(frozen=True)
class DataLoggingRequest:
    """Asks for samples at the times `offset + n * interval`, in ms. Equal requests stand for the same multimeter."""

    record_from: Sequence[str]
    interval: float = 1.0
    offset: float = 0.0
    sender: int = 0


class Node:
    """The base of the model classes. It runs the very code that a kernel runs.

    A stochastic neuron draws the same numbers as the node `node_id` in a kernel with the same `rng_seed`.
    """

    model: ClassVar[str]

    def __init__(
        self,
        params: Mapping[str, Any] | None = None,
        *,
        resolution: float = 0.1,
        rng_seed: int = 143202461,
        node_id: int = 1,
    ) -> None:
        if not hasattr(self, "model"):
            raise TypeError("Node has no dynamics: use the class of a model, such as nodes.iaf_psc_delta")
        self._neuron = _core.Neuron(self.model, params, resolution, rng_seed, node_id)

    @property
    def now(self) -> int:
        """The step that comes next."""
        return self._neuron.now()

    def get_status(self) -> dict[str, Any]:
        """Return the parameters and the state."""
        return self._neuron.get_status()

    def set_status(self, params: Mapping[str, Any]) -> None:
        """Set all of `params`, or raise and set none."""
        self._neuron.set_status(params)

    def pre_run_hook(self) -> None:
        """Derive what a step needs from the parameters. `update` does this itself if anything has changed."""
        self._neuron.pre_run_hook()

    def update(self, origin: int, from_: int, to: int) -> None:
        """Take the steps from `origin + from_`, which must be `now`, up to but without `origin + to`."""
        self._neuron.update(origin, from_, to)

    def connect_logging_device(self, request: DataLoggingRequest) -> None:
        """Start sampling. `handle(request)` returns the samples."""
        if not isinstance(request, DataLoggingRequest):
            raise TypeError(f"connect_logging_device takes a DataLoggingRequest, got {type(request).__name__}")
        self._neuron.connect_logging_device(request)

    @overload
    def handle(self, event: SpikeEvent | CurrentEvent) -> None: ...
    @overload
    def handle(self, event: DataLoggingRequest) -> dict[str, NDArray[np.float64]]: ...
    def handle(self, event: SpikeEvent | CurrentEvent | DataLoggingRequest) -> dict[str, NDArray[np.float64]] | None:
        """Take a spike or current that acts in a step to come, or answer a request with its new samples.

        The samples are a dictionary with "times" in ms and an array for each name in `record_from`.
        """
        if isinstance(event, DataLoggingRequest):
            return self._neuron.take_samples(event)
        if isinstance(event, SpikeEvent):
            self._neuron.handle_spike(event)
        elif isinstance(event, CurrentEvent):
            self._neuron.handle_current(event)
        else:
            raise TypeError(f"handle takes a SpikeEvent, CurrentEvent or DataLoggingRequest, got {event!r}")
        return None

    def take_spikes(self) -> list[SpikeEvent]:
        """Return the spikes sent since the last call."""
        spikes = self._neuron.take_spikes()
        return [SpikeEvent(stamp=stamp, multiplicity=count, sender=sender) for stamp, count, sender in spikes]

    def __copy__(self) -> "Node":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _neuron=self._neuron.copy())
        return twin

    def __repr__(self) -> str:
        return f"<{self.model} at step {self.now}>"


# A model is listed once, in C++, so its class is made here.
for _model, _summary in _core.Neuron.summaries().items():
    globals()[_model] = type(_model, (Node,), {"model": _model, "__doc__": _summary, "__module__": __name__})

if TYPE_CHECKING:

    class iaf_psc_delta(Node): ...

    class iaf_psc_delta_nestml(Node): ...

    class iaf_psc_delta_fixed_timestep_neuron(Node): ...

    class iaf_psc_exp_htum(Node): ...

    class aeif_psc_delta(Node): ...

    class pp_psc_delta(Node): ...

    def __getattr__(model: str) -> type[Node]: ...
