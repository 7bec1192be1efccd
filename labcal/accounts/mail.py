"""E-mails about an account."""

from collections.abc import Mapping

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

from labcal.errors import Refusal


def can_send_email() -> bool:
    # Without a mail server, messages are printed, and a link must never be.
    return ".console." not in settings.EMAIL_BACKEND


def send(address: str, subject: str, template: str, context: Mapping[str, object]) -> None:
    text = render_to_string(f"labcal/accounts/{template}", context)
    try:
        send_mail(subject, text, None, [address])
    except OSError as error:
        raise Refusal(f"The mail server did not take the message: {error}") from error
