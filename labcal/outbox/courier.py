"""Sending what waits in the outbox. It runs in threads of the scheduler, one for each channel."""

import logging
import threading
import time
from datetime import timedelta

from django.db import Error, close_old_connections, connection
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from labcal.errors import Refusal
from labcal.jobs.running import MOVED_HANDLERS
from labcal.models import LabProfile, OutgoingMessage
from labcal.outbox.services import LEASE, NotDelivered, Obsolete
from labcal.outbox.text import one_line

logger = logging.getLogger(__name__)

State = OutgoingMessage.State

POLL_SECONDS = 1
FIRST_PAUSE = timedelta(seconds=30)
LONGEST_PAUSE = timedelta(hours=1)


def keep_sending() -> None:
    threading.Thread(target=_watch, daemon=True).start()


def send_due(channel: str) -> None:
    while message := _due().filter(channel=channel).order_by("pk").first():
        _attempt(message)


def due_channels() -> list[str]:
    return list(_due().order_by("channel").values_list("channel", flat=True).distinct())


def _due() -> QuerySet[OutgoingMessage]:
    return OutgoingMessage.objects.filter(state=State.WAITING, next_attempt_at__lte=timezone.now())


def _watch() -> None:
    senders: dict[str, threading.Thread] = {}
    while True:
        time.sleep(POLL_SECONDS)
        senders = {channel: thread for channel, thread in senders.items() if thread.is_alive()}
        try:
            close_old_connections()
            channels = due_channels()
        except Error:  # The scheduler's sign of life logs this already.
            continue
        for channel in set(channels) - set(senders):
            senders[channel] = threading.Thread(target=_send_apart, args=[channel], daemon=True)
            senders[channel].start()


def _send_apart(channel: str) -> None:
    try:
        send_due(channel)
    except Error as error:
        logger.warning("The outbox cannot reach the database: %s", error)
    finally:
        connection.close()


def _attempt(message: OutgoingMessage) -> None:
    now, row = timezone.now(), OutgoingMessage.objects.filter(pk=message.pk)
    unclaimed = _due().filter(pk=message.pk, attempts=message.attempts)
    if now > message.expires_at:
        unclaimed.update(state=State.FAILED, error=message.error or "It was not sent in time.")
        return
    message.attempts += 1
    if not unclaimed.update(attempts=message.attempts, next_attempt_at=now + LEASE):
        return
    if unsent := _hand_over(message):
        state, error = unsent
        pause = min(FIRST_PAUSE * 2 ** min(message.attempts - 1, 10), LONGEST_PAUSE)
        logger.warning("Outgoing message %s was not sent: %s", message.pk, error)
        row.filter(state=State.WAITING, attempts=message.attempts).update(
            state=state, error=one_line(error)[:1000], next_attempt_at=timezone.now() + pause
        )
    else:
        row.update(state=State.SENT, sent_at=timezone.now(), error="")


def _hand_over(message: OutgoingMessage) -> tuple[str, str] | None:
    """Nothing if the message went, or else its next state and the reason."""
    try:
        with timezone.override(LabProfile.current().zone):
            import_string(MOVED_HANDLERS.get(message.handler, message.handler))(message)
    except NotDelivered as error:
        return State.WAITING, str(error)
    except Obsolete as error:
        return State.CANCELLED, str(error)
    except Refusal as refusal:
        return State.FAILED, refusal.message
    except Exception as error:
        logger.exception("Outgoing message %s (%s) met a fault.", message.pk, message.handler)
        return State.WAITING, f"An unexpected fault ({type(error).__name__}: {error})."
    return None
