"""The names that PyNEST keeps under this path."""

from .. import Connect, Disconnect, GetConnections, TripartiteConnect

__all__ = ["Connect", "Disconnect", "GetConnections", "TripartiteConnect"]
