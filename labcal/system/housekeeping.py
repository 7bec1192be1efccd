from django.contrib.sessions.backends.db import SessionStore

from labcal.audit.batches import tidy_batches
from labcal.database import refresh_statistics
from labcal.rest.idempotency import forget_old_answers
from labcal.system.status import forget_stopped_processes


def tidy_up() -> None:
    """Delete what has expired, none of it a record of the lab's, and keep queries quick."""
    SessionStore.clear_expired()
    forget_old_answers()
    forget_stopped_processes()
    tidy_batches()
    refresh_statistics()
