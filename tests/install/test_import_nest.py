"""What `import nest` gives once Python has read nestling.pth."""

import sys
from pathlib import Path

import pytest
from processes import output, write

import _nestling_alias

READ_PTH = f"import site, sys; site.addsitedir({str(Path(_nestling_alias.__file__).parent.parent)!r})\n"


def python(code, **options):
    return output(sys.executable, "-c", READ_PTH + code, **options)


EVERY_MODULE = """
import importlib, pkgutil
import nest.lib.hl_api_types
import nestling

names = [module.name for module in pkgutil.walk_packages(nestling.__path__, "nestling.")]
assert len(names) > 30
for name in ["nestling", *names]:
    module = importlib.import_module(name.replace("nestling", "nest", 1))
    assert module is importlib.import_module(name), name
    assert module.__spec__.name == module.__name__ and module.__name__.startswith("nestling"), name

nest.resolution = 0.5
nest.Create("iaf_psc_delta", 3)
print(nestling.resolution, nestling.network_size)
try:
    import nest.absent
except ModuleNotFoundError as error:
    print(error.name)
"""


@pytest.mark.parametrize("api", [None, "3"])
def test_both_names_are_the_same_modules_with_one_kernel(api):
    assert python(EVERY_MODULE, NESTLING_API=api) == "0.5 3\nnest.absent\n"


def test_importing_is_silent_and_light():
    heavy = {"matplotlib", "pandas", "neo", "scipy", "mpi4py", "tqdm"}
    code = f"assert 'nestling' not in sys.modules\nimport nest\nassert not {heavy} & sys.modules.keys()"
    assert python("import os; os.dup2(1, 2)\n" + code) == ""


BY_A_FINDER = """
from importlib.machinery import PathFinder
class Finder:
    def find_spec(name, path, target=None):
        return PathFinder.find_spec(name, ["other"]) if name == "nest" else None
sys.meta_path.append(Finder)
"""


@pytest.mark.parametrize("way", ["sys.path.insert(0, 'other')", "sys.path.append('other')", BY_A_FINDER])
@pytest.mark.parametrize(("api", "expected"), [(None, "nest nest.random"), ("3", "nestling nestling.random")])
def test_nest_wins_wherever_it_is_unless_nestling_is_asked_for(tmp_path, way, api, expected):
    write(tmp_path, {"other/nest/__init__.py": "from . import random", "other/nest/random.py": ""})
    code = f"{way}\nimport nest.random\nprint(nest.__name__, nest.random.__name__)"
    assert python(code, cwd=tmp_path, NESTLING_API=api) == expected + "\n"


def test_a_broken_nest_is_not_replaced_in_silence(tmp_path):
    write(tmp_path, {"other/nest/__init__.py": "raise ImportError('broken')"})
    code = (
        "sys.path.append('other')\ntry:\n    import nest\nexcept ImportError as e:\n    print(e, 'nest' in sys.modules)"
    )
    assert python(code, cwd=tmp_path) == "broken False\n"


def test_a_folder_called_nest_is_not_taken_for_nest(tmp_path):
    write(tmp_path, {"nest/results.txt": ""})
    assert python("import nest; print(nest.__name__)", cwd=tmp_path) == "nestling\n"
