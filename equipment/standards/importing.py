"""Adding an outside certificate from its DCC file."""

from collections.abc import Mapping

from equipment.dcc.reader import DccDocument
from equipment.models import CalibrationRecord, Equipment
from equipment.standards.columns import is_measure
from equipment.standards.dcc_results import Dcc, read_dcc
from equipment.standards.headings import Meaning
from equipment.standards.services import OutsideCertificate, add_outside_certificate
from labcal.errors import Refusal
from labcal.files import NamedFile
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require

_VERDICTS = {
    "pass": "pass",
    "fail": "fail",
    "conditionalPass": "conditional_pass",
    "conditionalFail": "conditional_fail",
}


def import_dcc(
    actor: User,
    equipment: Equipment,
    dcc: NamedFile,
    *,
    file: NamedFile | None = None,
    columns: Mapping[str, Meaning] | None = None,
) -> CalibrationRecord:
    """The record awaits acceptance, with a note on whatever was not used or looks wrong."""
    require(actor, Permission.EDIT_REGISTER)
    try:
        read = read_dcc(
            dcc.content, columns=columns, measure=is_measure(equipment), ranges=equipment.all_ranges
        )
    except Refusal as refusal:
        if refusal.field == "columns":
            raise
        raise Refusal(refusal.message, field="dcc") from refusal
    return add_outside_certificate(
        actor, equipment, _certificate(read, equipment), file=file, dcc=dcc
    )


def _certificate(dcc: Dcc, equipment: Equipment) -> OutsideCertificate:
    read, notes = dcc.document, list(dcc.notes)
    ours = {name.casefold() for name in (equipment.serial, equipment.asset_tag) if name}
    if not ours & {name.casefold() for name in read.identifications}:
        notes.append(
            f"The DCC is for “{read.item or 'an unnamed item'}”, identified as "
            f"{', '.join(read.identifications) or 'nothing'}. That is neither the serial number "
            f"nor the asset tag of {equipment.asset_tag}."
        )
    dates = {"date of issue": read.issued, "recalibration date": read.valid_until}
    for name, day in dates.items():
        if day and day < dcc.certificate.date:
            notes.append(f"The {name}, {day}, lies before the calibration and was not used.")
            dates[name] = None
    issued_on, valid_until = dates.values()
    replaces = _replaced(read, equipment)
    if read.replaces and not replaces:
        notes.append(f"It replaces certificate {read.replaces}, which is not an accepted one here.")
    return OutsideCertificate(
        number=dcc.certificate.number,
        laboratory=read.laboratory or "Not named in the DCC",
        accreditation=read.accreditation,
        calibrated_on=dcc.certificate.date,
        issued_on=issued_on,
        valid_until=valid_until,
        unit=dcc.certificate.unit or "1",
        points=dcc.certificate.points,
        resistances=dcc.resistances,
        curves=dcc.certificate.curves,
        limited=dcc.certificate.limited,
        verdict=_VERDICTS.get(read.conformity, ""),
        as_found_verdict=_VERDICTS.get(read.as_found_conformity, ""),
        notes="\n".join(notes),
        replaces=replaces,
    )


def _replaced(read: DccDocument, equipment: Equipment) -> CalibrationRecord | None:
    """Left beside its amendment, the original would stay in the history and count as drift."""
    return equipment.records.filter(
        origin=CalibrationRecord.Origin.OUTSIDE,
        number__iexact=read.replaces,
        status__in=[CalibrationRecord.Status.ACCEPTED, CalibrationRecord.Status.WITHDRAWN],
    ).first()
