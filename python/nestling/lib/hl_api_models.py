"""The names that PyNEST keeps under this path."""

from .. import ConnectionRules, CopyModel, GetDefaults, Models, SetDefaults

__all__ = ["ConnectionRules", "CopyModel", "GetDefaults", "Models", "SetDefaults"]
