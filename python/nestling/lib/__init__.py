"""PyNEST's module paths, for scripts that import from them or name types by them."""

from . import (
    hl_api_connections,
    hl_api_exceptions,
    hl_api_info,
    hl_api_models,
    hl_api_nodes,
    hl_api_parallel_computing,
    hl_api_simulation,
    hl_api_sonata,
    hl_api_spatial,
    hl_api_types,
)

__all__ = [
    "hl_api_connections",
    "hl_api_exceptions",
    "hl_api_info",
    "hl_api_models",
    "hl_api_nodes",
    "hl_api_parallel_computing",
    "hl_api_simulation",
    "hl_api_sonata",
    "hl_api_spatial",
    "hl_api_types",
]
