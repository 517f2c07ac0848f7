"""The names that PyNEST keeps under this path."""

from .. import Create, GetLocalNodeCollection, GetNodes, PrintNodes

__all__ = ["Create", "GetLocalNodeCollection", "GetNodes", "PrintNodes"]
