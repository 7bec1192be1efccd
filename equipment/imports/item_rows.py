"""Which rows of a register belong to one item, and the ranges that they give it."""

import re
from collections.abc import Iterator
from itertools import combinations, starmap

from equipment.imports.answers import cell_key
from equipment.imports.mapped_table import MappedTable
from equipment.imports.range_cells import possible_meanings, split_figures, split_ranges
from equipment.imports.words import one_line
from labcal.readers.cells import quoted
from labcal.readers.grid import GridRow
from labcal.readers.unit_names import split_heading
from labcal.units import convertible

_EXTENT = ("range", "range_min", "range_max")
_OF_A_RANGE = (
    *(*_EXTENT, "function", "unit", "resolution"),
    *("tolerance", "tolerance_of_reading", "tolerance_of_range", "tolerance_digits"),
)


def rows_by_item(mapped: MappedTable) -> list[list[GridRow]]:
    """A further row of an item gives another range, and repeats the rest or leaves it empty."""
    items: list[list[GridRow]] = []
    by_tag: dict[str, list[GridRow]] = {}
    above = None
    for row in mapped.table.rows:
        tag = one_line(mapped.text(row, "asset_tag")).casefold()
        rows = by_tag.get(tag) if tag else above
        if not (rows and _continues(mapped, rows, row)):
            items.append(rows := [])
            by_tag.setdefault(tag, rows)
        rows.append(row)
        above = rows
    return items


def _continues(mapped: MappedTable, rows: list[GridRow], row: GridRow) -> bool:
    def extent(row: GridRow) -> list[str]:
        return [mapped.value(row, target) for target in (*_EXTENT, "function", "unit")]

    rest = [at for at, target in enumerate(mapped.targets) if target and target not in _OF_A_RANGE]
    return (
        any(mapped.value(row, target) for target in _EXTENT)
        and all(row.cell(at).casefold() in ("", rows[0].cell(at).casefold()) for at in rest)
        and extent(row) not in map(extent, rows)
    )


def one_for_each_range(mapped: MappedTable, row: GridRow) -> Iterator[tuple[str, GridRow]]:
    """The row as if each range in its cell had a row of its own, with the range's function."""
    function, cell = one_line(mapped.value(row, "function")), mapped.value(row, "range")
    if meanings := possible_meanings(text := one_line(cell)):
        where = f"{quoted(mapped.heading('range'))}, as in row {row.number}"
        question = f"What does {quoted(text)} mean under {where}?"
        mapped.ask(cell_key("range", text), question, meanings)
    ranges = split_ranges(cell)
    if not ranges or ranges == [("", cell)]:
        yield function, row
        return
    own_units = [re.split(r"[\d\s]", text.rstrip(")"))[-1] for _, text in ranges]
    _check_bare_figures(mapped, row, set(own_units) - {""})
    for index, (named, text) in enumerate(ranges):
        cells = [row.cell(at) for at in range(len(mapped.targets))]
        cells[mapped.places["range"]] = text
        for target in ("unit", "resolution", "tolerance"):
            if len(ranges) > 1 and (whole := mapped.value(row, target)):
                parts = split_figures(whole, len(ranges))
                part = parts[index] if len(parts) > 1 else whole
                # The row's one unit may be that of another of its ranges.
                own = own_units[index] if target == "unit" else ""
                cells[mapped.places[target]] = "" if own and not convertible(own, part) else part
        yield named or function, GridRow(row.number, cells)


def _check_bare_figures(mapped: MappedTable, row: GridRow, units: set[str]) -> None:
    """One bare number for ranges in mV and in V could be in either."""
    if mapped.value(row, "unit") or not any(starmap(convertible, combinations(units, 2))):
        return
    for target in ("resolution", "tolerance"):
        is_bare = re.fullmatch(r"±? ?[0-9.,]+", mapped.value(row, target))
        if is_bare and not split_heading(mapped.heading(target))[1]:
            mapped.fault(row, target, "The ranges are in different units. Give this one's unit.")
