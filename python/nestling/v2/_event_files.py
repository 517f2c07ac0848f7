"""NEST 2's .gdf and .dat files: one for each virtual process, with no header and a tab after each value."""

import itertools
import os
from collections.abc import Iterator

import numpy as np

from .. import NESTErrors
from .._kernel import kernel
from .._parallel import GetLocalVPs, NumProcesses
from ._recorder_options import Options

Columns = dict[str, np.ndarray]

_ROWS_AT_ONCE = 1 << 14


def file_names(label: str, id: int | None, extension: str) -> list[str]:
    stem = os.path.join(kernel.get_kernel_value("data_path"), "") + kernel.get_kernel_value("data_prefix") + label
    if id is not None:
        # The root node counted towards the size of the network.
        stem += f"-{id:0{len(str(kernel.size() + 1))}}"
    digits = len(str(kernel.get_kernel_value("total_num_virtual_procs")))
    return [f"{stem}-{vp:0{digits}}.{extension}" for vp in GetLocalVPs()]


def lines(columns: Columns, real_format: str) -> Iterator[str]:
    """The text of the rows, in pieces."""
    line = "".join(("%d" if column.dtype.kind == "i" else real_format) + "\t" for column in columns.values()) + "\n"
    for start in range(0, max(map(len, columns.values()), default=0), _ROWS_AT_ONCE):
        piece = [column[start : start + _ROWS_AT_ONCE].tolist() for column in columns.values()]
        yield (line * len(piece[0])) % tuple(itertools.chain.from_iterable(zip(*piece, strict=True)))


class EventFiles:
    """The files of one recorder. None is held open, so there can be any number."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._paths: list[str] = []
        self._sizes: list[int] = []
        self._is_open = False

    def open(self, names: list[str]) -> None:
        if self._is_open and names == self.names:
            return
        for name in () if kernel.get_kernel_value("overwrite_files") else names:
            if os.path.exists(name):
                raise NESTErrors.IOError(
                    f'the file "{name}" exists; change data_path, data_prefix or label, or set overwrite_files to True'
                )
        try:
            for name in names:
                open(name, "wb").close()
        except (OSError, ValueError) as error:
            raise NESTErrors.IOError(f"cannot create a recorder's file: {error}") from None
        self.names, self._paths, self._sizes = names, [os.path.abspath(name) for name in names], [0] * len(names)
        self._is_open = True

    def close(self) -> None:
        self._is_open = False

    def append(self, columns: Columns, hosts: np.ndarray, options: Options) -> None:
        """Write each row to the file of its host's virtual process. A try that failed can be repeated."""
        real_format = f"%.{options.precision}{'e' if options.scientific else 'f'}"
        file_of_row = hosts % kernel.get_kernel_value("total_num_virtual_procs") // NumProcesses()
        sizes = []
        try:
            for index, (path, size) in enumerate(zip(self._paths, self._sizes, strict=True)):
                own = file_of_row == index
                with open(path, "ab") as file:
                    if file.tell() > size:
                        file.truncate(size)
                    text = lines({name: column[own] for name, column in columns.items()}, real_format)
                    file.writelines(piece.encode() for piece in text)
                sizes.append(os.path.getsize(path))
        except OSError as error:
            raise NESTErrors.IOError(f"cannot write a recorder's file: {error}") from None
        self._sizes = sizes
