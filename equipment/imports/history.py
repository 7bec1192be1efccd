"""Importing past certificates: a row for each point, under its item and certificate number."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from django.db.models import Model

from equipment.imports.conflicts import ROWS_IN_A_TURN, changeable_rows
from equipment.imports.history_columns import history_columns
from equipment.imports.mapped_table import MappedTable, items_by_tag
from equipment.imports.preview import SHOWN_ROWS, Counts, Problem
from equipment.imports.targets import POINT_LABELS
from equipment.imports.words import chosen, one_line
from equipment.models import CalibrationRecord, Equipment
from equipment.standards.columns import is_measure
from equipment.standards.headings import coverage_factor_in, unit_in
from equipment.standards.outside import OutsideCertificate, checked_fields
from equipment.standards.point_cells import PointCells
from equipment.standards.services import accept_certificate, add_outside_certificate
from labcal.audit.batches import Staging
from labcal.errors import PartRefusal, Refusal
from labcal.models import User
from labcal.numbers import decimal_text, written
from labcal.readers.grid import GridRow
from labcal.readers.options import Unclear
from labcal.roles import Permission
from labcal.service import require

MAX_CERTIFICATES = 2_000
_TEXTS = ("number", "laboratory", "accreditation")
_DAYS = ("calibrated_on", "issued_on", "valid_until")
_NO_FIGURES = ("unit", "k", "function", "range", "conditions")
_VERDICTS = {"pass": "passed|ok|in tolerance|conforms", "fail": "failed|out of tolerance|oot"}


@dataclass
class ImportedCertificate:
    """One certificate of one item."""

    item: Equipment
    head: dict[str, Any]
    rows: list[GridRow] = field(default_factory=list)
    certificate: OutsideCertificate | None = None
    stored: CalibrationRecord | None = None

    @property
    def differs(self) -> bool:
        stored, read = self.stored, self.certificate
        if not (stored and read):
            return False
        same_points = stored.calibration_points == tuple(read.points)
        return not same_points or stored.calibrated_on != read.calibrated_on


class HistoryPlan:
    headings = ("Row", "Action", "Asset tag", "Certificate", "Calibrated", "Points", "First point")

    def __init__(self, actor: User, mapped: MappedTable) -> None:
        self._actor, self._mapped = actor, mapped
        self._accepts = bool(mapped.answers.get("accept"))
        if self._accepts:
            require(actor, Permission.APPROVE)
        self._columns = [target for target in mapped.places if target in POINT_LABELS]
        self._cells: dict[tuple[str, bool | None], PointCells] = {}
        self._entries = self._group()
        if len(self._entries) > MAX_CERTIFICATES:
            raise Refusal(f"An import takes at most {MAX_CERTIFICATES:,} certificates.")
        for entry in self._entries:
            self._complete(entry)

    @property
    def counts(self) -> Counts:
        new, kept = len(self._new()), sum(entry.differs for entry in self._entries)
        return Counts(new=new, unchanged=len(self._entries) - new - kept, kept=kept)

    def notes(self) -> Iterable[str]:
        if not self._columns:
            yield "No column is mapped to a point's figures, so only the dates are imported."
        if self._new() and not self._accepts:
            yield "The certificates count once a quality manager has accepted them."

    def rows(self) -> Iterable[tuple[str, ...]]:
        entries = sorted(self._entries, key=lambda entry: (not entry.differs, bool(entry.stored)))
        for entry in entries[:SHOWN_ROWS]:
            if read := entry.certificate:
                action = "Left as it is; differs" if entry.differs else "Unchanged"
                yield (
                    *(str(entry.rows[0].number), action if entry.stored else "New"),
                    *(entry.item.asset_tag, read.number, str(read.calibrated_on)),
                    *(str(len(read.points) + len(read.resistances)), _first_point(read)),
                )

    def stage(self, staged: Staging, reason: str) -> list[Equipment]:
        """Gives the registered items on whose present state the outcome rests."""
        new = [(entry.item, entry.certificate) for entry in self._new() if entry.certificate]
        new.sort(key=lambda each: (each[0].pk, each[1].calibrated_on))
        earlier: list[Model] = []
        for start in range(0, len(new), ROWS_IN_A_TURN):
            turn = new[start : start + ROWS_IN_A_TURN]
            items = [item for item, _ in turn]
            # An item's certificates can fill several turns, and each builds on those before it.
            earlier = [record for record in earlier if _item_key(record) == items[0].pk]
            step = partial(self._add_all, turn, reason)
            earlier += staged.rehearse(step, changeable_rows(items), after=earlier)
        return [item for item, _ in new]

    def _add_all(self, new: Iterable[tuple[Equipment, OutsideCertificate]], reason: str) -> None:
        for item, certificate in new:
            item.refresh_from_db()
            record = add_outside_certificate(self._actor, item, replace(certificate, notes=reason))
            if self._accepts:
                accept_certificate(self._actor, record)

    def _new(self) -> list[ImportedCertificate]:
        return [entry for entry in self._entries if not entry.stored]

    def _group(self) -> list[ImportedCertificate]:
        mapped = self._mapped
        items = items_by_tag(
            (mapped.text(row, "asset_tag") for row in mapped.table.rows), "records"
        )
        entries: dict[tuple[str, str], ImportedCertificate] = {}
        tag = number = ""
        for row in mapped.table.rows:
            # Merged cells, and people, leave the tag and the number out from the second point on.
            own_tag = one_line(mapped.text(row, "asset_tag"))
            if own_tag and own_tag.casefold() != tag.casefold():
                tag, number = own_tag, ""
            number = one_line(mapped.text(row, "number")) or number
            if tag.casefold() not in items:
                mapped.fault(row, "asset_tag", f"{tag or 'The item'} is not in the register.")
                continue
            key = (tag.casefold(), number.casefold())
            entry = entries.setdefault(key, ImportedCertificate(items[tag.casefold()], {}))
            entry.rows.append(row)
            self._read_head(entry, row)
        return list(entries.values())

    def _read_head(self, entry: ImportedCertificate, row: GridRow) -> None:
        mapped = self._mapped
        for target in (*_TEXTS, *_DAYS, "verdict"):
            if not (text := mapped.value(row, target)):
                continue
            with mapped.reading(row, target):
                value: object = mapped.day(row, target) if target in _DAYS else one_line(text)
                if target == "verdict":
                    value = _worse(entry.head.pop(target, "pass"), text)
                if str(entry.head.setdefault(target, value)).casefold() != str(value).casefold():
                    raise Refusal(f"An earlier row of this certificate has {entry.head[target]}.")

    def _complete(self, entry: ImportedCertificate) -> None:
        mapped, first = self._mapped, entry.rows[0]
        missing = [t for t in ("number", "laboratory", "calibrated_on") if t not in entry.head]
        for target in missing:
            if not mapped.value(first, target):
                mapped.fault(first, target, "The certificate needs this.")
        if missing:
            return
        entry.certificate = self._with_points(entry)
        entry.stored = _already_there(entry.item, entry.certificate)
        if entry.stored is None:
            try:
                fields = checked_fields(entry.item, entry.certificate)
                _validate_texts(fields)
            except Refusal as refusal:
                mapped.fault(first, refusal.field or "", refusal.message)

    def _with_points(self, entry: ImportedCertificate) -> OutsideCertificate:
        mapped = self._mapped
        values = [t for t in ("reading", "nominal", "reference") if t in mapped.places]
        unit = (
            mapped.text(entry.rows[0], "unit")
            or next(filter(None, (unit_in(mapped.heading(target)) for target in values)), "")
            or entry.item.unit
        )
        cells = self._point_cells(entry.item, unit)
        points, resistances = [], []
        for row in entry.rows:
            if not any(mapped.value(row, t) for t in self._columns if t not in _NO_FIGURES):
                continue
            self._require_coverage_factor(row)
            try:
                at = cells.columns.places.get("resistance")
                if at is not None and mapped.value(row, mapped.targets[at]):
                    resistances.append(cells.resistance(row))
                else:
                    points.append(cells.point(row))
            except Refusal as refusal:
                mapped.problems.append(_placed(row, refusal))
        return OutsideCertificate(unit=unit, points=points, resistances=resistances, **entry.head)

    def _point_cells(self, item: Equipment, unit: str) -> PointCells:
        mapped, key = self._mapped, (unit, is_measure(item))
        if key not in self._cells:
            k = decimal_text(mapped.answers.get("k") or "2")
            self._cells[key] = PointCells(mapped.table, history_columns(mapped, *key), unit, k)
        return self._cells[key]

    def _require_coverage_factor(self, row: GridRow) -> None:
        mapped = self._mapped
        k = mapped.answers.get("k") or coverage_factor_in(mapped.heading("U"))
        if not k and mapped.value(row, "U") and not mapped.value(row, "k"):
            raise Unclear(
                "k",
                f"Row {row.number} has an uncertainty but no coverage factor. Which holds?",
                {"2": "k = 2, as on most certificates", "1": "k = 1, a standard uncertainty"},
            )


def _item_key(record: Model) -> object:
    return record.pk if isinstance(record, Equipment) else getattr(record, "equipment_id", None)


def _worse(so_far: object, text: str) -> str:
    """A certificate takes its worst point's verdict."""
    verdicts = CalibrationRecord.Verdict
    verdict = chosen(text, _VERDICTS, dict(verdicts.choices))
    return max(str(so_far), verdict, key=verdicts.values.index)


def _already_there(item: Equipment, read: OutsideCertificate) -> CalibrationRecord | None:
    """One that was withdrawn or replaced counts too, so that an import cannot bring it back."""
    records = (r for r in item.records.all() if r.status != CalibrationRecord.Status.REJECTED)
    return next((r for r in records if r.number.casefold() == read.number.casefold()), None)


def _validate_texts(fields: dict[str, object]) -> None:
    for target in (*_TEXTS, "unit"):
        longest = getattr(CalibrationRecord._meta.get_field(target), "max_length", 0)
        if len(str(fields[target])) > longest:
            raise Refusal(f"This is longer than {longest} characters.", field=target)


def _placed(row: GridRow, refusal: Refusal) -> Problem:
    if isinstance(refusal, PartRefusal):
        return Problem(row.number, refusal.part, refusal.problem)
    return Problem(row.number, "", refusal.message)


def _first_point(certificate: OutsideCertificate) -> str:
    for p in certificate.points[:1]:
        return (
            f"At {written(p.reading)} {p.unit or certificate.unit}: correction "
            f"{written(p.correction, signed=True)}, U = {written(p.U)}, k = {written(p.k)}"
        )
    for r in certificate.resistances[:1]:
        return f"At {written(r.temperature)} °C: {written(r.resistance)} Ω"
    return ""
