"""Resetting a forgotten password by a link in an e-mail."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from labcal.accounts.history import Credentials
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.models import Job, OutgoingMessage, User
from labcal.outbox import mail
from labcal.outbox.services import Obsolete, queue
from labcal.outbox.text import one_line
from labcal.service import writing

_REQUESTED = "user.reset_requested"
_SUBJECT = "Reset your LabCal password"
_LEAST_INTERVAL = timedelta(minutes=5)


class _Links(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + user.get_session_auth_hash()


def request_reset(name: str, origin: str) -> None:
    """Send a link to the user of that name or address. The caller never learns if there is one."""
    named = Q(username=name) | Q(email__iexact=name)
    with writing():
        for user in filter(_may_reset, User.objects.filter(named)):
            recently = timezone.now() - _LEAST_INTERVAL
            if not trail.events_of(user).filter(action=_REQUESTED, time__gt=recently).exists():
                trail.note(None, _REQUESTED, user, reason=origin)
                _queue_link(user)


def send_link(job: Job) -> None:
    """The handler of jobs that release 1 queued."""
    _queue_link(User.objects.get(pk=job.subject_id))


def _queue_link(user: User) -> None:
    hour = timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    queue(mail_link, user, _SUBJECT, channel=mail.CHANNEL, recipient=user.email, keep_trying=hour)


def mail_link(message: OutgoingMessage) -> None:
    """The link is made only now, so that neither the outbox nor a backup holds it."""
    user = User.objects.get(pk=message.subject_id)
    if not (mail.can_send_email() and _may_reset(user) and user.email == message.recipient):
        raise Obsolete("The account or the mail server changed while the message waited.")
    path = reverse("password-reset", args=[user.pk, _Links().make_token(user)])
    context = {"name": one_line(user.full_name), "user": user, "link": settings.SITE_URL + path}
    mail.send(message, _SUBJECT, render_to_string("labcal/accounts/reset.txt", context))


def _may_reset(user: User) -> bool:
    credentials = Credentials.of(user)
    return user.is_active and credentials.address == user.email and credentials.serves_for_reset


def user_of_link(pk: int, token: str) -> User:
    """The link ends with its hour, with a change of password or address, and with a login."""
    user = User.objects.filter(pk=pk).first()
    if user is None or not (_Links().check_token(user, token) and _may_reset(user)):
        raise Refusal("This link has expired or has been used. Ask for a new one.")
    return user
