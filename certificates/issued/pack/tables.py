"""The spreadsheets of an auditor's pack."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from django.utils import timezone

from budgets.readings.history import Logged
from certificates.review.steps import HistoryStep
from certificates.snapshot.results import ResultRow, ResultTable
from equipment.models import CalibrationRecord
from labcal.models import AuditEvent
from labcal.spreadsheets import csv_chunks


def readings(log: Sequence[Logged], calculated_at: datetime) -> bytes:
    """Every row ever entered. An amendment's later rows do not count for its original."""
    known = [entry.row for entry in log if entry.row.entered_at <= calculated_at]
    counted = {row.pk for row in known if not row.excluded} - {row.replaces_id for row in known}
    return _csv(
        {
            "Reading": entry.row.pk,
            "Where": entry.where,
            "Value": entry.row.value if entry.row.number is None else entry.row.number,
            "Unit": entry.unit,
            "s": _number(entry.row.s),
            "n": entry.row.n,
            "Used for this certificate": entry.row.pk in counted,
            "Excluded": entry.row.excluded,
            "Replaces": entry.row.replaces_id,
            "Reason": entry.row.reason,
            "Entered by": entry.row.entered_by,
            "Entered": _time(entry.row.entered_at),
            "From file": entry.row.source,
        }
        for entry in log
    )


def budgets(index: Iterable[tuple[str, str, ResultTable, ResultRow]]) -> bytes:
    return _csv(
        {
            "File": name,
            "Result": title,
            "Kind": table.kind,
            "Value": _number(table.cell(row, table.kind)),
            "U": _number(table.cell(row, "U")),
            "k": _number(table.cell(row, "k")),
            "Unit": table.unit,
            "Verdict": row.verdict,
        }
        for name, title, table, row in index
    )


def points(record: CalibrationRecord) -> bytes:
    corrections = [
        {
            "Channel": point.channel,
            "Reading": point.reading,
            "As found correction": point.as_found,
            "Correction": point.correction,
            "U": point.U,
            "k": point.k,
            "Unit": point.unit or record.unit,
        }
        for point in record.calibration_points
    ]
    resistances = [
        {"Temperature (°C)": each.temperature, "Resistance (Ω)": each.resistance, "U (Ω)": each.U}
        for each in record.resistance_points
    ]
    curves = [
        {
            "Channel": curve.channel,
            "Reading": stated.at,
            "U": stated.U,
            "k": stated.k,
            "Unit": curve.unit,
            "Curve": curve.title,
            "Valid": curve.span_text,
            "Signal in": curve.signal_unit,
            **dict(curve.listed()),
        }
        for curve in record.certified_curves
        for stated in curve.uncertainties
    ]
    return _csv([*corrections, *resistances, *curves])


def events(trail: Iterable[AuditEvent]) -> bytes:
    return _csv(
        {
            "Event": event.sequence,
            "Time": _time(event.time),
            "Who": event.actor_name,
            "Action": event.action_name,
            "Record": event.subject_name,
            "Reason": event.reason,
            "Hash": event.hash,
        }
        for event in trail
    )


def history(steps: Iterable[HistoryStep]) -> bytes:
    return _csv(
        {
            "Time": _time(step.time),
            "Who": step.who,
            "What": step.what,
            "Reason": step.reason,
            "Event": step.event,
        }
        for step in steps
    )


def _number(text: str) -> Decimal | None:
    return Decimal(text) if text else None


def _time(time: datetime) -> str:
    return timezone.localtime(time).isoformat(" ", "seconds")


def _csv(rows: Iterable[Mapping[str, object]]) -> bytes:
    listed = list(rows)
    header = list(dict.fromkeys(name for row in listed for name in row))
    return b"".join(csv_chunks(header, ([row.get(name) for name in header] for row in listed)))
