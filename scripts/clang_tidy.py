"""Runs clang-tidy on the C++ files of a CMake build: python scripts/clang_tidy.py <build> [<part of a path> ...]"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CLANG_TIDY = Path(sys.executable).with_name("clang-tidy")


def openmp_flags(compile_command: str) -> list[str]:
    """clang-tidy comes without omp.h. It can read GCC's, but for one attribute."""
    folder = subprocess.check_output([shlex.split(compile_command)[0], "-print-file-name=include"], text=True)
    return [f"-idirafter{folder.strip()}", "-D__malloc__(...)=__malloc__"]


def precompiling_flags(files: list[str], folder: str) -> list[str]:
    """Makes one Clang module of the standard headers that the files use, which saves a third of the time."""
    includes = {line for file in files for line in re.findall(r"#include <\w+>\n", Path(file).read_text("utf-8"))}
    Path(folder, "standard.hpp").write_text("".join(sorted(includes)))
    Path(folder, "standard.modulemap").write_text('module standard { header "standard.hpp" export * }')
    return [
        "-fmodules",
        "-fno-implicit-module-maps",
        f"-fmodule-map-file={folder}/standard.modulemap",
        f"-fmodules-cache-path={folder}",
        f"-include{folder}/standard.hpp",
    ]


def main() -> int:
    build, *parts = sys.argv[1:]
    entries = json.loads(Path(build, "compile_commands.json").read_text())
    # The module for NEST compiles files of the library again, and one check of each is enough.
    commands = {entry["file"]: entry for entry in reversed(entries)}
    files = sorted(file for file in commands if not parts or any(part in file for part in parts))

    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(commands.values())))
        flags = openmp_flags(entries[0]["command"]) + precompiling_flags(files, database)

        def passes(file: str) -> bool:
            command = [CLANG_TIDY, "--quiet", "-p", database, *(f"--extra-arg={flag}" for flag in flags), file]
            result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
            if result.returncode != 0:
                print(result.stdout, end="", flush=True)
            return result.returncode == 0

        failures = list(pool.map(passes, files)).count(False)
    print(f"clang-tidy: {failures} of {len(files)} files have findings")
    return 1 if failures or not files else 0


if __name__ == "__main__":
    sys.exit(main())
