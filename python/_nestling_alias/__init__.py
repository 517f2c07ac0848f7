"""Makes `nest` and its submodules other names for nestling's modules.

This is outside the nestling package because nestling.pth may import it while Python starts, which must stay quick.
"""

import importlib.util
import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

API_VARIABLE = "NESTLING_API"
#: The package that stands in for each major version of PyNEST.
PACKAGES = {"2": "nestling.v2", "3": "nestling"}
FALLBACK_FOLDER = os.path.join(os.path.dirname(__file__), "fallback")


def chosen_api() -> str:
    return os.environ.get(API_VARIABLE) or "3"


def chosen_package() -> str:
    api = chosen_api()
    if api not in PACKAGES:
        raise ImportError(f"{API_VARIABLE} must be {' or '.join(PACKAGES)}, got {api!r}", name="nest")
    return PACKAGES[api]


class _Alias:
    """Both the finder and the loader."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        top, dot, submodule = name.partition(".")
        if top != "nest":
            return None
        package = sys.modules[top].__name__ if submodule else chosen_package()
        if package not in PACKAGES.values():
            return None
        original = importlib.util.find_spec(package + dot + submodule)
        if original is None:
            if submodule:
                return None
            # Real NEST must not be found in its place.
            raise ModuleNotFoundError(f"No module named {package!r}", name=package)
        spec = ModuleSpec(name, self, origin=original.origin, loader_state=original.name)  # type: ignore[arg-type]
        spec.submodule_search_locations = original.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        # Python hands out whatever it finds in sys.modules afterwards, and leaves that module's attributes alone.
        assert placeholder.__spec__ is not None
        sys.modules[placeholder.__name__] = importlib.import_module(placeholder.__spec__.loader_state)


_ALIAS = _Alias()


def install() -> None:
    """From now on, `import nest` gives nestling."""
    # It goes first, or the usual search would run the file of a submodule a second time under its other name.
    if _ALIAS not in sys.meta_path:
        sys.meta_path.insert(0, _ALIAS)
