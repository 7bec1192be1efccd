"""The default schedules of procedures, offered to an item."""

from collections.abc import Sequence
from dataclasses import dataclass

from budgets.methods.format import schema
from budgets.models import Procedure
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
    missing: tuple[schema.Schedule, ...]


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
    """Without a schedule, a calibration would never fall due. An inactive one is a choice."""
    purpose = procedure.method.purpose
    if purpose == "calibration" and not item.schedules.filter(kind=purpose).exists():
        taken = {name.casefold() for name in item.schedules.values_list("name", flat=True)}
        defaults = [s for s in procedure.method.schedules if s.name.casefold() not in taken]
        _add(actor, procedure, item, defaults)


def _add(
    actor: User, procedure: Procedure, item: Equipment, defaults: Sequence[schema.Schedule]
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
