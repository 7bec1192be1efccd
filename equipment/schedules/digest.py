"""The daily e-mail of what is overdue or about to be."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse

from equipment.history import due
from equipment.models import Equipment, Reminders, Schedule, SentDigest
from equipment.models.schedule import DUE_SOON
from labcal.lab.clock import lab_now
from labcal.models import LabProfile, User
from labcal.outbox.mail import queue_mail
from labcal.outbox.text import one_line
from labcal.roles import Permission
from labcal.service import writing

DIGEST_HOUR = 6
MOST_LINES = 50
FRESH_FOR = timedelta(hours=18)


@dataclass(frozen=True)
class Part:
    heading: str
    count: int
    lines: list[str]
    url: str


def send_due_digests() -> None:
    """Queue today's digest for those who have not had it. The scheduler calls this often."""
    now = lab_now()
    if now.hour < DIGEST_HOUR or not (waiting := _waiting(now.date())):
        return
    parts = [part for part in _parts(now.date()) if part.count]
    subject, body = _message(parts, now.date())
    for user in waiting:
        with writing():
            _, is_new = SentDigest.objects.get_or_create(user=user, day=now.date())
            if is_new and parts:
                queue_mail(user.email, subject, body, about=user, keep_trying=FRESH_FOR)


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
    return f"{schedule.due_on}  {_of_item(schedule.equipment)}: {one_line(schedule.name)}"


def _of_item(item: Equipment) -> str:
    return one_line(f"{item} ({item.location})" if item.location else item)


def _url(name: str, query: str = "") -> str:
    return settings.SITE_URL + reverse(name) + query


def _message(parts: list[Part], today: date) -> tuple[str, str]:
    counts = ", ".join(f"{part.count} {part.heading.lower()}" for part in parts)
    context = {
        "lab": one_line(LabProfile.current().name),
        "today": today.isoformat(),
        "parts": parts,
        "settings_url": _url("reminders"),
    }
    return f"LabCal: {counts}", render_to_string("equipment/schedules/digest.txt", context)
