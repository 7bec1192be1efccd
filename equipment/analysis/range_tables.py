"""Ranges and datasheets as tables: pasted from a spreadsheet, stored as JSON, and written out."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from functools import partial
from typing import TypeVar

from equipment.analysis.headed_tables import Columns, HeadedTable, each_row
from equipment.analysis.makers_tables import (
    SpecificationColumn,
    require_distinct,
    signed_extents,
    specification_column,
)
from equipment.analysis.range_keys import (
    RangeKey,
    period_days,
    quantity_in,
    split_ends,
    split_quantity,
)
from equipment.analysis.range_names import without_suffix
from equipment.analysis.ranges import MAX_POINTS, MAX_RANGES, DatasheetRow, Range
from equipment.analysis.specification.parsing import number_in_text
from labcal import units
from labcal.errors import Refusal
from labcal.readers.cells import quoted
from labcal.readers.grid import GridRow
from labcal.spreadsheets import guarded

R = TypeVar("R", Range, DatasheetRow)
S = TypeVar("S")

# Each field's heading, and the other headings that mean it.
RANGE_COLUMNS = {
    "function": ("Function", "quantity|parameter|mode"),
    "name": ("Range", "name|range name"),
    "unit": ("Unit", "units"),
    "minimum": ("From", "min|minimum|range from|low"),
    "maximum": ("To", "max|maximum|range to|high"),
    "conditions": ("Conditions", "condition|frequency|frequency band|band"),
    "resolution": ("Resolution", "res"),
    "specification": ("Specification", "spec|accuracy|tolerance|mpe|class"),
    "period": ("Period", "time since calibration|interval"),
    "confidence": ("Confidence", "level of confidence|confidence level"),
    "drift": ("Drift", "declared drift"),
}
DATASHEET_COLUMNS = {
    "function": RANGE_COLUMNS["function"],
    "range": ("Range", "range name"),
    "nominal": ("Nominal", "nominal value|value|point|test point|applied|set point|setpoint"),
    "unit": RANGE_COLUMNS["unit"],
    "conditions": RANGE_COLUMNS["conditions"],
    "channel": ("Channel", "probe|input"),
    "label": ("Label", "description|remark|note"),
    "limits": ("Limits", "limit|tolerance|specification|spec|accuracy|mpe"),
}
_NUMERIC = ("minimum", "maximum", "resolution")
_SPECIFICATION_HEADINGS = "|".join(RANGE_COLUMNS["specification"]).casefold()


def read_ranges(content: str | bytes, *, decimal: str = "") -> tuple[Range, ...]:
    """Ranges from a table with headings. A refusal names each row at fault."""
    column_of = partial(specification_column, names=_SPECIFICATION_HEADINGS)
    table = HeadedTable(content, RANGE_COLUMNS, _NUMERIC, decimal, set_aside=column_of)
    columns = {at: found for at, text in table.aside.items() if (found := column_of(text))}
    require_distinct(list(columns.values()), table.places)
    rows = [
        (number, (row, extent, stated))
        for number, row in table.rows
        for extent in _extents(table, row)
        for stated in [(c, row.cell(at)) for at, c in columns.items() if row.cell(at)] or (None,)
    ]
    return _ranges(rows, lambda source: _range(table, *source))


def read_datasheet(
    content: str | bytes, ranges: Sequence[Range] = (), *, decimal: str = ""
) -> tuple[DatasheetRow, ...]:
    """Test points from a table with headings. With `ranges`, one of them must hold each point."""
    table = HeadedTable(content, DATASHEET_COLUMNS, ("nominal",), decimal)
    if "nominal" not in table.places:
        raise Refusal("The datasheet needs a column headed “Nominal”.")
    return each_row(
        table.rows, lambda row: _point(table, row).checked(ranges), DATASHEET_COLUMNS, MAX_POINTS
    )


def ranges_from_json(rows: object) -> tuple[Range, ...]:
    return _ranges(_numbered(rows), partial(_from_json, Range))


def datasheet_from_json(rows: object, ranges: Sequence[Range] = ()) -> tuple[DatasheetRow, ...]:
    def point(row: object) -> DatasheetRow:
        return _from_json(DatasheetRow, row).checked(ranges)

    return each_row(_numbered(rows), point, DATASHEET_COLUMNS, MAX_POINTS)


def as_json(rows: Iterable[Range | DatasheetRow]) -> list[dict[str, str]]:
    return [{name: text for name, text in vars(row).items() if text} for row in rows]


def as_text(rows: Iterable[object], columns: Columns) -> str:
    """Tab-separated text with headings, which reads back as the same rows."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(heading for heading, _ in columns.values())
    for row in rows:
        cells = (getattr(row, name) for name in columns)
        writer.writerow(guarded(cell) if cell[:1] in ("'", "=", "@") else cell for cell in cells)
    return text.getvalue()


def _extents(table: HeadedTable, row: GridRow) -> list[str]:
    name = table.texts(row).get("name", "")
    has_ends = table.cell(row, "minimum") or table.cell(row, "maximum")
    return signed_extents(without_suffix(name))[: 1 if has_ends else None]


def _range(
    table: HeadedTable, row: GridRow, extent: str, stated: tuple[SpecificationColumn, str] | None
) -> Range:
    texts = table.texts(row)
    if stated:
        column, cell = stated
        texts["specification"] = column.spelt_out(" ".join(cell.split()))
        texts["period"] = column.period or texts.get("period", "")
    name = texts.get("name", "")
    *start, end = split_ends(extent)
    named = quantity_in(end)
    given = (table.unit(row, each) for each in ("maximum", "minimum", "resolution"))
    unit = texts.get("unit") or (named[1] if named else next(filter(None, given), ""))
    numbers = {each: table.number(row, each, unit) for each in _NUMERIC}
    if not (numbers["minimum"] or numbers["maximum"]):
        # The name is all that says how far the range reaches: "±6 V", "0 to 10 bar" or "600".
        top = _end(end.lstrip("± "), unit, unit)
        if top and start:
            numbers["minimum"] = _end(start[0], named[1] if named else unit, unit)
        elif top and name.startswith("±"):
            numbers["minimum"], texts["name"] = f"-{top}", name.lstrip("± ")
        numbers["maximum"] = top
        if not top and (figure := split_quantity(end.lstrip("± "))):
            problem = f"{quoted(figure[1])} is not the range's unit. Fill in Unit, From and To."
            raise Refusal(problem, field="name")
    return Range(**texts | numbers | {"unit": unit})


def _end(text: str, shared_unit: str, unit: str) -> str:
    figure = split_quantity(text)
    own = figure and (figure[1] or shared_unit)
    if not figure or own is None or not units.convertible(own, unit):
        return ""
    return f"{units.convert(number_in_text(figure[0]), own, unit):f}"


def _point(table: HeadedTable, row: GridRow) -> DatasheetRow:
    texts = table.texts(row)
    unit = texts.get("unit") or table.unit(row, "nominal")
    return DatasheetRow(**texts | {"unit": unit, "nominal": table.number(row, "nominal", unit)})


def _numbered(rows: object) -> list[tuple[int, object]]:
    if not isinstance(rows, list | tuple):
        raise Refusal("Give a list of rows.")
    return list(enumerate(rows, start=1))


def _from_json(kind: type[R], row: object) -> R:
    names = [field.name for field in fields(kind)]
    if not isinstance(row, dict) or not all(isinstance(text, str) for text in row.values()):
        raise Refusal("Give each field by name, as text.")
    if unknown := [name for name in row if name not in names]:
        raise Refusal(f"{quoted(unknown[0])} is none of: {', '.join(names)}.")
    return kind(**row)


def _ranges(rows: Sequence[tuple[int, S]], build: Callable[[S], Range]) -> tuple[Range, ...]:
    seen: dict[object, Range] = {}

    def distinct(source: S) -> Range:
        row = build(source).checked()
        if row == Range():
            raise Refusal("The range is empty.")
        key = RangeKey(row.function, row.name, row.conditions)
        identity = (key.identity, row.unit, row.ends, period_days(row.period))
        if identity in seen:
            raise Refusal("An earlier row has the same function, range, conditions and period.")
        if seen:
            _require_repeated(row, next(reversed(seen.values())))
        seen[identity] = row
        return row

    return each_row(rows, distinct, RANGE_COLUMNS, MAX_RANGES)


def _require_repeated(row: Range, above: Range) -> None:
    """Cells that are merged in a spreadsheet arrive filled in their first row only."""
    if row.unit and not units.convertible(row.unit, above.unit):
        return
    if above.function and not row.function:
        raise Refusal("Give the function in each row, as in the row above.", field="function")
    if row.function == above.function and above.extent and not (row.extent or row.name):
        raise Refusal("Give the range in each row, as in the row above.", field="name")
