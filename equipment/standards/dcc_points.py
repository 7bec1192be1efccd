"""One table of a DCC as points. Its rows are read and checked as those of a pasted table are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from equipment.analysis.history import MAX_POINTS, Point, ResistancePoint
from equipment.dcc.columns import DccColumn, DccFigure, Figures
from equipment.dcc.curves import Signals
from equipment.dcc.tables import DccTable
from equipment.standards.columns import Doubt, DoubtfulColumns, PointColumns
from equipment.standards.dcc_meanings import KEYS, marked_as
from equipment.standards.headings import Meaning, coverage_factor_in, parts_in
from equipment.standards.point_cells import PointCells
from labcal import units
from labcal.errors import Refusal
from labcal.readers.cells import Stored
from labcal.readers.grid import GridRow
from labcal.readers.options import ReadOptions
from labcal.readers.records import RecordTable

_DIFFERENCES: tuple[Meaning, ...] = (
    "error", "correction", "deviation", "found_error", "found_correction", "found_deviation",
)  # fmt: skip
_WITH_UNCERTAINTY: tuple[Meaning, ...] = (
    "error", "correction", "deviation", "reading", "resistance", "reference", "temperature",
)  # fmt: skip
_Columns = dict[Meaning, DccColumn]


@dataclass(frozen=True, kw_only=True)
class TablePoints:
    table: DccTable
    points: tuple[Point, ...] = ()
    resistances: tuple[ResistancePoint, ...] = ()
    signals: Signals | None = None
    notes: tuple[str, ...] = ()


def table_points(table: DccTable, judged: PointColumns) -> TablePoints:
    """Raises a refusal whose message completes the sentence "It was not used: ..."."""
    columns = _columns(table, judged)
    applied = columns.get("reference") or columns.get("temperature")
    shown = columns.get("reading") or columns.get("resistance")
    if applied and shown and not units.convertible(applied.unit, shown.unit):
        return _of_sensor(table, applied, shown)
    base = shown or columns.get("nominal") or applied
    if base is None or len(columns.keys() - {*KEYS, "U", "k", "dof"}) < 2:
        raise Refusal("no two of its columns are known to give a correction")
    notes = _add_uncertainty(columns, base.unit, judged.is_measure)
    try:
        points = _points(columns, base.unit, judged.is_measure)
    except Refusal as contradiction:
        points = _by_stated_error(judged, columns, base.unit, contradiction)
        notes.append(f"{contradiction.message} The stated error was used.")
    if judged.is_measure and "reading" not in columns:
        notes.append("It was read as a weight's is: correction = true value − nominal value.")
        if len({(p.channel, p.key, p.unit, p.reading) for p in points}) < len(points):
            notes.append("A nominal value is repeated. If these are separate pieces, name them.")
    points = tuple(
        replace(p, channel=p.channel or table.channel, function=p.function or table.function)
        for p in points
    )
    return TablePoints(table=table, points=points, notes=tuple(notes))


def _columns(table: DccTable, judged: PointColumns) -> _Columns:
    columns = {meaning: table.columns[at] for meaning, at in judged.places.items()}
    for meaning, column in columns.items():
        if meaning not in KEYS:
            column.figures()
    length = max((column.length for column in columns.values()), default=0)
    for meaning in columns.keys() & {*KEYS, "U", "k", "dof"}:
        columns[meaning] = columns[meaning].stretched(length)
    if (shortest := min((c.length for c in columns.values()), default=0)) != length:
        raise Refusal(f"its columns have {shortest} and {length} values")
    if length > MAX_POINTS:
        raise Refusal(f"it has more than {MAX_POINTS} points")
    return columns


def _add_uncertainty(columns: _Columns, unit: str, is_measure: bool) -> list[str]:
    """As columns U and k, unless the table has them. Gives notes on what was assumed."""
    if "found_U" not in columns:
        for meaning in ("found_error", "found_correction", "found_reading", "found_reference"):
            if (found := columns.get(meaning)) and found.has_uncertainty:
                columns.setdefault("found_U", _uncertainty_of(found, unit)[0])
    if stated := columns.get("U"):
        if "k" in columns:
            return []
        k = coverage_factor_in(stated.name)
        factors = (DccFigure(Decimal(k or 2), ""),) * stated.length
        columns["k"] = DccColumn(name="k", alternatives=(factors,))
        return [] if k else [f"“{stated.name}” has no coverage factor, and was read with k = 2."]
    uncertain = [m for m in _WITH_UNCERTAINTY if m in columns and columns[m].has_uncertainty]
    if not uncertain:
        raise Refusal("it states no uncertainty")
    columns["U"], columns["k"] = _uncertainty_of(columns[uncertain[0]], unit)
    if uncertain == ["reference"] and "reading" in columns and not is_measure:
        return ["Only the reference values have an uncertainty, which was taken for the points'."]
    return []


def _uncertainty_of(column: DccColumn, unit: str) -> tuple[DccColumn, DccColumn]:
    sizes, factors = [], []
    for row, figure in enumerate(column.figures(unit), 1):
        if figure.U is None or figure.k is None:
            raise Refusal(f"its row {row} states no uncertainty")
        sizes.append(DccFigure(figure.U, figure.unit))
        factors.append(DccFigure(figure.k, ""))
    U = replace(column, alternatives=(tuple(sizes),))
    return U, DccColumn(name="k", alternatives=(tuple(factors),))


def _points(columns: _Columns, unit: str, is_measure: bool) -> tuple[Point, ...]:
    """Each column is followed by one of its units, as a DCC may give each figure its own."""
    headings: list[str] = []
    cells: list[Sequence[str]] = []
    for meaning, column in columns.items():
        headings += [_heading(meaning, column), ""]
        if meaning in KEYS:
            cells += [column.cells, [""] * column.length]
            continue
        figures = column.figures(unit)
        if meaning in (*_DIFFERENCES, "U", "found_U"):
            figures = _shares_in_percent(figures, unit)
        cells += [[Stored(f"{f.value:f}") for f in figures], [f.unit or "1" for f in figures]]
    rows = tuple(GridRow(n, list(row)) for n, row in enumerate(zip(*cells, strict=True), 1))
    places = {meaning: 2 * at for at, meaning in enumerate(columns)}
    reader = PointCells(
        RecordTable(tuple(headings), rows, (), "", ReadOptions(decimal="point")),
        PointColumns(places, frozenset(places.values()), (), is_measure),
        unit or "1",
        "2",
    )
    points = map(reader.point, rows)
    return tuple(replace(point, unit=point.unit or unit) for point in points)


def _heading(meaning: Meaning, column: DccColumn) -> str:
    """Of a name, only what a share is taken of still matters."""
    base = {"range", "span"} & set(parts_in(column.name))
    if base and meaning not in KEYS and column.unit in ("%", "ppm", ""):
        return f"{meaning} of range"
    is_of_reading = re.search(r"(?i)\bof (the )?reading\b", column.name)
    return f"{meaning} of reading" if is_of_reading else meaning.replace("_", " ")


def _shares_in_percent(figures: Figures, unit: str) -> Figures:
    """A plain number beside values that have a unit is a share of them."""
    if units.convertible(unit, ""):
        return figures
    return tuple(DccFigure(f.value.scaleb(2), "%") if not f.unit else f for f in figures)


def _by_stated_error(
    judged: PointColumns, columns: _Columns, unit: str, contradiction: Refusal
) -> tuple[Point, ...]:
    """A marked error may allow for more than the two values show. But laboratories do mix up
    errors and corrections, so one that has the other sign throughout is asked about."""
    if not {"error", "reading", "reference"} <= columns.keys():
        raise contradiction
    rest: _Columns = {meaning: column for meaning, column in columns.items() if meaning != "error"}
    try:
        _points(rest | {"correction": columns["error"]}, unit, judged.is_measure)
    except Refusal:
        if marked_as(columns["error"]) != "error":
            raise contradiction from None
        kept: _Columns = {
            meaning: column for meaning, column in columns.items() if meaning != "reference"
        }
        return _points(kept, unit, judged.is_measure)
    text = f"“{columns['error'].name}” has the sign of corrections (reference − reading)."
    raise DoubtfulColumns([Doubt(judged.places["error"], text, is_about_sign=True)])


def _of_sensor(table: DccTable, applied: DccColumn, shown: DccColumn) -> TablePoints:
    signals = Signals(applied.figures("°C"), shown.figures("ohm"))
    if not (units.convertible(applied.unit, "K") and units.convertible(shown.unit, "ohm")):
        note = "Its readings are a signal in another unit, so it gives no corrections."
        return TablePoints(table=table, signals=signals, notes=(note,))
    resistances = tuple(
        ResistancePoint(
            temperature=units.convert(t.value, t.unit, "°C"),
            resistance=units.convert(R.value, R.unit, "ohm"),
            U=None if R.U is None else units.convert_difference(R.U, R.unit, "ohm"),
            k=R.k or Decimal(2),
        )
        for t, R in zip(signals.values, signals.signals, strict=True)
    )
    note = "It gives resistances, which serve for a Callendar-Van Dusen fit but are no corrections."
    return TablePoints(table=table, resistances=resistances, signals=signals, notes=(note,))
