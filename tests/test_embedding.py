"""The installed C++ package, the examples built against it as outside projects, and modules."""

import math
import os
import re
import shutil
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from cmake_build import BUILD, ROOT, code_blocks
from mpi.launch import mpirun

from nestling import NESTErrors

EXAMPLES = ROOT / "examples"
COMPILER = os.environ.get("CXX", "c++")

pytestmark = pytest.mark.skipif(
    not (BUILD / "cmake_install.cmake").exists(), reason="set NESTLING_BUILD_DIR to a CMake build of nestling"
)


def run(*command, **environment):
    result = subprocess.run(command, capture_output=True, text=True, env={**os.environ, **environment}, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """The installed tree, in another place than the one it was installed to."""
    folder = tmp_path_factory.mktemp("package")
    run("cmake", "--install", BUILD, "--component", "library", "--prefix", folder / "installed")
    return (folder / "installed").rename(folder / "moved here")


@pytest.fixture(scope="module")
def built(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")

    def build(name):
        flags = "-DCMAKE_CXX_FLAGS=-O1 -Wall -Wextra -Werror -Wno-missing-field-initializers"
        run("cmake", "-S", EXAMPLES / f"cpp_{name}", "-B", folder / name, f"-DCMAKE_PREFIX_PATH={prefix}", flags)
        run("cmake", "--build", folder / name)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(build, ["model", "network", "neuron"]))
    return folder


@pytest.fixture
def mymodule(built):
    return built / "model" / "mymodule.so"


def test_each_public_header_compiles_alone(prefix):
    # That one needs the flags of an MPI, and has an example of its own.
    headers = [path for path in prefix.glob("include/**/*.hpp") if path.name != "mpi_communicator.hpp"]
    assert len(headers) > 10
    with ThreadPoolExecutor(2) as pool:
        command = [COMPILER, "-std=c++20", "-fsyntax-only", "-I", prefix / "include"]
        list(pool.map(lambda header: run(*command, header), headers))


def test_the_headers_can_follow_those_that_declare_std_quoted(prefix):
    header = prefix / "include" / "nestling" / "node_api" / "module.hpp"
    run(COMPILER, "-std=c++20", "-fsyntax-only", "-include", "iomanip", "-I", prefix / "include", header)


def test_the_package_needs_no_other_library_and_names_no_path(prefix):
    for file in [*prefix.glob("include/**/*.hpp"), *prefix.glob("**/*.cmake")]:
        text = file.read_text()
        assert not re.search(r"xsimd|gsl[/_]|GSL::|OpenMP|omp\.h|pybind", text), file
        assert str(ROOT) not in text, file


def test_the_network_gives_the_spikes_of_its_python_twin(built):
    spikes = run(built / "network" / "network")
    assert len(spikes.splitlines()) > 500
    assert spikes == run(sys.executable, EXAMPLES / "cpp_network" / "network.py")


def test_the_neuron_follows_the_closed_form(built):
    spike, *samples = run(built / "neuron" / "neuron").splitlines()
    assert spike == "spike 4.0"
    charging = [20 * (1 - math.exp(-t / 10)) for t in (1, 2, 3)]
    expected = [0, 6, 6 * math.exp(-0.1), 0, 0, 0, 0, *charging]
    assert [float(line.split()[2]) + 70 for line in samples] == pytest.approx(expected, abs=1e-8)


def test_own_models_work_when_registered_and_when_installed(built):
    output = run(built / "model" / "model")
    spikes = [line.split() for line in output.splitlines()]
    pacemaker, divider, follower = ([float(time) for sender, time in spikes if sender == node] for node in "123")
    # From -10 to 10 under dv/dt = (v^2 + 4) / 10 ms.
    assert pacemaker[0] == pytest.approx(10 * math.atan(5), rel=0.01)
    assert len(pacemaker) == 7
    assert divider == pytest.approx([time + 1 for time in pacemaker[2::3]])
    assert follower == pytest.approx([time + 2 for time in divider])
    assert output == run(sys.executable, EXAMPLES / "cpp_model" / "model.py", LD_LIBRARY_PATH=str(built / "model"))


def is_mapped(library):
    with open("/proc/self/maps") as maps:
        return str(library) in maps.read()


def test_a_module_stays_until_the_kernel_is_reset(nest, mymodule):
    nest.Install(mymodule)
    nest.set(resolution=0.25, local_num_threads=2)
    assert list(nest.GetKernelStatus("modules")) == [str(mymodule)]
    assert nest.Create("divider", 3).ratio == (2, 2, 2)
    with pytest.raises(NESTErrors.BadProperty, match="ratio must be positive"):
        nest.Create("divider", params={"ratio": 0})
    with pytest.raises(NESTErrors.BadProperty, match="tau must be positive"):
        nest.Create("quadratic", params={"tau": 0})
    assert is_mapped(mymodule)
    nest.ResetKernel()
    assert not is_mapped(mymodule)
    assert not nest.GetKernelStatus("modules")
    assert "divider" not in nest.node_models
    nest.Install(mymodule.with_suffix(""))
    assert "divider" in nest.node_models


def test_a_module_is_installed_once_and_before_any_node(nest, mymodule):
    nest.Install(mymodule)
    with pytest.raises(NESTErrors.DynamicModuleManagementError, match="loaded already"):
        nest.Install(mymodule)
    nest.ResetKernel()
    nest.Create("iaf_psc_delta")
    with pytest.raises(NESTErrors.KernelException, match="ResetKernel"):
        nest.Install(mymodule)


def test_a_module_with_a_name_that_is_taken_adds_nothing(nest, mymodule):
    nest.CopyModel("static_synapse", "divider")
    with pytest.raises(NESTErrors.NamingConflict, match="divider"):
        nest.Install(mymodule)
    assert "quadratic" not in nest.node_models
    assert not nest.GetKernelStatus("modules")


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "empty"), ("absent", "LD_LIBRARY_PATH"), ("./absent", "no such file"), (__file__, "not a nestling module")],
)
def test_what_is_no_module_is_refused(nest, name, message):
    with pytest.raises(NESTErrors.DynamicModuleManagementError, match=message):
        nest.Install(name)


def test_a_file_that_is_cut_short_is_refused(nest, mymodule, tmp_path):
    contents = mymodule.read_bytes()
    (tmp_path / "short.so").write_bytes(contents[: contents.index(b"module was built for") + 200])
    with pytest.raises(NESTErrors.DynamicModuleManagementError, match="incomplete"):
        nest.Install(tmp_path / "short.so")


def compile_module(prefix, folder, code, *flags):
    source = folder / "module.cpp"
    source.write_text("#include <nestling/node_api/module.hpp>\n" + code)
    module = folder / "module.so"
    libraries = ["-L", next(prefix.glob("**/libnestling.*")).parent, "-lnestling"]
    run(COMPILER, "-std=c++20", "-shared", "-fPIC", *flags, "-I", prefix / "include", source, "-o", module, *libraries)
    return module


def test_a_module_for_another_version_is_refused_before_its_code_runs(nest, prefix, tmp_path):
    (tmp_path / "nestling").mkdir()
    (tmp_path / "nestling" / "version.hpp").write_text('#define NESTLING_VERSION_STRING "0.0.1"\n')
    code = f'#include <cstdio>\nauto* witness = std::fopen("{tmp_path}/ran", "w");\nNESTLING_MODULE(models) {{}}'
    module = compile_module(prefix, tmp_path, code, "-I", tmp_path)
    with pytest.raises(
        NESTErrors.DynamicModuleManagementError, match="built for nestling 0.0.1 .* but this is nestling"
    ):
        nest.Install(module)
    assert not (tmp_path / "ran").exists()


def test_a_module_that_throws_is_reported_and_its_stale_code_is_never_run(nest, prefix, tmp_path):
    module = compile_module(prefix, tmp_path, 'NESTLING_MODULE(models) { throw nestling::BadParameter("first"); }')
    with pytest.raises(NESTErrors.BadParameter, match="first"):
        nest.Install(module)
    rebuilt = tmp_path / "rebuilt.so"
    rebuilt.write_bytes(module.read_bytes().replace(b"first\0", b"later\0"))
    shutil.move(rebuilt, module)
    with pytest.raises(NESTErrors.DynamicModuleManagementError, match="old code is still in use"):
        nest.Install(module)


def test_the_python_of_the_manual_runs(nest, mymodule, monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", str(mymodule.parent))
    for block in code_blocks("embedding.md", "python"):
        exec(block, {})  # noqa: S102
    assert nest.network_size == 1


def test_the_cpp_and_cmake_of_the_manual_are_those_of_the_examples():
    sources = "".join(file.read_text() for file in EXAMPLES.glob("cpp_*/*.*"))
    blocks = code_blocks("embedding.md", "cpp") + code_blocks("embedding.md", "cmake")
    assert blocks
    for block in blocks:
        assert block in sources or textwrap.indent(block, "  ") in sources, block


def test_a_program_with_an_mpi_communicator_gives_the_same_spikes_on_three_ranks(prefix, tmp_path):
    if not shutil.which("mpirun"):
        pytest.skip("needs Open MPI")
    run("cmake", "-S", EXAMPLES / "cpp_mpi", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    one, three = (mpirun(ranks, tmp_path / "ranks") for ranks in (1, 3))
    assert (one.returncode, three.returncode) == (0, 0), one.stderr + three.stderr
    assert sorted(three.stdout.splitlines()) == sorted(one.stdout.splitlines()) != []
