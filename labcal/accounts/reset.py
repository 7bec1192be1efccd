"""Resetting a forgotten password by a link in an e-mail."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from labcal.accounts import mail
from labcal.accounts.history import Credentials
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.jobs.services import enqueue
from labcal.models import Job, User
from labcal.service import writing

_REQUESTED = "user.reset_requested"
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
                enqueue(user, f"{__name__}.send_link", user, f"Password reset e-mail to {user}")


def send_link(job: Job) -> None:
    user = User.objects.get(pk=job.subject_id)
    # The address may have changed while the job waited.
    if _may_reset(user):
        path = reverse("password-reset", args=[user.pk, _Links().make_token(user)])
        context = {"user": user, "link": settings.SITE_URL + path}
        mail.send(user.email, "Reset your LabCal password", "reset.txt", context)


def _may_reset(user: User) -> bool:
    credentials = Credentials.of(user)
    return user.is_active and credentials.address == user.email and credentials.serves_for_reset


def user_of_link(pk: int, token: str) -> User:
    """The link ends with its hour, with a change of password or address, and with a login."""
    user = User.objects.filter(pk=pk).first()
    if user is None or not (_Links().check_token(user, token) and _may_reset(user)):
        raise Refusal("This link has expired or has been used. Ask for a new one.")
    return user
