"""Reading back what recorders wrote with `record_to="ascii"`."""

import os
import warnings
from collections.abc import Sequence

import numpy as np

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


def _read_one(path: str | os.PathLike[str]) -> tuple[list[str], np.ndarray]:
    names: list[str] = []
    header_lines = 0
    with open(path, encoding="utf-8-sig") as file:
        for line in file:
            if line.startswith("sender"):
                names = line.split()
            elif not line.startswith("#"):
                break
            header_lines += 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # A file without events is no fault.
        return names, np.loadtxt(path, skiprows=header_lines, ndmin=2, encoding="utf-8-sig")


def read_table(paths: Paths) -> tuple[list[str], np.ndarray]:
    """The column names, if the files have any, and the rows of all files."""
    parts = [_read_one(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    names = parts[0][0] if parts else []
    filled = [rows for _, rows in parts if rows.size]
    return names, np.concatenate(filled) if filled else np.empty((0, len(names)))
