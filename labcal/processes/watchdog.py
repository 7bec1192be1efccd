"""Noticing a process that keeps SQLite's write lock and gets nowhere.

The file and its layout are those of https://sqlite.org/walformat.html.
"""

import fcntl
import os
import struct
import sys
import time
from pathlib import Path

_WRITE_LOCK_BYTE = 120
# Every commit changes the header.
_HEADER_BYTES = 48
# C's `struct flock`.
_LAYOUT, _FIELDS = (
    ("hhqqi4x", ("type", "whence", "start", "length", "pid"))
    if sys.platform == "linux"
    else ("qqihh8x", ("start", "length", "pid", "type", "whence"))
)


class Watchdog:
    def __init__(self, database: str, limit_seconds: float) -> None:
        self._path, self._limit_seconds = Path(f"{database}-shm"), limit_seconds
        self._descriptor: int | None = None
        self._turn: tuple[int, bytes] | None = None
        self._since = 0.0

    def stuck_holder(self) -> int | None:
        """The process that has been in one turn at every look for too long. Look often."""
        turn, now = self._current_turn(), time.monotonic()
        if turn != self._turn:
            self._turn, self._since = turn, now
        elif turn and now - self._since >= self._limit_seconds:
            return turn[0]
        return None

    def _current_turn(self) -> tuple[int, bytes] | None:
        try:
            descriptor = self._opened()
            asked = {"type": fcntl.F_WRLCK, "start": _WRITE_LOCK_BYTE, "length": 1}
            question = struct.pack(_LAYOUT, *(asked.get(name, 0) for name in _FIELDS))
            answer = struct.unpack(_LAYOUT, fcntl.fcntl(descriptor, fcntl.F_GETLK, question))
            header = os.pread(descriptor, _HEADER_BYTES, 0)
        except OSError:  # The file goes when the last connection closes.
            return None
        lock = dict(zip(_FIELDS, answer, strict=True))
        return None if lock["type"] == fcntl.F_UNLCK else (lock["pid"], header)

    def _opened(self) -> int:
        # Never closed while the file is in use: that would drop this process's own locks on it.
        if self._descriptor is not None and not os.fstat(self._descriptor).st_nlink:
            os.close(self._descriptor)
            self._descriptor = None
        if self._descriptor is None:
            self._descriptor = os.open(self._path, os.O_RDONLY)
        return self._descriptor
