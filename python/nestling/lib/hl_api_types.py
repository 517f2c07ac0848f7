"""The names that PyNEST keeps under this path."""

from .. import (
    CollocatedSynapses,
    Compartments,
    CreateParameter,
    Mask,
    NodeCollection,
    Parameter,
    Receptors,
    SynapseCollection,
    serialize_data,
    to_json,
)

__all__ = [
    "CollocatedSynapses",
    "Compartments",
    "CreateParameter",
    "Mask",
    "NodeCollection",
    "Parameter",
    "Receptors",
    "SynapseCollection",
    "serialize_data",
    "to_json",
]
