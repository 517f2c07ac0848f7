"""Recordings as Neo objects, for Elephant and other analysis tools."""

import string
from typing import Any

import numpy as np

from ._connect import GetConnections
from ._kernel import kernel
from ._node_collection import NodeCollection
from ._recorded import recorded_events, recorder_type, rows_by_sender


def to_neo(recorder: NodeCollection) -> list[Any]:
    """Return what a recorder holds as Neo objects with units. Needs the package `neo`.

    A spike_recorder gives a `SpikeTrain` for each node that is connected to it, silent ones too, in order of their
    ids. A multimeter or voltmeter gives an `AnalogSignal` for each name in `record_from`, with a channel for each
    neuron. The annotation `node_id` says which node a train or channel is from.
    """
    kind = recorder_type(recorder)
    if kind not in ("spike_recorder", "multimeter", "voltmeter"):
        raise TypeError(f"to_neo takes a spike_recorder, multimeter or voltmeter, got a {recorder.model}")
    try:
        import neo  # type: ignore[import-untyped]
    except ImportError as error:
        raise ImportError('to_neo needs Neo: pip install "nestling[neo]"') from error
    events = recorded_events(recorder)
    if recorder.time_in_steps:
        events["times"] = events["times"] * kernel.get_kernel_value("resolution") - events.get("offsets", 0.0)
    return _spike_trains(neo, recorder, events) if kind == "spike_recorder" else _signals(neo, recorder, events)


def _spike_trains(neo: Any, recorder: NodeCollection, events: dict[str, np.ndarray]) -> list[Any]:
    times, rows = events["times"], rows_by_sender(events["senders"])
    now = kernel.get_kernel_value("biological_time")
    # The window may have been moved since the first spikes were recorded.
    start = times.min(initial=min(recorder.origin + recorder.start, now))
    stop = times.max(initial=min(recorder.origin + recorder.stop, now))
    return [
        neo.SpikeTrain(times[rows.get(node, slice(0))], units="ms", t_start=start, t_stop=stop, node_id=node)
        for node in sorted({*rows, *GetConnections(target=recorder).sources()})
    ]


def _signals(neo: Any, recorder: NodeCollection, events: dict[str, np.ndarray]) -> list[Any]:
    from quantities import ms  # type: ignore[import-untyped]

    if not len(events["times"]):
        return []
    nodes, channels = np.unique(events["senders"].astype(np.int64), return_inverse=True)
    start = events["times"].min()
    samples = np.rint((events["times"] - start) / recorder.interval).astype(np.int64)
    if np.unique(samples * len(nodes) + channels).size < samples.size:
        raise ValueError("to_neo: the recorder holds several samples of one neuron at one time")
    signals = []
    for name in recorder.record_from:
        # NaN stands where a neuron was not yet connected, or the recorder was paused.
        values = np.full((samples.max() + 1, len(nodes)), np.nan)
        values[samples, channels] = events[name]
        signals.append(
            neo.AnalogSignal(
                values,
                units=_unit(NodeCollection(nodes), name),
                t_start=start * ms,
                sampling_period=recorder.interval * ms,
                name=name,
                array_annotations={"node_id": nodes},
            )
        )
    return signals


def _unit(nodes: NodeCollection, recordable: str) -> str:
    units = set()
    for model in set(kernel.get_nodes(nodes, "model")):
        fields = kernel.describe(model)["fields"]
        # A numbered recordable, such as I_syn_2, is one term of a field.
        field = fields.get(recordable) or fields.get(recordable.rstrip(string.digits))
        if field is None and recordable == "I":  # What every current generator sends.
            field = {"unit": "pA"}
        units.add(field["unit"] if field else "")
    if len(units) > 1:
        raise ValueError(f"to_neo: {recordable} has different units in the recorded models: {sorted(units)}")
    return units.pop() or "dimensionless"
