"""E-mail through the outbox."""

from datetime import timedelta
from smtplib import SMTPRecipientsRefused
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import models

from labcal.errors import Refusal
from labcal.models import OutgoingMessage
from labcal.outbox.services import KEEP_TRYING, NotDelivered, queue
from labcal.outbox.text import one_line, plain_text

CHANNEL = "mail"


def can_send_email() -> bool:
    # Without a mail server, messages are printed, and a link must never be.
    return ".console." not in settings.EMAIL_BACKEND


def queue_mail(
    address: str,
    subject: str,
    body: str,
    *,
    about: models.Model,
    keep_trying: timedelta = KEEP_TRYING,
) -> OutgoingMessage:
    return queue(
        send_stored,
        about,
        one_line(subject),
        channel=CHANNEL,
        recipient=address,
        content={"subject": one_line(subject), "body": plain_text(body)},
        keep_trying=keep_trying,
    )


def send_stored(message: OutgoingMessage) -> None:
    send(message, message.content["subject"], message.content["body"])


def send(message: OutgoingMessage, subject: str, body: str) -> None:
    """For a handler that writes its text only when the message's turn has come."""
    host = (urlsplit(settings.SITE_URL).hostname or "localhost").encode("idna").decode()
    headers = {"Message-ID": f"<{message.uid}@{host}>", "Auto-Submitted": "auto-generated"}
    to = [one_line(message.recipient)]
    try:
        EmailMessage(one_line(subject), plain_text(body), to=to, headers=headers).send()
    except SMTPRecipientsRefused as error:
        code, words = next(iter(error.recipients.values()))
        reason = f"The mail server refused the address: {code} {words.decode(errors='replace')}"
        raise (Refusal if code >= 500 else NotDelivered)(reason) from error
    except OSError as error:
        raise NotDelivered(f"The mail server did not take the message: {error}") from error
