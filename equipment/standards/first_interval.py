"""Giving a standard its calibration interval when a certificate of it is accepted."""

from collections.abc import Sequence

from equipment.models import CalibrationRecord, Equipment, Schedule
from equipment.schedules.services import add_schedule
from equipment.standards.services import accept_certificate, accept_certificates
from labcal.errors import Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import service


def lacks_interval(record: CalibrationRecord) -> bool:
    """Whether nothing would ever end this certificate of a standard."""
    item = record.equipment
    return item.use != Equipment.Use.ITEM and not record.valid_until and not _is_scheduled(item)


@service(Permission.APPROVE)
def accept_with_interval(
    actor: User,
    record: CalibrationRecord,
    *,
    revision: int | None = None,
    every: int | None = None,
    period: str = Schedule.Period.MONTHS,
) -> CalibrationRecord:
    """Without `every`, the certificate is only accepted."""
    if every is not None:
        if _is_scheduled(record.equipment):
            message = f"{record.equipment.asset_tag} has an interval. Change it in its schedule."
            raise Refusal(message, field="every")
        add_schedule(actor, record.equipment, every=every, period=period)
    return accept_certificate(actor, record, revision=revision)


@service(Permission.APPROVE)
def accept_many_with_interval(
    actor: User,
    seen: Sequence[tuple[CalibrationRecord, int]],
    *,
    every: int | None = None,
    period: str = Schedule.Period.MONTHS,
) -> None:
    """The interval goes only to the standards that lack one."""
    for record, _ in seen:
        if every is not None and lacks_interval(record):
            add_schedule(actor, record.equipment, every=every, period=period)
    accept_certificates(actor, seen)


def _is_scheduled(item: Equipment) -> bool:
    return item.schedules.filter(kind=Schedule.Kind.CALIBRATION, is_active=True).exists()
