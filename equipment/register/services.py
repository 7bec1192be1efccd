"""Registering, changing and deleting equipment, and its attachments."""

from collections.abc import Mapping, Sequence

from equipment.analysis.range_tables import as_json
from equipment.analysis.ranges import Range
from equipment.history.due_rules import as_entered
from equipment.history.events import move_equipment
from equipment.instrument_models.items import (
    changes_for_ranges,
    checked_ranges,
    find_model,
    in_step,
    repeating,
    take_from_model,
)
from equipment.models import Attachment, Equipment, Schedule
from equipment.schedules.services import add_schedule
from labcal.audit import trail
from labcal.audit.batches import Staging
from labcal.errors import Refusal
from labcal.files import store_file
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, service


@service(Permission.EDIT_REGISTER)
def register_equipment(
    actor: User, /, schedule: Mapping[str, object] | None = None, **fields: object
) -> Equipment:
    """An item of a known model takes from it what is left empty, and its interval.

    `schedule` has the fields of its calibration schedule. A caller that describes the item in full
    and passes none gets none, since it may be about to add its own.
    """
    equipment = Equipment(**fields)
    if schedule is None and (equipment.instrument_model or not equipment.name):
        schedule = {}
    if model := equipment.instrument_model or find_model(equipment.maker, equipment.model):
        model.refresh_from_db()
        take_from_model(equipment, model)
        if schedule is not None and model.every and not schedule.get("every"):
            schedule = {**schedule, "every": model.every, "period": model.period}
    ranges = checked_ranges(equipment.ranges)
    equipment.ranges = as_json(ranges)
    if ranges and not equipment.has_own_first_range:
        for name, text in repeating(ranges, equipment.unit).items():
            setattr(equipment, name, text)
    _check_set(equipment, equipment.part_of)
    trail.create(actor, "equipment.registered", equipment)
    if schedule and schedule.get("every"):
        add_schedule(actor, equipment, **schedule)
        equipment.refresh_from_db()
    elif schedule and schedule.get("last_done_on"):
        raise Refusal("Give the interval too, so that a due date can follow.", field="last_done_on")
    return equipment


def register_many(
    actor: User, staged: Staging, entries: Sequence[tuple[Equipment, Schedule | None]], reason: str
) -> None:
    """Stage new items, each with its calibration schedule. The caller validates them."""
    require(actor, Permission.EDIT_REGISTER)
    for item, schedule in entries:
        if schedule:
            due = as_entered(schedule)
            schedule.counted_from, schedule.due_because = due.counted_from, due.because
            schedule.due_on = item.due_on = item.expires_on = due.on if item.is_tracked else None
            schedule.equipment = item
    # Sets come first, so that their members have a key to refer to.
    for are_members in (False, True):
        items = [item for item, _ in entries if (item.part_of is not None) == are_members]
        staged.create_many(actor, "equipment.registered", items, reason=reason)
    schedules = [schedule for _, schedule in entries if schedule]
    staged.create_many(actor, "schedule.added", schedules, reason=reason)


@service(Permission.EDIT_REGISTER)
def update_equipment(
    actor: User,
    equipment: Equipment,
    changes: Mapping[str, object],
    revision: int | None = None,
    reason: str = "",
) -> Equipment:
    """Change an item's record. A new location is a move, and goes into the timeline as one."""
    equipment.refresh_from_db()
    changes = in_step(equipment, changes)
    if changes.pop("status", equipment.status) != equipment.status:
        raise Refusal("Change the status on its own, with a reason.", field="status")
    if isinstance(whole := changes.get("part_of"), Equipment):
        _check_set(equipment, whole)
    moved = equipment.location and changes.get("location") not in (None, "", equipment.location)
    location = changes.pop("location") if moved else None
    trail.change(actor, "equipment.changed", equipment, changes, revision=revision, reason=reason)
    if moved:
        move_equipment(actor, equipment, str(location), text=reason)
    return equipment


@service(Permission.EDIT_REGISTER)
def set_ranges(
    actor: User,
    equipment: Equipment,
    ranges: Sequence[Range],
    revision: int | None = None,
    reason: str = "",
) -> Equipment:
    """Replace all of an item's ranges, the first one too. Without any, it takes its model's."""
    equipment.refresh_from_db()
    changes = changes_for_ranges(equipment, checked_ranges(as_json(ranges)))
    return trail.change(
        actor, "equipment.changed", equipment, changes, revision=revision, reason=reason
    )


@service(Permission.EDIT_REGISTER)
def delete_equipment(actor: User, equipment: Equipment, reason: str = "") -> None:
    """Delete an item that was registered by mistake. One with any history can only be retired."""
    try:
        for schedule in equipment.schedules.all():
            trail.remove(actor, "schedule.deleted", schedule, reason=reason)
        trail.remove(actor, "equipment.deleted", equipment, reason=reason)
    except Refusal as refusal:
        raise Refusal(
            f"{equipment.asset_tag} has history, so it cannot be deleted. Retire it instead."
        ) from refusal


@service(Permission.EDIT_REGISTER)
def attach_file(
    actor: User, equipment: Equipment, name: str, content: bytes, description: str = ""
) -> Attachment:
    file = store_file(actor, name, content)
    attachment = Attachment(equipment=equipment, file=file, description=description)
    return trail.create(actor, "attachment.added", attachment)


@service(Permission.EDIT_REGISTER)
def archive_attachment(actor: User, attachment: Attachment) -> Attachment:
    """Mark a file as out of date. It stays with the item."""
    return trail.change(actor, "attachment.archived", attachment, {"is_current": False})


def _check_set(member: Equipment, whole: Equipment | None) -> None:
    """Sets are one level deep, which also rules out loops."""
    if whole is None:
        return
    whole.refresh_from_db()
    if whole.pk == member.pk:
        raise Refusal("An item cannot be a member of itself.", field="part_of")
    if whole.part_of_id:
        raise Refusal(f"{whole.asset_tag} is itself a member of a set.", field="part_of")
    if member.pk and member.members.exists():
        raise Refusal(f"{member.asset_tag} has members of its own.", field="part_of")
