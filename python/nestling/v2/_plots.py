"""What the two plotting modules share."""

from typing import Any

from .._recording_files import read_table
from ..NESTErrors import KernelException
from ._event_files import Columns
from ._ledger import ledger
from ._recorder import Recorder
from ._types import to_nodes


def recorded(call: str, device: Any) -> tuple[Recorder, Columns]:
    """The one recorder in `device`, and its events from memory or else from its files."""
    ids = to_nodes(call, device).tolist()
    if len(ids) != 1 or ids[0] not in ledger().recorders:
        raise KernelException(f"{call} needs a list with the id of one recorder, got {ids}")
    recorder = ledger().recorders[ids[0]]
    events = recorder.events()
    if recorder.options.to_file and not recorder.options.to_memory:
        events = dict(zip(events, read_table(recorder.files.names)[1].T, strict=False))
    if not any(len(column) for column in events.values()):
        raise KernelException(f"{call}: No events recorded by {recorder.model} {recorder.id}")
    return recorder, events


def show() -> None:
    """Show all figures."""
    import matplotlib.pyplot as plt

    plt.show()
