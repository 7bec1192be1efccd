"""What every change of state shares: permission, one transaction, one writer at a time."""

import errno
import logging
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from django.db import DatabaseError, connection, transaction

from labcal.errors import Forbidden, Refusal
from labcal.models import User
from labcal.roles import Permission, denial
from labcal.write_lock import locked_transaction

logger = logging.getLogger(__name__)

P = ParamSpec("P")
R = TypeVar("R")

_before_first_write: ContextVar[Callable[[], None] | None] = ContextVar("joining", default=None)


class CannotWrite(Refusal):
    """The disk is full or failing. Nothing of the step was saved, and it can be tried again."""

    def __init__(self, cause: object) -> None:
        super().__init__(
            f"Nothing was saved: the server could not write to its disk, which may be full "
            f"({cause}). Tell your administrator, then try again."
        )


@contextmanager
def writing(*, waits_for_tables: bool = False) -> Iterator[None]:
    """A transaction that no other writer overlaps, so whatever it reads stays true until it ends.

    The audit chain needs its events in a line anyway. Readers never wait. A writer gives up if its
    turn does not come, or if a row is locked. One that changes the schema `waits_for_tables`.
    """
    if join := _before_first_write.get():
        _before_first_write.set(None)
        join()
    try:
        with locked_transaction(waits_for_tables=waits_for_tables):
            yield
    except DatabaseError as error:
        if fault := disk_fault(error):
            logger.error("The database could not write: %s", fault)
            raise CannotWrite(fault) from error
        raise


@contextmanager
def joined_writes(first: Callable[[], None]) -> Iterator[None]:
    """Commit all of the block's writing together. `first` is called as that transaction begins.

    It begins only with the first write, so the slow work before that holds up nobody.
    """
    with ExitStack() as stack:

        def join() -> None:
            stack.enter_context(writing())
            first()

        earlier = _before_first_write.set(join)
        stack.callback(_before_first_write.reset, earlier)
        yield


@contextmanager
def reading() -> Iterator[None]:
    """The database as it stood at one moment, however long this takes. Writers never wait.

    Only in here does `iterator()` keep memory flat on PostgreSQL.
    """
    if connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        # Django's own transactions would take SQLite's write lock.
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic(), _streaming():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield


@contextmanager
def _streaming() -> Iterator[None]:
    """Let `iterator()` use server-side cursors, which a pooler keeps only within a transaction."""
    # Replaced and not changed, as the connections of all threads share it.
    usual = connection.settings_dict
    connection.settings_dict = {**usual, "DISABLE_SERVER_SIDE_CURSORS": False}
    try:
        yield
    finally:
        connection.settings_dict = usual


def disk_fault(error: BaseException | None) -> str:
    """The system's words for a full or failing disk, if that is what led to `error`."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return str(error.strerror)
        primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        full_in_postgresql = getattr(error, "sqlstate", None) == "53100"
        if primary_code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR) or full_in_postgresql:
            return str(error).splitlines()[0]
        error = error.__cause__ or error.__context__
    return ""


def require(actor: User, permission: Permission) -> None:
    if not actor.can(permission):
        raise Forbidden(denial(permission))


def required_text(text: str, field: str = "reason") -> str:
    if not text.strip():
        raise Refusal(f"Give a {field.replace('_', ' ')}.", field=field)
    return text.strip()


def service(
    permission: Permission,
) -> Callable[[Callable[Concatenate[User, P], R]], Callable[Concatenate[User, P], R]]:
    """Make a function a service: its first argument, the actor, must hold `permission`.

    Records passed in were read before the transaction began: refresh them before judging state.
    """

    def decorate(function: Callable[Concatenate[User, P], R]) -> Callable[Concatenate[User, P], R]:
        @wraps(function)
        def checked(actor: User, /, *args: P.args, **kwargs: P.kwargs) -> R:
            require(actor, permission)
            with writing():
                return function(actor, *args, **kwargs)

        return checked

    return decorate
