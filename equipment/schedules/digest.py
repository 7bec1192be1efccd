"""The daily e-mail of what is overdue or about to be."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse

from equipment.history import due
from equipment.models import Equipment, Reminders, Schedule, SentDigest
from equipment.models.schedule import DUE_SOON
from labcal.lab.clock import lab_now
from labcal.models import LabProfile, User
from labcal.roles import Permission

logger = logging.getLogger(__name__)

DIGEST_HOUR = 6
MOST_LINES = 50


@dataclass(frozen=True)
class Part:
    heading: str
    count: int
    lines: list[str]
    url: str


def send_due_digests() -> None:
    """Send today's digest to those who have not had it. The scheduler calls this every so often."""
    now = lab_now()
    if now.hour < DIGEST_HOUR or not (waiting := _waiting(now.date())):
        return
    parts = [part for part in _parts(now.date()) if part.count]
    subject, body = _message(parts, now.date())
    for user in waiting:
        # Claimed before sending: a crash in between costs one digest, and never sends two.
        claim, is_ours = SentDigest.objects.get_or_create(user=user, day=now.date())
        if is_ours and parts:
            try:
                send_mail(subject, body, None, [user.email])
            except OSError as error:
                logger.warning("The digest for user %s will be tried again: %r.", user.pk, error)
                claim.delete()


def _waiting(today: date) -> list[User]:
    served = set(SentDigest.objects.filter(day=today).values_list("user_id", flat=True))
    return [
        user
        for user in User.objects.allowed_to(Permission.READ)
        if user.email and user.pk not in served and Reminders.of(user).wants_digest
    ]


def _parts(today: date) -> Iterable[Part]:
    lists = {
        "overdue": ("Overdue", due.overdue(today)),
        "due_soon": (f"Due within {DUE_SOON.days} days", due.due_soon(today)),
    }
    for state, (heading, schedules) in lists.items():
        lines = [_of_schedule(schedule) for schedule in schedules[:MOST_LINES]]
        yield Part(heading, schedules.count(), lines, _url("schedule-list", f"?state={state}"))
    standards = due.expiring_standards(today)
    yield Part(
        "Standards expired or about to expire",
        standards.count(),
        [f"{item.expires_on}  {_of_item(item)}" for item in standards[:MOST_LINES]],
        _url("equipment-list", "?due=expiring&sort=due_on"),
    )


def _of_schedule(schedule: Schedule) -> str:
    return f"{schedule.due_on}  {_of_item(schedule.equipment)}: {schedule.name}"


def _of_item(item: Equipment) -> str:
    return f"{item} ({item.location})" if item.location else str(item)


def _url(name: str, query: str = "") -> str:
    return settings.SITE_URL + reverse(name) + query


def _message(parts: list[Part], today: date) -> tuple[str, str]:
    counts = ", ".join(f"{part.count} {part.heading.lower()}" for part in parts)
    context = {
        "lab": LabProfile.current().name,
        "today": today.isoformat(),
        "parts": parts,
        "settings_url": _url("reminders"),
    }
    return f"LabCal: {counts}", render_to_string("equipment/schedules/digest.txt", context)
