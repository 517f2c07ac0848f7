"""Building from the sdist's files."""

import pytest
from cmake_build import BUILD, ROOT
from processes import DIST, Environment, attempt, from_manual, needs_dist, output


@needs_dist
def test_pip_installs_from_a_repository_with_the_files_of_the_sdist(tmp_path):
    (sdist,) = DIST.glob("*.tar.gz")
    repository, scratch = tmp_path / "repository", tmp_path / "scratch"
    repository.mkdir()
    scratch.mkdir()
    output("tar", "--extract", "--file", sdist, "--strip-components=1", cwd=repository)
    environment = Environment(tmp_path / "environment")
    commit = "git init . && git add . && git -c user.name=test -c user.email= -c commit.gpgsign=false commit -m sdist"
    environment.shell(commit, cwd=repository)
    # With the same relative paths as in the main build, ccache has the library's objects already.
    cached = {"TMPDIR": scratch, "CCACHE_BASEDIR": scratch, "SKBUILD_BUILD_DIR": f"build/{BUILD.name}"}
    environment.shell(from_manual("sh", "git+file"), cwd=repository, **cached)
    environment.python(from_manual("python", "import nest"))
    version = environment.python("from importlib.metadata import version; print('nestling', version('nestling'))")
    assert environment.shell("nestling --version") == version


@pytest.mark.parametrize(
    ("hide", "package"),
    [("-DCMAKE_DISABLE_FIND_PACKAGE_GSL=ON", "libgsl-dev"), ("-DXSIMD_INCLUDE_DIR=OFF", "libxsimd-dev")],
)
def test_a_missing_library_stops_the_build_with_the_command_that_installs_it(tmp_path, hide, package):
    result = attempt("cmake", "-S", ROOT, "-B", tmp_path, hide)
    assert result.returncode != 0
    assert f"sudo apt-get install {package}" in result.stderr
