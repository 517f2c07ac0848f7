"""The `nestling` command, held to what `python` does with the same arguments."""

import re
import sys
import zipapp

import pytest
from cmake_build import ROOT
from processes import attempt, output, write

NESTLING = (sys.executable, "-m", "nestling")
OTHER_NEST = {"other/nest/__init__.py": "", "other/nest/random.py": ""}

DESCRIBE = """
import atexit, pickle, sys
import sibling

class Own: ...

def annotated(x: int): ...

print(__name__, sys.argv, sys.path[0], sibling.__file__, sorted(globals()), annotated.__annotations__)
print(globals().get("__file__"), __spec__ and __spec__.name, __package__, type(__loader__), __builtins__)
atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Own())))))
"""


def assert_runs_as_on_python(*arguments, flags=(), **options):
    ours = attempt(sys.executable, *flags, "-m", "nestling", *arguments, **options)
    theirs = attempt(sys.executable, *flags, *arguments, **options)
    assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)
    return ours


@pytest.mark.parametrize(
    "program",
    [
        ["app/__main__.py"],
        ["./link.py"],
        ["app"],
        ["app.pyz"],
        ["-m", "top"],
        ["-c", DESCRIBE],
        ["-"],
        ["--", "top.py"],
    ],
    ids=lambda program: program[0],
)
def test_a_program_sees_what_it_would_under_python(tmp_path, program):
    write(tmp_path, {"app/__main__.py": DESCRIBE, "app/sibling.py": "", "top.py": DESCRIBE, "sibling.py": ""})
    (tmp_path / "link.py").symlink_to("app/__main__.py")
    zipapp.create_archive(tmp_path / "app")
    arguments = ["--help", "--", "-m", "two words", "--api", "2", "--version", ""]
    result = assert_runs_as_on_python(*program, *arguments, cwd=tmp_path, stdin=DESCRIBE)
    assert "<class '__main__.Own'>" in result.stdout


ENDINGS = {
    "status": ("import sys; sys.exit(7)", 7),
    "message": ("raise SystemExit('no luck')", 1),
    "exception": ("def fail():\n    1 / 0\ntry:\n    fail()\nexcept Exception as e:\n    raise OSError from e", 1),
    "syntax": ("print('never')\nif", 1),
    "interrupt": ("import atexit\natexit.register(print, 'tidied')\nraise KeyboardInterrupt", -2),
    "hook": ("import sys, traceback\nsys.excepthook = lambda *e: traceback.print_tb(e[2])\nint('x')", 1),
    "thread": ("import threading\nthreading.Timer(0.1, print, ['late']).start()", 0),
    "latin-1": ("# coding: latin-1\nassert 'µ' == chr(181)".encode("latin-1"), 0),
    "byte order mark": ("assert 'µ' == chr(181)\r\n".encode("utf-8-sig"), 0),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_script_ends_as_it_would_under_python(tmp_path, ending):
    source, status = ENDINGS[ending]
    write(tmp_path, {"script.py": source})
    assert assert_runs_as_on_python("script.py", cwd=tmp_path).returncode == status


@pytest.mark.skipif(sys.version_info < (3, 11), reason="-P is new in Python 3.11")
def test_a_safe_path_stays_safe(tmp_path):
    write(tmp_path, {"script.py": "import sibling", "sibling.py": ""})
    assert assert_runs_as_on_python("script.py", flags=["-P"], cwd=tmp_path).returncode == 1


CHILDREN = """
import multiprocessing, sys
sys.path.append("other")
import nest, nest.random

def names():
    return nest.__name__, nest.random.__name__

if __name__ == "__main__":
    print(*names())
    for method in ("spawn", "forkserver", "fork"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(*pool.apply(names))
"""


def test_the_script_and_its_workers_get_nestling_in_place_of_nest(tmp_path):
    write(tmp_path, {"script.py": CHILDREN, **OTHER_NEST})
    assert output(sys.executable, "script.py", cwd=tmp_path) == "nest nest.random\n" * 4
    assert output(*NESTLING, "script.py", cwd=tmp_path) == "nestling nestling.random\n" * 4


def test_version_and_help():
    version = re.search(r"project\(nestling VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert output(*NESTLING, "--version") == f"nestling {version}\n"
    assert "--cmakedir" in output(*NESTLING, "--help")


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        ([], {}, "name a script"),
        (["absent.py"], {}, "can't open file .*absent.py.*No such file"),
        (["--api", "1", "-c", "pass"], {}, "--api: invalid choice"),
        (["-c", "pass"], {"NESTLING_API": "1"}, "NESTLING_API must be 2 or 3, got '1'"),
        (["--fast", "script.py"], {}, "unrecognized arguments: --fast"),
    ],
)
def test_a_wrong_call_is_explained(arguments, variables, message):
    result = attempt(*NESTLING, *arguments, **variables)
    assert result.returncode == 2
    assert re.search(message, result.stderr)
    assert "Traceback" not in result.stderr
