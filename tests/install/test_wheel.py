"""The repaired wheel, in a new environment outside the checkout."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest
from cmake_build import ROOT
from oracle import NEST_PYTHON
from processes import DIST, Environment, from_manual, needs_dist, output, write

pytestmark = needs_dist


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    shutil.copytree(DIST, folder / "dist")
    shutil.copytree(ROOT / "examples", folder / "examples")
    return folder


@pytest.fixture(scope="module")
def environment(folder):
    environment = Environment(folder / "an environment")
    environment.shell(from_manual("sh", ".whl"), cwd=folder)
    return environment


@pytest.fixture
def beside_nest(environment):
    """Real NEST, later on the path than nestling's fallback."""
    if not NEST_PYTHON:
        pytest.skip("set NESTLING_NEST_PYTHON to a Python that has NEST 3.10")
    origin = output(NEST_PYTHON, "-c", "import importlib.util as u; print(u.find_spec('nest').origin)")
    pointer = environment.packages / "real_nest.pth"
    pointer.write_text(str(Path(origin.strip()).parent.parent))
    yield
    pointer.unlink()


def test_it_has_types_and_claims_no_name_of_nest():
    (wheel,) = DIST.glob("*manylinux*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {"nestling/py.typed", "nestling/_core.pyi"} <= set(names)
    tops = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert tops == {"nestling", "nestling.libs", "nestling.pth", "_nestling_alias"}


def test_it_brings_only_numpy_and_tqdm(environment):
    packages = {line.split("==")[0] for line in environment.shell("pip list --format freeze").splitlines()}
    assert packages - {"pip", "setuptools"} == {"nestling", "numpy", "tqdm"}


def test_it_loads_its_own_gsl_and_openmp(environment):
    maps = environment.python("import nestling; print(open('/proc/self/maps').read())")
    libraries = {Path(path) for path in re.findall(r" (/.*/lib(?:nestling|gsl|gomp)[^/]*)$", maps, re.MULTILINE)}
    assert len(libraries) >= 3
    assert all(library.is_relative_to(environment.packages) for library in libraries)


def test_it_runs_brunels_network_with_no_tool_on_the_path(environment, folder):
    printed = environment.shell("python examples/brunel.py", cwd=folder, PATH=environment.bin)
    rates = [float(rate) for rate in re.findall(r"rate: (\S+) Hz", printed)]
    assert len(rates) == 2
    assert all(30 < rate < 40 for rate in rates)


def test_nest_is_nestling_when_nest_is_absent(environment):
    environment.python(from_manual("python", "import nest"))


WHICH_NEST = """
import subprocess, sys
import nest

print(nest.__name__, len(nest.Create("iaf_psc_delta", 2)), *sys.argv[1:], flush=True)
if sys.argv[1:]:
    subprocess.run([sys.executable, __file__], check=True)
"""


def test_real_nest_wins_unless_nestling_is_asked_for(environment, beside_nest, tmp_path):
    write(tmp_path, {"script.py": WHICH_NEST})
    assert environment.shell("python script.py", cwd=tmp_path, PYNEST_QUIET=1) == "nest 2\n"
    assert environment.shell(from_manual("sh", "script.py"), cwd=tmp_path) == "nestling 2 --seed 3\nnestling 2\n" * 3


def test_the_command_gives_a_script_the_path_that_python_does(environment, tmp_path):
    write(tmp_path, {"script.py": "import sys; print(sys.path)"})
    assert environment.shell("nestling script.py", cwd=tmp_path) == environment.shell("python script.py", cwd=tmp_path)


def test_a_program_and_a_module_build_against_it(environment, folder):
    environment.shell(from_manual("sh", "--cmakedir"), cwd=folder, CMAKE_BUILD_PARALLEL_LEVEL=2)
    spikes = output(folder / "build" / "model" / "model")
    assert len(spikes.splitlines()) > 5
    assert spikes == environment.shell(
        "python examples/cpp_model/model.py", cwd=folder, LTDL_LIBRARY_PATH="build/model"
    )


def test_installing_and_removing_it_leaves_nest_as_it_was(folder, tmp_path):
    environment = Environment(tmp_path / "environment")
    write(environment.packages, {"nest/__init__.py": "print('NEST')", "nest/lib/hl_api_types.py": "pass"})

    def contents():
        files = (file for file in environment.bin.parent.rglob("*") if "__pycache__" not in file.parts)
        return {file: file.read_bytes() for file in files if file.is_file()}

    before = contents()
    environment.shell("pip install --no-deps dist/*.whl", cwd=folder)
    assert before.items() < contents().items()
    assert environment.python("import nest") == "NEST\n"
    environment.shell("pip uninstall --yes nestling")
    assert contents() == before
