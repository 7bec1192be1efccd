"""The web server's threads. Requests that may write have their own, so reads always find one."""

from typing import Any

from waitress.task import ThreadedTaskDispatcher

READERS = 8
WRITERS = 8


class ReadersAndWriters:
    """In place of waitress's one pool. Further writers queue here, and hold no thread meanwhile."""

    def __init__(self) -> None:
        self._readers, self._writers = ThreadedTaskDispatcher(), ThreadedTaskDispatcher()
        self._readers.set_thread_count(READERS)
        self._writers.set_thread_count(WRITERS)

    def add_task(self, channel: Any) -> None:
        # A malformed request has no method.
        reads = getattr(channel.requests[0], "command", "GET") in ("GET", "HEAD", "OPTIONS")
        (self._readers if reads else self._writers).add_task(channel)

    def shutdown(self) -> None:
        self._readers.shutdown()
        self._writers.shutdown()
