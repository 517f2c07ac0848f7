"""The keys of models that NEST has renamed or dropped since version 2."""

from collections.abc import Mapping
from typing import Any

from ._types import Status, old_value, to_nodes, whole

#: For each kind of model, the present keys that an old one stands for.
_RENAMED: dict[str, dict[str, tuple[str, ...]]] = {
    "hh_psc_alpha": {"Act_h": ("Inact_h",), "Inact_n": ("Act_n",)},
    "iaf_neuron": {"tau_syn": ("tau_syn_ex", "tau_syn_in")},
    "spike_generator": {"allow_offgrid_spikes": ("allow_offgrid_times",)},
}
RECORDABLES = {
    "Act_h": "Inact_h",
    "Inact_n": "Act_n",
    "I_ex": "I_syn_ex",
    "I_in": "I_syn_in",
    "input_currents_ex": "I_syn_ex",
    "input_currents_in": "I_syn_in",
}
_LATER_KEYS = frozenset(
    ("flush_event_send_interval", "ignore_and_spike", "ignore_and_spike_interval", "ignore_and_spike_offset")
) | {"stimulus_source"}
_ADDED_FACTS = ("local_id", "parent", "supports_precise_spikes")

#: Without any of these, a dictionary goes to the kernel as it is.
SPECIAL_KEYS = frozenset(
    (*_ADDED_FACTS, "model", "mother_seed", "n_synapses", "record_from", "synapse_model", "type_id", "weight_recorder")
).union(*_RENAMED.values())


def to_present(kind: str, values: Mapping[str, Any]) -> Status:
    """`values` as the kernel takes them."""
    renamed = _RENAMED.get(kind, {})
    present = {key: value for key, value in values.items() if key not in renamed and key not in _ADDED_FACTS}
    # The old key wins, since a status that was read, edited and written back holds both.
    present |= {new: values[old] for old in renamed if old in values for new in renamed[old]}
    if kind == "mip_generator":
        present.pop("mother_seed", None)
    if hasattr(present.get("tau_syn"), "__len__") and present.get("n_synapses") == len(present["tau_syn"]):
        del present["n_synapses"]
    if isinstance(present.get("record_from"), list | tuple):
        present["record_from"] = [RECORDABLES.get(name, name) for name in present["record_from"]]
    if "weight_recorder" in present:
        id = whole(present["weight_recorder"])
        present["weight_recorder"] = to_nodes("weight_recorder", id if hasattr(id, "__len__") else [id][: id != -1])
    return present


def to_old(kind: str, status: Status) -> Status:
    """A status of the kernel's as NEST 2 gave it."""
    old = {key: old_value(key, value) for key, value in status.items() if key not in _LATER_KEYS}
    for key, (first, *others) in _RENAMED.get(kind, {}).items():
        if first not in old:  # The node is on another MPI rank.
            continue
        old[key] = old[first]
        if others:
            for split in (first, *others):
                del old[split]
    if "global_id" in status:
        old |= {"local_id": status["global_id"], "parent": 0, "supports_precise_spikes": False}
    return old
