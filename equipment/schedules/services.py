"""Adding and changing schedules."""

import secrets
from collections.abc import Mapping

from django.conf import settings
from django.urls import reverse
from django.utils.module_loading import import_string

from equipment.history.due import recalculate
from equipment.models import Equipment, Reminders, Schedule
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.hashing import secret_digest
from labcal.lab.clock import lab_today, require_past
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, required_text, service


@service(Permission.EDIT_REGISTER)
def add_schedule(actor: User, /, equipment: Equipment, **fields: object) -> Schedule:
    schedule = Schedule(equipment=equipment, **fields)
    if not (schedule.last_done_on or schedule.first_due_on):
        schedule.first_due_on = lab_today()
    _require_procedure(schedule.procedure_code)
    trail.create(actor, "schedule.added", schedule)
    return _settled(schedule)


@service(Permission.EDIT_REGISTER)
def update_schedule(
    actor: User,
    schedule: Schedule,
    changes: Mapping[str, object],
    revision: int | None = None,
    reason: str = "",
    *,
    corrects: bool = False,
) -> Schedule:
    """A change holds from now on. One that `corrects` a wrong entry holds for the past too."""
    if corrects:
        require(actor, Permission.APPROVE)
    if changes.get("equipment", schedule.equipment) != schedule.equipment:
        raise Refusal("A schedule stays with its item.", field="equipment")
    reason = required_text(reason)
    schedule.refresh_from_db()
    if not any(changes.get(n, getattr(schedule, n)) for n in ("last_done_on", "first_due_on")):
        changes = {**changes, "first_due_on": lab_today()}
    if (code := changes.get("procedure_code", "")) != schedule.procedure_code:
        _require_procedure(str(code))
    action = "schedule.corrected" if corrects else "schedule.changed"
    trail.change(actor, action, schedule, changes, revision=revision, reason=reason)
    return _settled(schedule)


def _require_procedure(code: str) -> None:
    """With a mistyped code, no certificate would ever count for the schedule."""
    if code and code not in (codes := import_string(settings.PROCEDURE_CODES)()):
        message = f"There is no procedure “{code}”. The lab has: {', '.join(codes) or 'none'}."
        raise Refusal(message, field="procedure_code")


def _settled(schedule: Schedule) -> Schedule:
    if schedule.last_done_on:
        require_past(schedule.last_done_on, "last_done_on")
    twins = schedule.equipment.schedules.filter(name__iexact=schedule.name, is_active=True)
    if twins.count() > 1:
        raise Refusal("The item already has an active schedule of this name.", field="name")
    recalculate(schedule.equipment)
    schedule.refresh_from_db()
    return schedule


@service(Permission.READ)
def choose_digest(actor: User, wants_digest: bool) -> Reminders:
    changes = {"wants_digest": wants_digest}
    return trail.change(actor, "reminders.changed", _stored(actor), changes)


@service(Permission.READ)
def issue_feed(actor: User) -> str:
    """A new address, which cannot be had again. Any earlier one stops working."""
    secret = secrets.token_urlsafe(32)
    trail.change(actor, "feed.issued", _stored(actor), {"feed_sha256": secret_digest(secret)})
    return settings.SITE_URL + reverse("calendar-feed", args=[secret])


@service(Permission.READ)
def revoke_feed(actor: User) -> Reminders:
    return trail.change(actor, "feed.revoked", _stored(actor), {"feed_sha256": ""})


def opens_feed(secret: str) -> bool:
    holder = (
        Reminders.objects.filter(feed_sha256=secret_digest(secret)).select_related("user").first()
    )
    return holder is not None and holder.user.can(Permission.READ)


def _stored(actor: User) -> Reminders:
    reminders = Reminders.of(actor)
    return reminders if reminders.pk else trail.create(actor, "reminders.added", reminders)
