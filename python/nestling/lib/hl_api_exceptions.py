"""The names that PyNEST 3.0 to 3.9 keep under this path."""

from .. import NESTError, NESTErrors

__all__ = ["NESTError", "NESTErrors"]
