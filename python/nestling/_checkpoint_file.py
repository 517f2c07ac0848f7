"""A kernel's snapshot as a file: an uncompressed zip archive of `.npy` arrays and `manifest.json`.

The kernel calls these methods. Every fault of a file is raised as an OSError.
"""

import contextlib
import errno
import json
import os
import re
import secrets
import shutil
import stat
import struct
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

MANIFEST = "manifest.json"
# In the order of the kernel's `ArrayInfo::Type`.
DTYPES = ("|u1", "<u4", "<i8", "<f8")
# NumPy's own parser would evaluate the header as a Python literal, which is slow and admits far more.
_NPY_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00(..)\{'descr': '([<|][a-z]\d)', 'fortran_order': False, 'shape': \((\d{1,18}),\), \} *\n",
    re.DOTALL,
)
_CHUNK = 1 << 20


class Writer:
    """Writes beside the file, and takes its place in `finish`. Nothing is opened before the first call."""

    def __init__(self, path: str) -> None:
        self._path = os.path.realpath(path)
        self._partial = os.path.join(os.path.dirname(self._path), f".nestling-{secrets.token_hex(6)}.partial")
        self._file: IO[bytes] | None = None
        self._archive: zipfile.ZipFile | None = None
        self._member: IO[bytes] | None = None

    def _begin(self, name: str, size: int) -> IO[bytes]:
        if self._archive is None:
            if os.path.exists(self._path) and not os.path.isfile(self._path):
                raise OSError(errno.EEXIST, "something other than a file is there")
            self._file = open(self._partial, "xb")  # noqa: SIM115
            self._archive = zipfile.ZipFile(self._file, "w")
        if self._member is not None:
            self._member.close()
        self._member = self._archive.open(zipfile.ZipInfo(name), "w", force_zip64=size >= 1 << 30)
        return self._member

    def begin_array(self, name: str, type: int, size: int) -> None:
        member = self._begin(name + ".npy", size * np.dtype(DTYPES[type]).itemsize)
        np.lib.format.write_array_header_1_0(member, {"descr": DTYPES[type], "fortran_order": False, "shape": (size,)})

    def write(self, data: bytes) -> None:
        assert self._member is not None
        self._member.write(data)

    def finish(self, manifest: dict[str, Any]) -> None:
        text = json.dumps(manifest, indent=1, allow_nan=False).encode()
        with self._begin(MANIFEST, len(text)) as member:
            member.write(text)
        assert self._archive is not None and self._file is not None
        self._archive.close()
        self._file.flush()
        os.fsync(self._file.fileno())
        self._file.close()
        with contextlib.suppress(OSError):
            shutil.copymode(self._path, self._partial)
        os.replace(self._partial, self._path)
        with contextlib.suppress(OSError):  # Not every file system can do this for a folder.
            folder = os.open(os.path.dirname(self._path), os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def close(self) -> None:
        """Remove what an unfinished saving has written."""
        for part in (self._member, self._archive, self._file):
            if part is not None:
                with contextlib.suppress(OSError, ValueError):
                    part.close()
        if self._file is not None:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(self._partial)


@contextlib.contextmanager
def _damage() -> Iterator[None]:
    """What `zipfile` and `json` raise for bad bytes."""
    try:
        yield
    except (zipfile.BadZipFile, EOFError, ValueError, RuntimeError, OverflowError, struct.error) as error:
        raise OSError(f"the file is damaged: {error or 'it ends too early'}") from error


class Reader:
    """Opens the file on the first call, so that the kernel hears of a failure and can tell the other ranks."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._open = contextlib.ExitStack()
        self._starts: list[int] = []

    def close(self) -> None:
        self._open.close()

    def read_manifest(self) -> dict[str, Any]:
        if not stat.S_ISREG(os.stat(self._path).st_mode):
            raise OSError("this is not a file")
        self._file = self._open.enter_context(open(self._path, "rb"))  # noqa: SIM115
        if not b"PK\x03\x04".startswith(self._file.read(4)):
            raise OSError("this is not a checkpoint of nestling, nor any .npz file")
        with _damage():
            if not zipfile.is_zipfile(self._file):
                raise OSError("the file is truncated: the archive's directory is missing from its end")
            self._archive = self._open.enter_context(zipfile.ZipFile(self._file))
            if MANIFEST not in self._archive.namelist():
                raise OSError(f"this is not a checkpoint of nestling: it has no {MANIFEST}")
            if sum(member.file_size for member in self._archive.infolist()) > os.fstat(self._file.fileno()).st_size:
                raise OSError("the file is damaged or compressed: its arrays are larger than itself")
            self._require_stored(self._archive.getinfo(MANIFEST))
            manifest = json.loads(self._archive.read(MANIFEST), parse_int=_bounded_int)
        if not isinstance(manifest, dict):
            raise OSError(f"this is not a checkpoint of nestling: {MANIFEST} holds no object")
        return manifest

    def list_arrays(self) -> list[tuple[str, int, int]]:
        with _damage():
            return [self._check_array(member) for member in self._archive.infolist() if member.filename != MANIFEST]

    def read(self, index: int, offset: int, size: int) -> bytes:
        self._file.seek(self._starts[index] + offset)
        return self._file.read(size)

    @staticmethod
    def _require_stored(member: zipfile.ZipInfo) -> None:
        if member.compress_type != zipfile.ZIP_STORED or member.compress_size != member.file_size:
            raise ValueError(f"{member.filename} is compressed, or its sizes disagree")
        if member.header_offset < 0:
            raise ValueError(f"{member.filename} lies before the start of the file")

    def _check_array(self, member: zipfile.ZipInfo) -> tuple[str, int, int]:
        self._require_stored(member)
        with self._archive.open(member) as stream:
            header = _NPY_HEADER.match(stream.read(_CHUNK))
            while stream.read(_CHUNK):  # Reaching the end checks the CRC.
                pass
        if (
            not header
            or not member.filename.endswith(".npy")
            or header[2].decode() not in DTYPES
            or int.from_bytes(header[1], "little") != header.end() - header.end(1)
        ):
            raise ValueError(f"{member.filename} is not a flat array of one of the types {', '.join(DTYPES)}")
        dtype, size = header[2].decode(), int(header[3])
        if header.end() + size * np.dtype(dtype).itemsize != member.file_size:
            raise ValueError(f"{member.filename} does not hold the {size} numbers that it claims")
        # The last two numbers of a member's own header are the lengths of what lies between it and the data.
        self._file.seek(member.header_offset)
        lengths = struct.unpack("<26xHH", self._file.read(30))
        self._starts.append(self._file.tell() + sum(lengths) + header.end())
        return member.filename.removesuffix(".npy"), DTYPES.index(dtype), size


def _bounded_int(text: str) -> int:
    if abs(number := int(text)) >= 1 << 63:
        raise ValueError(f"{MANIFEST} holds the number {text[:30]}, which is too large")
    return number
