"""The `nestling` command."""

import argparse
import importlib
import os
import sys
from pathlib import Path

import _nestling_alias

from . import _core, _script
from ._kernel import kernel


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nestling",
        usage="nestling [--api {2,3}] (script | -m module | -c code | -) [argument ...]\n"
        "       nestling --version | --cmakedir | --help",
        description="Run a script as python would, but with `import nest` giving nestling, even if NEST is installed.",
        allow_abbrev=False,
    )
    version = kernel.get_kernel_value("build_info")["nestling_version"]
    parser.add_argument("--version", action="version", version=f"nestling {version}")
    parser.add_argument("--cmakedir", action="store_true", help="show the folder for CMake's nestling_DIR and exit")
    parser.add_argument(
        "--api",
        choices=_nestling_alias.PACKAGES,
        default=_nestling_alias.chosen_api(),
        help="the major version of NEST that the script was written for (default: %(default)s)",
    )
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument("-m", dest="load", action="store_const", const=_script.from_module, help="run a module")
    kinds.add_argument("-c", dest="load", action="store_const", const=_script.from_text, help="run a string of code")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(load=_script.from_path)
    return parser


def _stand_in_for_nest(api: str) -> None:
    """Make `import nest` give nestling, here and in the Python processes that the script starts."""
    os.environ[_nestling_alias.API_VARIABLE] = api
    _nestling_alias.install()
    sys.modules.pop("nest", None)
    importlib.import_module("nest")
    # Where Python has not read nestling.pth, the children of multiprocessing still inherit this path.
    if _nestling_alias.FALLBACK_FOLDER not in sys.path:
        sys.path.insert(1, _nestling_alias.FALLBACK_FOLDER)


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    if options.cmakedir:
        folder = Path(_core.__file__).parent / "_cpp" / "lib" / "cmake" / "nestling"
        if not folder.is_dir():
            parser.exit(1, "nestling: this copy was not installed by pip, and has no C++ package\n")
        print(folder)
        return
    command = options.command[1:] if options.command[:1] == ["--"] else options.command
    if not command:
        parser.error("name a script to run")
    try:
        _stand_in_for_nest(options.api)
        program = options.load(command[0])
    except ImportError as error:
        parser.exit(2, f"nestling: {error}\n")
    except OSError as error:
        parser.exit(2, f"nestling: can't open file {error.filename!r}: [Errno {error.errno}] {error.strerror}\n")
    _script.run(program, command[1:])
