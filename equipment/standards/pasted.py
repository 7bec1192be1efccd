"""A certificate's points, pasted as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from equipment.analysis.history import Point, ResistancePoint, rounding_of
from equipment.standards.headings import Meaning, coverage_factor_in, meaning_of, unit_in
from labcal import units
from labcal.errors import PartRefusal, Refusal
from labcal.numbers import written
from labcal.readers.grid import GridRow
from labcal.readers.options import ReadOptions
from labcal.readers.records import RecordTable, read_table

WITHOUT_HEADINGS: tuple[Meaning, ...] = ("reading", "correction", "U", "k")
_VALUES = {"reading", "nominal", "reference", "found_reading", "temperature", "resistance"}


@dataclass(frozen=True, kw_only=True)
class Pasted:
    points: tuple[Point, ...] = ()
    resistances: tuple[ResistancePoint, ...] = ()
    notes: tuple[str, ...] = ()


def read_points(text: str | bytes, *, unit: str, k: str = "2", decimal: str = "") -> Pasted:
    """The points in the certificate's `unit`; `k` holds where the table states none."""
    table = read_table(text, ReadOptions(decimal=decimal), meaning_of)
    columns, notes = _columns(table)
    if not table.rows:
        raise Refusal("The table has headings but no points.")
    cells = PointCells(table, columns, unit, k)
    if "resistance" in columns:
        return Pasted(resistances=tuple(map(cells.resistance, table.rows)), notes=notes)
    return Pasted(points=tuple(map(cells.point, table.rows)), notes=notes)


def as_table(points: Sequence[Point], resistances: Sequence[ResistancePoint]) -> str:
    """The text that reads back as these points, for correcting them."""
    rows: list[list[object]]
    if points:
        rows = [
            ["Channel", "Reading", "As found correction", "Correction", "U", "k", "dof", "Unit"]
        ]
        rows += [
            [p.channel, p.reading, p.as_found, p.correction, p.U, p.k, p.dof, p.unit]
            for p in points
        ]
    else:
        rows = [["Temperature", "Resistance", "U", "k"]]
        rows += [[p.temperature, p.resistance, p.U, p.k] for p in resistances]
    columns = [c for c in zip(*rows, strict=True) if any(cell not in (None, "") for cell in c[1:])]
    return "\n".join(
        "\t".join("" if cell is None else str(cell) for cell in row)
        for row in zip(*columns, strict=True)
    )


def _columns(table: RecordTable) -> tuple[dict[Meaning, int], tuple[str, ...]]:
    if not any(table.headings):
        names = WITHOUT_HEADINGS[: len(table.headings)]
        if len(table.headings) not in (3, 4):
            raise Refusal("Put headings above the columns, such as: reading, correction, U, k.")
        note = f"The pasted table had no headings and was read as: {', '.join(names)}."
        return {name: column for column, name in enumerate(names)}, (*table.notes, note)
    columns: dict[Meaning, int] = {}
    notes = list(table.notes)
    for column, heading in enumerate(table.headings):
        meaning = meaning_of(heading)
        if meaning == "unclear":
            raise Refusal(
                f"“{heading}” does not give the sign. Head the column with “correction” "
                "(reference − reading) or “error” (reading − reference)."
            )
        if meaning in columns:
            raise Refusal(f"“{table.headings[columns[meaning]]}” and “{heading}” mean the same.")
        if meaning:
            columns[meaning] = column
        elif any(row.cell(column) for row in table.rows):
            notes.append(f"The pasted column “{table.column_name(column)}” was left out.")
    return columns, tuple(notes)


class PointCells:
    def __init__(self, table: RecordTable, columns: dict[Meaning, int], unit: str, k: str) -> None:
        self.table, self.columns, self.unit = table, columns, unit
        self.numbers = table.numbers(
            [c for m, c in columns.items() if m not in ("channel", "unit")]
        )
        stated = coverage_factor_in(table.headings[columns["U"]]) if "U" in columns else None
        self.k = Decimal(stated or k)

    def point(self, row: GridRow) -> Point:
        unit = self._text(row, "unit") or self.unit
        reading, correction = self._as_left(row, unit)
        U, k = self._number(row, "U", unit), self._number(row, "k")
        if U is None:
            raise _row_refusal(row, "has no expanded uncertainty in a column headed “U”.")
        as_found = self._correction(row, unit, "found_correction", "found_error")
        if as_found is None and (before := self._number(row, "found_reading", unit)) is not None:
            as_found = reading + correction - before
        dof = None if self._text(row, "dof").lower() in ("∞", "inf") else self._number(row, "dof")
        try:
            return Point(
                channel=self._text(row, "channel"),
                reading=reading,
                correction=correction,
                as_found=as_found,
                U=U,
                k=self.k if k is None else k,
                dof=dof,
                unit="" if unit == self.unit else unit,
            )
        except Refusal as refusal:
            raise _cell_refusal(row, refusal.message) from None

    def resistance(self, row: GridRow) -> ResistancePoint:
        temperature = self._number(
            row, "temperature" if "temperature" in self.columns else "reference", "°C"
        )
        resistance = self._number(row, "resistance", "ohm")
        if temperature is None or resistance is None:
            raise _row_refusal(row, "needs a temperature and a resistance.")
        U, k = self._number(row, "U", "ohm"), self._number(row, "k") or self.k
        return ResistancePoint(temperature=temperature, resistance=resistance, U=U, k=k)

    def _as_left(self, row: GridRow, unit: str) -> tuple[Decimal, Decimal]:
        """The reading and its correction, from any two of reading, reference and correction."""
        reading = self._number(row, "reading", unit)
        reference = self._number(row, "reference", unit)
        correction = self._correction(row, unit, "correction", "error")
        if reading is not None and reference is not None and correction is not None:
            _require_agreement(row, correction, reference - reading, (reading, reference))
        if reading is None and reference is not None and correction is not None:
            reading = reference - correction
        for meaning in ("nominal", "temperature"):
            reading = self._number(row, meaning, unit) if reading is None else reading
        if reading is None:
            raise _row_refusal(row, "has no reading or nominal value.")
        if correction is not None:
            return reading, correction
        if reference is None:
            raise _row_refusal(row, "has no correction, error or reference value.")
        return reading, reference - reading

    def _correction(
        self, row: GridRow, unit: str, direct: Meaning, negated: Meaning
    ) -> Decimal | None:
        correction, error = self._number(row, direct, unit), self._number(row, negated, unit)
        if correction is not None and error is not None and correction != -error:
            raise _cell_refusal(row, "a correction is the error with its sign changed.")
        return correction if error is None else 0 - error

    def _text(self, row: GridRow, meaning: Meaning) -> str:
        return str(row.cell(self.columns[meaning])) if meaning in self.columns else ""

    def _number(self, row: GridRow, meaning: Meaning, unit: str | None = None) -> Decimal | None:
        if self._text(row, meaning) in ("", "-", "–", "—"):
            return None
        column = self.columns[meaning]
        cell = row.cell(column)
        try:
            quantity = self.numbers.read(cell.lstrip("± ") if "±" in cell else cell, column)
            if quantity is None or unit is None:
                return Decimal(quantity.text) if quantity else None
            own = quantity.unit or unit_in(self.table.headings[column]) or unit
            convert = units.convert if meaning in _VALUES else units.convert_difference
            return convert(Decimal(quantity.text), own, unit)
        except Refusal as refusal:
            raise _cell_refusal(row, refusal.message, self.table.column_name(column)) from None


def _require_agreement(
    row: GridRow, stated: Decimal, calculated: Decimal, sources: tuple[Decimal, ...]
) -> None:
    if abs(stated - calculated) > rounding_of(stated, *sources):
        raise _cell_refusal(
            row,
            f"reference − reading is {written(calculated, signed=True)}, but the "
            f"table gives a correction of {written(stated, signed=True)}. Check figures and sign.",
        )


def _row_refusal(row: GridRow, predicate: str) -> Refusal:
    return PartRefusal(f"Row {row.number} {predicate}", f"The row {predicate}")


def _cell_refusal(row: GridRow, problem: str, column: str = "") -> Refusal:
    where = ", ".join(filter(None, (f"Row {row.number}", column)))
    return PartRefusal(f"{where}: {problem}", problem, part=column)
