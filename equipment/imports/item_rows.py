"""Which rows of a register belong to one item, and the ranges that they give it."""

import re
from collections.abc import Iterator

from equipment.imports.mapped_table import MappedTable
from equipment.imports.range_cells import split_figures, split_ranges
from equipment.imports.words import one_line
from labcal.readers.grid import GridRow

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
    ranges = split_ranges(cell)
    if not ranges or ranges == [("", cell)]:
        yield function, row
        return
    for index, (named, text) in enumerate(ranges):
        cells = [row.cell(at) for at in range(len(mapped.targets))]
        for target in ("unit", "resolution", "tolerance"):
            if len(ranges) > 1 and (whole := mapped.value(row, target)):
                parts = split_figures(whole, len(ranges))
                cells[mapped.places[target]] = parts[index] if len(parts) > 1 else whole
        if len(ranges) > 1 and "unit" in mapped.places and re.search(r"[^\d\s)]$", text):
            cells[mapped.places["unit"]] = ""
        cells[mapped.places["range"]] = text
        yield named or function, GridRow(row.number, cells)
