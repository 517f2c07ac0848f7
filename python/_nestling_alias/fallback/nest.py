"""What `import nest` finds if nothing comes before it on the path. It puts real NEST, or else nestling, in its place."""

import importlib.util
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

import _nestling_alias


def _find_real_nest() -> ModuleSpec | None:
    """NEST can come later than this folder: in the system's packages, or by an editable install or sys.path.append."""
    fallback = os.path.join("_nestling_alias", "fallback")
    path = [folder for folder in sys.path if isinstance(folder, str) and not folder.endswith(fallback)]
    for finder in sys.meta_path:
        if hasattr(finder, "find_spec"):
            spec = finder.find_spec("nest", path if finder is PathFinder else None)
            # A folder that is merely called nest has no origin. A finder that wraps the usual one finds this file.
            if spec is not None and spec.origin is not None and not os.path.dirname(spec.origin).endswith(fallback):
                return spec
    return None


def _replace_this_module() -> None:
    spec = None if os.environ.get(_nestling_alias.API_VARIABLE) else _find_real_nest()
    if spec is not None and spec.loader is not None:
        sys.modules["nest"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["nest"])
    else:
        sys.modules["nest"] = importlib.import_module(_nestling_alias.chosen_package())
        _nestling_alias.install()


_replace_this_module()
