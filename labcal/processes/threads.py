"""The web server's threads. Requests that may write have their own, so reads always find one."""

from typing import Any

from django.urls import Resolver404, resolve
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
        (self._readers if _only_reads(channel.requests[0]) else self._writers).add_task(channel)

    def shutdown(self) -> None:
        self._readers.shutdown()
        self._writers.shutdown()


def _only_reads(request: Any) -> bool:
    """A preview is a POST for the size of what was typed, and its view says `stores_nothing`."""
    if request.error or request.command in ("GET", "HEAD", "OPTIONS"):
        return True
    try:
        view = resolve(request.path).func
    except Resolver404:
        return False
    return getattr(getattr(view, "view_class", None), "stores_nothing", False)
