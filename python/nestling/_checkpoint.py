"""Saving a network to a file, and going on from there."""

import contextlib
import os
from collections.abc import Iterator

from . import NESTErrors
from ._kernel import kernel


@contextlib.contextmanager
def _file_errors(call: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise NESTErrors.IOError(f"{call}: {error.strerror or error}") from error
    except UnicodeError as error:
        raise NESTErrors.IOError(f"{call}: a name is not valid text: {error}") from error


def SaveCheckpoint(path: str | os.PathLike[str]) -> None:
    """Write the whole simulation to the `.npz` file `path`, without changing how it goes on.

    A file that is there already is replaced only once the new one is complete.
    """
    from ._checkpoint_file import Writer

    name = os.fsdecode(path)
    call = f"SaveCheckpoint({name!r})"
    with _file_errors(call), contextlib.closing(Writer(name)) as file:
        kernel.save(file, call)


def LoadCheckpoint(path: str | os.PathLike[str]) -> None:
    """Replace the simulation with the one that `SaveCheckpoint` wrote to `path`. It goes on bit for bit.

    `nest.local_num_threads` and `nest.verbosity` stay as they are. Nodes keep their ids, but collections from before
    can no longer be used: make new ones with `NodeCollection(ids)` or `GetNodes`. If the file is refused, the
    running network is untouched.
    """
    from ._checkpoint_file import Reader

    name = os.fsdecode(path)
    call = f"LoadCheckpoint({name!r})"
    with _file_errors(call), contextlib.closing(Reader(name)) as file:
        kernel.load(file, call)
