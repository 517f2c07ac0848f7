"""Runs a program in this process, as the `python` command would."""

import builtins
import dataclasses
import os
import pkgutil
import runpy
import sys
from collections.abc import Callable
from importlib.machinery import BuiltinImporter, SourceFileLoader
from types import ModuleType, TracebackType
from typing import Any

_Namespace = dict[str, Any]
# What python itself calls for -m. Unlike runpy's public functions, it leaves `__main__` in place for exit handlers.
_run_module_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]


@dataclasses.dataclass(frozen=True)
class Program:
    name: str  # for sys.argv[0]
    folder: str | None  # for sys.path[0]
    execute: Callable[[_Namespace], object]


def _is_path_safe() -> bool:
    """Whether python was told to keep the script's folder off the path."""
    return bool(getattr(sys.flags, "safe_path", sys.flags.isolated))


def _from_source(name: str, folder: str, source: str | bytes, filename: str, **variables: Any) -> Program:
    def execute(namespace: _Namespace) -> None:
        namespace.update(variables)
        exec(compile(source, filename, "exec", dont_inherit=True), namespace)  # noqa: S102

    return Program(name, None if _is_path_safe() else folder, execute)


def from_text(code: str) -> Program:
    return _from_source("-c", "", code, "<string>")


def from_module(name: str) -> Program:
    return Program("-m", None if _is_path_safe() else os.getcwd(), lambda _: _run_module_as_main(name))


def from_path(name: str) -> Program:
    """A script, a folder or zip file with a `__main__.py`, or "-" for standard input."""
    if name == "-":
        return _from_source(name, "", sys.stdin.buffer.read(), "<stdin>", __file__="<stdin>", __cached__=None)
    path = os.path.join(os.getcwd(), name)
    if pkgutil.get_importer(path) is not None:
        return Program(name, path, lambda _: _run_module_as_main("__main__", alter_argv=False))
    loader = SourceFileLoader("__main__", path)
    folder = os.path.dirname(os.path.realpath(path))
    # As bytes, so that the compiler heeds a byte order mark or a declared encoding.
    return _from_source(name, folder, loader.get_data(path), path, __file__=path, __cached__=None, __loader__=loader)


def _report_without_our_frames(error: BaseException) -> None:
    """Every exception that ends the program, but for SystemExit, comes through here before Python reports it."""
    traceback = error.__traceback__
    while traceback is not None and traceback.tb_frame.f_globals is globals():
        traceback = traceback.tb_next
    hook = sys.excepthook

    def report(kind: type[BaseException], value: BaseException, _: TracebackType | None) -> None:
        sys.excepthook, sys.last_traceback = hook, traceback
        hook(kind, value.with_traceback(traceback), traceback)

    sys.excepthook = report


def run(program: Program, arguments: list[str]) -> None:
    """Exceptions are passed on, so that Python itself sets the exit status and runs the exit handlers."""
    sys.argv[:] = [program.name, *arguments]
    if not _is_path_safe():
        del sys.path[0]
    if program.folder is not None:
        sys.path.insert(0, program.folder)
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins, __loader__=BuiltinImporter)
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    try:
        program.execute(vars(main))
    except SystemExit:
        raise
    except BaseException as error:
        _report_without_our_frames(error)
        raise
