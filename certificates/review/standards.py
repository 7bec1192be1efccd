"""The standards behind a result, each with its certificate of that day."""

from dataclasses import dataclass
from datetime import date

from budgets.models import Result, ResultBasis
from budgets.runs.inputs import Inputs
from certificates.snapshot.model import Snapshot, Standard
from equipment.models import CalibrationRecord, Equipment


@dataclass(frozen=True)
class StandardUsed:
    """A line of a certificate's table of standards, with the records that it stands for."""

    role: str
    equipment: Equipment
    record: CalibrationRecord | None
    valid_until: date | None


def standards_to_print(result: Result) -> tuple[Standard, ...]:
    roles = {role.name: role.title for role in result.run.procedure.method.roles}
    ends = {
        (each.equipment.pk, record.pk): each.end_of(record.pk)
        for standing in Inputs(result.run).standings.values()
        for each in (standing, *standing.members)
        for record in each.records
    }
    return tuple(
        _printed(roles[basis.role], basis, ends.get((basis.equipment_id, basis.record_id or 0)))
        for basis in _bases(result)
    )


def standards_used(result: Result, snapshot: Snapshot) -> list[StandardUsed]:
    return [
        StandardUsed(printed.role, basis.equipment, basis.record, printed.valid_until)
        for basis, printed in zip(_bases(result), snapshot.standards, strict=True)
    ]


def _bases(result: Result) -> list[ResultBasis]:
    return list(result.bases.select_related("equipment", "record__file", "record__equipment"))


def _printed(role: str, basis: ResultBasis, valid_until: date | None) -> Standard:
    gear, record = basis.equipment, basis.record
    return Standard(
        role=role,
        description=gear.name,
        asset_tag=gear.asset_tag,
        serial=gear.serial,
        certificate=record.number if record else "",
        calibrated_by=record.laboratory if record else "",
        calibrated=record.calibrated_on if record else None,
        valid_until=valid_until if record else None,
        certificate_sha256=record.file.sha256 if record and record.file else "",
    )
