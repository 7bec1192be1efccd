"""Another writer, who keeps the write lock for as long as a test needs."""

import threading
from contextlib import contextmanager, suppress

from django.db import Error, connection

from labcal.service import writing


@contextmanager
def lock_held(work=lambda: None):
    """`work` is done under the lock. The holder may be cut off before it can commit."""
    held, release = threading.Event(), threading.Event()

    def hold():
        with suppress(Error), writing():
            work()
            held.set()
            release.wait()
        connection.close()

    holder = threading.Thread(target=hold)
    holder.start()
    try:
        assert held.wait(120)
        yield
    finally:
        release.set()
        holder.join()
