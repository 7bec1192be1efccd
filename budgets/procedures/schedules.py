"""The default schedules of procedures, offered to an item."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from budgets.methods.format import setup_schema
from budgets.models import Procedure
from equipment.history.due import due_after
from equipment.models import Equipment, Schedule
from equipment.schedules.services import add_schedule
from labcal import units
from labcal.errors import Conflict
from labcal.models import User
from labcal.roles import Permission
from labcal.service import service


@dataclass(frozen=True)
class Offer:
    """`missing` are the procedure's schedules for which the item has no active one by name."""

    procedure: Procedure
    same_kind: bool
    missing: tuple[setup_schema.Schedule, ...]


def procedure_codes() -> list[str]:
    return list(Procedure.objects.order_by("code").values_list("code", flat=True).distinct())


def offers_for(item: Equipment) -> list[Offer]:
    """From the approved procedures that can measure the item; those for its kind come first."""
    names = {s.name.casefold() for s in item.schedules.filter(is_active=True)}
    offers = [
        Offer(
            procedure,
            same_kind=bool(item.kind) and procedure.kind.casefold() == item.kind.casefold(),
            missing=tuple(s for s in procedure.method.schedules if s.name.casefold() not in names),
        )
        for procedure in Procedure.objects.approved()
        if procedure.method.schedules and units.convertible(item.unit, procedure.method.unit)
    ]
    return sorted(offers, key=lambda offer: not offer.same_kind)


@service(Permission.EDIT_REGISTER)
def apply_schedules(actor: User, procedure: Procedure, item: Equipment) -> list[Schedule]:
    offer = next((offer for offer in offers_for(item) if offer.procedure == procedure), None)
    if not offer or not offer.missing:
        raise Conflict(f"{procedure.reference} has no schedule to add to {item.asset_tag}.")
    return _add(actor, procedure, item, offer.missing)


@service(Permission.EDIT_REGISTER)
def schedule_if_unscheduled(actor: User, procedure: Procedure, item: Equipment) -> None:
    _add(actor, procedure, item, _first_schedules(procedure, item))


def due_after_issue(procedure: Procedure, item: Equipment, day: date) -> date | None:
    """The due date that the register will hold once work of that day is issued as passed."""
    purpose = procedure.method.purpose
    added = [Schedule(kind=purpose, **s.model_dump()) for s in _first_schedules(procedure, item)]
    return due_after(item, procedure.code, day, purpose, added)


def _first_schedules(procedure: Procedure, item: Equipment) -> list[setup_schema.Schedule]:
    """Without a schedule, a calibration would never fall due. An inactive one is a choice."""
    purpose = procedure.method.purpose
    if purpose != "calibration" or item.schedules.filter(kind=purpose).exists():
        return []
    taken = {name.casefold() for name in item.schedules.values_list("name", flat=True)}
    return [s for s in procedure.method.schedules if s.name.casefold() not in taken]


def _add(
    actor: User, procedure: Procedure, item: Equipment, defaults: Sequence[setup_schema.Schedule]
) -> list[Schedule]:
    purpose = procedure.method.purpose
    return [
        add_schedule(
            actor,
            item,
            kind=purpose,
            # Any calibration will do, an outside one too; a check is one particular check.
            procedure_code=procedure.code if purpose == "check" else "",
            **schedule.model_dump(),
        )
        for schedule in defaults
    ]
