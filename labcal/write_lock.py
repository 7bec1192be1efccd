"""The lock that lets one writer work at a time: waiting for it, and giving up.

On SQLite it is the database's own lock, which an IMMEDIATE transaction takes. On PostgreSQL it is
an advisory lock. Whatever is set there lasts for one transaction, as a connection pooler requires.
"""

import fcntl
import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

import psycopg
from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction

logger = logging.getLogger(__name__)

UNAVAILABLE = "The database is busy or out of reach. Try again in a few seconds."

ADVISORY_KEY = 17025
# A row that an import is about to publish is locked. Waiting for it would stop all other writers.
_ROW_WAIT_MS = 500
# Longer than SQLite's waiting writers sleep between two tries.
_GIVE_WAY_SECONDS = 0.2
_TAKES_SQLITES_LOCK = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")
_PASSING_IN_SQLITE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN)
# Connection lost, undone by a rival, too many connections, lock time-out, shut down, cut off.
_PASSING_IN_POSTGRESQL = ("08", "40", "53300", "55P03", "57P", "25P03")
_END_STUCK_HOLDER = """
    SELECT pid, pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND classid = 0 AND objid = %s AND granted
        AND datname = current_database() AND xact_start < now() - make_interval(secs => %s)
"""

# SQLite's waiting writers sleep and try again, so one can starve. Here they stand in line.
_sqlite_queue = threading.Lock()
_may_wait = ContextVar("may_wait", default=True)


class Busy(OperationalError):
    """The lock did not come free in time."""


@contextmanager
def locked_transaction(*, waits_for_tables: bool = False) -> Iterator[None]:
    with ExitStack() as stack:
        if connection.vendor == "postgresql":
            stack.enter_context(_ending_a_stuck_holder())
            stack.enter_context(transaction.atomic())
            _take_advisory_lock(0 if waits_for_tables else _ROW_WAIT_MS)
        elif connection.in_atomic_block:
            stack.enter_context(transaction.atomic())
        else:
            with _first_in_process():
                stack.enter_context(transaction.atomic())
        yield


@contextmanager
def without_waiting() -> Iterator[None]:
    """A write outside the lock, such as a session's, fails at once if SQLite is busy."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        earlier = _may_wait.set(False)
        try:
            yield
        finally:
            _may_wait.reset(earlier)
            cursor.execute(f"PRAGMA busy_timeout = {usual}")


def take_turns(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    """Wraps SQLite's queries, so that logins and heartbeats get their turn as services do."""
    in_transaction = context["connection"].connection.in_transaction
    if in_transaction or not sql.startswith(_TAKES_SQLITES_LOCK) or not _may_wait.get():
        return execute(sql, params, many, context)
    with _giving_way():
        return execute(sql, params, many, context)


def is_unavailable(error: BaseException | None) -> bool:
    """Whether a busy or absent database led to `error`, so that a later try may succeed."""
    while error is not None:
        if isinstance(error, Busy | InterfaceError):
            return True
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _PASSING_IN_SQLITE:
            return True
        if isinstance(error, psycopg.Error) and error.sqlstate:
            return error.sqlstate.startswith(_PASSING_IN_POSTGRESQL)
        if isinstance(error, psycopg.OperationalError):
            return True
        error = error.__cause__ or error.__context__
    return False


def _take_advisory_lock(row_wait_ms: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            f"SET LOCAL lock_timeout = {round(1000 * settings.WRITE_PATIENCE_SECONDS)};"
            f"SELECT pg_advisory_xact_lock({ADVISORY_KEY});"
            f"SET LOCAL lock_timeout = {row_wait_ms}"
        )


@contextmanager
def _ending_a_stuck_holder() -> Iterator[None]:
    """A writer that gave up looks at who is in the way. A long turn that hinders nobody stands."""
    try:
        yield
    except OperationalError as error:
        timed_out = isinstance(error.__cause__, psycopg.errors.LockNotAvailable)
        if timed_out and not connection.in_atomic_block:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute(_END_STUCK_HOLDER, [ADVISORY_KEY, settings.STUCK_AFTER_SECONDS])
                for pid, _ in cursor.fetchall():
                    logger.warning("Ended database session %s, which kept the write lock.", pid)
        raise


@contextmanager
def _first_in_process() -> Iterator[None]:
    if not _sqlite_queue.acquire(timeout=settings.WRITE_PATIENCE_SECONDS):
        raise Busy("database is locked")
    try:
        yield
    finally:
        _sqlite_queue.release()


@contextmanager
def _giving_way() -> Iterator[None]:
    """Let a writer that is waiting go first, then show that this one waits.

    A job would otherwise take turn after turn while a waiting writer sleeps. This is courtesy
    only: the database's own lock keeps writers apart.
    """
    with ExitStack() as stack:
        with suppress(OSError):
            sign = stack.enter_context(Path(settings.DATA_DIR, "writers-waiting").open("a+b"))
            limit = time.monotonic() + _GIVE_WAY_SECONDS
            while not _locks(sign, fcntl.LOCK_EX) and time.monotonic() < limit:
                time.sleep(0.002)
            # Another's look at the sign can be in the way for a moment.
            while not _locks(sign, fcntl.LOCK_SH) and time.monotonic() < limit + _GIVE_WAY_SECONDS:
                time.sleep(0.002)
        yield


def _locks(sign: IO[bytes], mode: int) -> bool:
    try:
        fcntl.flock(sign, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
