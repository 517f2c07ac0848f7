"""A recorder's events, wherever it keeps them."""

import numpy as np

from ._kernel import kernel
from ._node_collection import NodeCollection
from ._recording_files import read_table

_EVENT_KEYS = {"sender": "senders", "time_ms": "times", "time_step": "times", "time_offset": "offsets"}


def recorder_type(recorder: NodeCollection) -> str:
    """The built-in model that the one node in `recorder` is, or is a copy of."""
    if not isinstance(recorder, NodeCollection):
        raise TypeError(f"expected a recorder's NodeCollection, got {type(recorder).__name__}")
    if len(recorder) != 1:
        raise ValueError(f"expected a single recorder, got {len(recorder)} nodes")
    return str(kernel.get_defaults(recorder.model)["type_id"])


def recorded_events(recorder: NodeCollection) -> dict[str, np.ndarray]:
    """The `events` of a recorder that writes to memory or to files."""
    if recorder.record_to == "memory":
        return dict(recorder.events)
    if recorder.record_to != "ascii":
        raise ValueError(f'the recorder keeps no events: record_to is "{recorder.record_to}", not "memory" or "ascii"')
    names, rows = read_table(recorder.filenames)
    empty = {"senders": np.empty(0), "times": np.empty(0)}
    return empty | {_EVENT_KEYS.get(name, name): column for name, column in zip(names, rows.T, strict=True)}


def rows_by_sender(senders: np.ndarray) -> dict[int, np.ndarray]:
    """The positions of each sender's events, in their order."""
    order = np.argsort(senders, kind="stable")
    ids, starts = np.unique(senders[order], return_index=True)
    return dict(zip(ids.astype(int).tolist(), np.split(order, starts[1:]), strict=False))
