"""The folder in which a backup grows, and clearing away those of backups that were killed."""

import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = ".partial-"


@contextmanager
def partial_file(path: Path) -> Iterator[Path]:
    """Where to write what becomes `path`. Its folder stays locked while this process lives."""
    for folder in path.parent.glob(_PREFIX + "?" * 8):
        with suppress(OSError):
            _remove_if_abandoned(folder)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=_PREFIX) as name, _opened(name) as own:
        # Where folders cannot be locked, no other backup can take this one for abandoned either.
        with suppress(OSError):
            fcntl.flock(own, fcntl.LOCK_EX)
        yield Path(name, path.name)


def _remove_if_abandoned(folder: Path) -> None:
    with _opened(folder) as descriptor:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # An empty one may be about to be locked, and one with more in it is not a backup's.
        if len(files := list(folder.iterdir())) == 1:
            files[0].unlink()
            folder.rmdir()


@contextmanager
def _opened(folder: str | Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
