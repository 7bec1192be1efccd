"""Campbell Scientific's TOA5 tables: the station, then names, units and processing, a row each."""

from labcal.errors import Refusal
from labcal.readers.blocks import Block, stated_section
from labcal.readers.cells import Kind, kind_of
from labcal.readers.grid import Grid
from labcal.readers.shapes import classified

_STAMPS = ("TIMESTAMP", "RECORD", "SECONDS", "NANOSECONDS")


def read(grid: Grid) -> list[Block] | None:
    if grid.rows[0].cell(0) != "TOA5":
        return None
    if len(grid.rows) < 3:
        return []
    station, names, *rest = grid.rows
    units = rest[0] if rest[0].number == names.number + 1 else None
    header = [row.cells for row in grid.rows[:4] if max(map(kind_of, row.cells)) == Kind.TEXT]
    # A logger that is collected again may append its header again.
    rows = [row for row in rest if row.cells not in header and row.cell(0) != station.cell(0)]
    headings = {
        place: (name, units.cell(place) or None if units and units.cells in header else None)
        for place, name in enumerate(names.cells)
        if name not in _STAMPS and any(kind_of(row.cell(place)) >= Kind.GAP for row in rows)
    }
    if not headings:
        return []
    if any(row.cell(0) == names.cell(0) and row.cells != names.cells for row in rest):
        raise Refusal("The file joins TOA5 tables with different columns. Split it into parts.")
    section = stated_section(rows, headings, (0,) if names.cell(0) == "TIMESTAMP" else ())
    section.headings = classified([names])
    return [Block(section, headings=headings)]
