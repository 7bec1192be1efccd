"""Putting a message in the outbox, and seeing to one that has not gone."""

from collections.abc import Callable, Mapping
from datetime import timedelta

from django.db import models
from django.utils import timezone

from labcal.audit import trail
from labcal.errors import Refusal
from labcal.models import OutgoingMessage, User
from labcal.roles import Permission
from labcal.service import service

KEEP_TRYING = timedelta(days=3)
# How long an attempt is left alone, before it counts as cut off by a crash.
LEASE = timedelta(minutes=5)


class NotDelivered(Exception):
    """The other side is away, slow or answered wrongly. The message is tried again."""


class Obsolete(Exception):
    """The message is no longer wanted, and is cancelled."""


def queue(
    handler: Callable[[OutgoingMessage], None],
    about: models.Model,
    title: str,
    *,
    channel: str,
    recipient: str,
    content: Mapping[str, object] | None = None,
    keep_trying: timedelta = KEEP_TRYING,
    error: str = "",
) -> OutgoingMessage:
    """Have `handler(message)` called until it returns. Call this in the service's transaction.

    A handler that raises `Refusal` fails the message at once. The content is stored and backed
    up, so the handler adds any secret as it sends. `error` is why the caller's own attempt failed.
    """
    return OutgoingMessage.objects.create(
        title=title[:300],
        handler=f"{handler.__module__}.{handler.__name__}",
        channel=channel,
        recipient=recipient,
        content=dict(content or {}),
        subject_type=about._meta.label_lower,
        subject_id=about.pk,
        queued_at=(now := timezone.now()),
        next_attempt_at=now,
        expires_at=now + keep_trying,
        error=error,
    )


def messages_about(subject: models.Model) -> models.QuerySet[OutgoingMessage]:
    label = subject._meta.label_lower
    return OutgoingMessage.objects.filter(subject_type=label, subject_id=subject.pk)


def troubled_messages() -> models.QuerySet[OutgoingMessage]:
    """Those that have failed, or wait for another attempt."""
    unsent = [OutgoingMessage.State.WAITING, OutgoingMessage.State.FAILED]
    return OutgoingMessage.objects.filter(state__in=unsent).exclude(error="")


@service(Permission.ADMINISTER)
def retry_message(actor: User, message: OutgoingMessage) -> OutgoingMessage:
    _require_unsent(message)
    now = timezone.now()
    message.state, message.next_attempt_at = OutgoingMessage.State.WAITING, now
    message.expires_at = max(message.expires_at, now + LEASE)
    message.save(update_fields=["state", "next_attempt_at", "expires_at"])
    trail.note(actor, "message.retried", message)
    return message


@service(Permission.ADMINISTER)
def cancel_message(actor: User, message: OutgoingMessage) -> OutgoingMessage:
    _require_unsent(message)
    message.state = OutgoingMessage.State.CANCELLED
    message.save(update_fields=["state"])
    trail.note(actor, "message.cancelled", message)
    return message


def _require_unsent(message: OutgoingMessage) -> None:
    message.refresh_from_db()
    if not message.is_unsent:
        raise Refusal(f"This message is already {message.state}.")
