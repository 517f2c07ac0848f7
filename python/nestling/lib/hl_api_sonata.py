"""The names that PyNEST keeps under this path."""

from .. import SonataNetwork

__all__ = ["SonataNetwork"]
