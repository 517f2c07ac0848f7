"""NEST 2's recorders.

They could write to memory, files and the screen at once. So the kernel always records to memory, and the events are
moved from there to wherever else they belong after each run.
"""

import numpy as np

from .._kernel import kernel
from .._missing import lacks
from .._synapse_collection import wrap
from ._event_files import Columns, EventFiles, file_names, lines
from ._recorder_options import Options
from ._renamed_keys import RECORDABLES
from ._types import Status, to_nodes

_INTEGER_COLUMNS = ("senders", "targets", "ports", "rports")


class Recorder:
    def __init__(self, id: int, model: str, kind: str, options: Options) -> None:
        self.id = id
        self.model = model
        self.options = options
        self.files = EventFiles()
        self._sees_weights = kind == "weight_recorder"
        self._node = to_nodes(model, [id])
        self._kept: list[Columns] = []
        self._collected = 0
        self._weights: dict[int, float] = {}

    def configure(self, options: Options) -> None:
        if options != self.options:
            self.collect()
        if not options.to_file:
            self.files.close()
        self.options = options

    def prepare(self) -> None:
        """Raises, before any time passes, if the events could not be recorded."""
        options = self.options
        if options.withweight and not self._sees_weights and options.record_from is None:
            self._weights = self._weights_by_sender()
        if options.to_file:
            id = self.id if options.use_gid_in_filename else None
            self.files.open(file_names(self._node.label or self.model, id, options.file_extension))

    def _weights_by_sender(self) -> dict[int, float]:
        weights: dict[int, float] = {}
        for status in kernel.get_connection_statuses(wrap(*kernel.find_connections(None, self._node, None, None))):
            defaults = kernel.get_defaults(status["synapse_model"])
            weight = status.get("weight", defaults["weight"])
            is_plastic = not {"U", "Kplus"}.isdisjoint(defaults)
            if is_plastic or weights.setdefault(status["source"], weight) != weight:
                raise lacks("withweight for a sender whose weight varies", f"{self.model} {self.id}")
        return weights

    def collect(self) -> None:
        """Take the events out of the kernel."""
        count = self._node.n_events
        if not count:
            return
        options, columns = self.options, self._in_kernel()
        if options.to_file or options.to_screen:
            shown = {name: columns[name] for name in self._column_names()}
            if options.to_file:
                self.files.append(shown, columns["targets" if self._sees_weights else "senders"], options)
            if options.to_screen:
                print(*lines(shown, "%g"), sep="", end="")
        if options.to_memory:
            self._kept.append(columns)
        elif options.to_accumulator:
            self._kept.append(self._summed(columns))
        self._node.n_events = 0
        self._collected += len(self._kept[-1]["times"]) if options.to_accumulator else count

    def clear(self) -> None:
        self._kept.clear()
        self._collected = 0

    def _in_kernel(self) -> Columns:
        """Every column that can be asked for, of the events that the kernel holds."""
        events = self._node.events
        count = len(events["times"])
        events["rports"] = events.get("receptors", np.zeros(count))
        events.setdefault("targets", np.full(count, self.id))
        for name in ("ports", "offsets"):
            events.setdefault(name, np.zeros(count))
        if self.options.withweight and "weights" not in events:
            events["weights"] = np.array([self._weights.get(sender, 1.0) for sender in events["senders"].tolist()])
        for name in self.options.record_from or ():
            events[name] = events.get(RECORDABLES.get(name, name), np.empty(0))
        for name in _INTEGER_COLUMNS:
            events[name] = events[name].astype(np.int64, copy=False)
        return dict(events)

    def _summed(self, columns: Columns) -> Columns:
        times, moment = np.unique(columns["times"], return_inverse=True)
        sums = {name: np.bincount(moment, columns[name]) for name in self.options.record_from or ()}
        return {"times": times, **sums}

    def _column_names(self) -> list[str]:
        options = self.options
        wanted = {
            "senders": options.withgid,
            "targets": options.withtargetgid,
            "ports": options.withport,
            "rports": options.withrport,
            "times": options.withtime,
            "offsets": options.withtime and options.precise_times and self._node.time_in_steps,
            "weights": options.withweight,
        }
        return [name for name, is_wanted in wanted.items() if is_wanted] + list(options.record_from or ())

    def events(self) -> Columns:
        latest = self._in_kernel()
        events = {}
        for name in self._column_names():
            parts = [part[name] for part in (*self._kept, latest) if len(part.get(name, ()))]
            events[name] = np.concatenate(parts) if len(parts) > 1 else parts[0].copy() if parts else latest[name]
        return events

    def n_events(self) -> int:
        return int(self._collected + self._node.n_events)

    def settings(self) -> Status:
        names = {"filenames": tuple(self.files.names)} if self.options.to_file else {}
        return self.options.status() | names
