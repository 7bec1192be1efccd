"""Keeps the worker and the scheduler running beside the web server, and stops them with it."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings

from labcal.processes.watchdog import Watchdog

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 10


@contextmanager
def supervised(*parts: str) -> Iterator[None]:
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_running, args=(part, stopping)) for part in parts]
    try:
        # Ctrl-C can come between two starts.
        for keeper in keepers:
            keeper.start()
        yield
    finally:
        stopping.set()
        for keeper in filter(threading.Thread.is_alive, keepers):
            keeper.join()


def stop_with_supervisor() -> None:
    """In a supervised process: stop when the supervisor's pipe closes, even if it was killed."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()


def _keep_running(part: str, stopping: threading.Event) -> None:
    command = [sys.executable, "-P", "-m", "labcal", "process", part, "--supervised"]
    database = settings.DATABASES["default"]
    is_sqlite = str(database["ENGINE"]).endswith("sqlite3")
    watchdog = Watchdog(str(database["NAME"]), settings.STUCK_AFTER_SECONDS) if is_sqlite else None
    while not stopping.is_set():
        # In a session of its own, so that Ctrl-C reaches it once, through this process.
        # Its log goes to standard error; its output is only Celery's greetings and farewells.
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
        ) as process:
            while process.poll() is None and not stopping.wait(0.2):
                if watchdog and (holder := watchdog.stuck_holder()):
                    _cut_off(holder, part, process)
            _stop(process)
        if not stopping.is_set():
            logger.warning("The %s stopped (%s); starting it again.", part, process.returncode)
            stopping.wait(1)


def _cut_off(holder: int, part: str, process: subprocess.Popen[bytes]) -> None:
    """End the holder of the write lock, but only if it is this process or one of its children."""
    with suppress(ProcessLookupError, PermissionError):
        if holder > 0 and os.getpgid(holder) == process.pid:
            logger.warning("The %s kept the write lock for too long, and is ended.", part)
            os.killpg(process.pid, signal.SIGKILL)


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(_GRACE_SECONDS)
    # Whatever is left, a dead worker's children included. The sweep resends an interrupted job.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
