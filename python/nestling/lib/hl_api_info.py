"""The names that PyNEST keeps under this path."""

from .. import GetStatus, SetStatus, VerbosityLevel, get_verbosity, help, message, set_verbosity

__all__ = ["GetStatus", "SetStatus", "VerbosityLevel", "get_verbosity", "help", "message", "set_verbosity"]
