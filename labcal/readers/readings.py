"""Columns of readings from an instrument's file, a workbook or pasted text."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from labcal.errors import Refusal
from labcal.readers.blocks import Block, Heading
from labcal.readers.cells import Kind, column_letter, kind_of, quoted
from labcal.readers.formats import announced_blocks
from labcal.readers.grid import Grid, GridRow, read_grids
from labcal.readers.options import ReadOptions, Unclear, check_extent
from labcal.readers.quantities import Numbers, Quantity
from labcal.readers.screening import Screen
from labcal.readers.sections import Section, counts_up, find_sections, is_unit_row
from labcal.readers.unit_names import as_unit, split_heading

_BOOKKEEPING = re.compile(
    r"(#|n[or°º]\.?|index|(record|scan|sweep|sample|reading) ?(#|no\.?|number))$|(alarm|status)\b",
    re.IGNORECASE,
)
_STARTS_AS_VALUE = re.compile(r"\w{0,7}[+-] *\d")


@dataclass(frozen=True)
class ReadingColumn:
    name: str
    unit: str | None
    """As the file writes it, so "C" may well mean °C."""
    values: tuple[str | None, ...]
    """Decimal text with the written digits; None for a reading that must not be used."""
    rows: tuple[int, ...]
    """The file's row for each value."""
    times: tuple[str, ...]
    """Each row's date and time as written; empty if the file has none."""
    measured: bool
    """False for running numbers, alarm codes and the like."""


@dataclass(frozen=True)
class Readings:
    columns: tuple[ReadingColumn, ...]
    warnings: tuple[str, ...]


def read_readings(
    content: bytes | str, options: ReadOptions | None = None, *, across: bool = False
) -> Readings:
    """Every column of numbers in the content. With `across`, each series is a row instead.

    Raises `Unclear` only where the answer changes a value.
    """
    options = options or ReadOptions()
    grids, warnings = _grids(content, options)
    found: list[tuple[Grid, Block]] = []
    for grid in grids:
        if (blocks := announced_blocks(grid)) is None:
            turned = _transposed(grid) if across or _is_one_series(grid) else grid
            blocks = _found_blocks(turned)
        found += [(grid, block) for block in blocks]
    found = _without_notes_sheets(found)
    sheets = {grid.sheet for grid, _ in found}
    columns: list[ReadingColumn] = []
    for grid, block in found:
        titles = [grid.sheet if len(sheets) > 1 else "", block.title]
        prefix = "".join(f"{title}: " for title in titles if title)
        notes: list[str] = []
        for column in _columns(block, grid, options, notes):
            columns.append(replace(column, name=prefix + column.name))
        warnings += [prefix + note for note in notes]
    if not columns:
        raise Refusal("No readings were found: no column holds numbers.")
    return Readings(tuple(columns), tuple(dict.fromkeys(warnings)))


def _grids(content: bytes | str, options: ReadOptions) -> tuple[list[Grid], list[str]]:
    try:
        return read_grids(content, options), []
    except Unclear as unclear:
        if unclear.question.option != "encoding":
            raise
        likeliest = unclear.question.choices[0]
    # Every code page writes digits alike.
    warning = (
        f"The file does not state its encoding and is read as {likeliest.value} "
        f"({likeliest.label}). Check the names and units."
    )
    return read_grids(content, replace(options, encoding=likeliest.value)), [warning]


def _is_one_series(grid: Grid) -> bool:
    """A single line of values, which is how an instrument answers a query for its buffer."""
    return len(grid.rows) == 1 and all(kind_of(cell) >= Kind.GAP for cell in grid.rows[0].cells)


def _transposed(grid: Grid) -> Grid:
    width = max(len(row.cells) for row in grid.rows)
    check_extent(width, len(grid.rows), width * len(grid.rows))
    turned = zip_longest(*(row.cells for row in grid.rows), fillvalue="")
    rows = [
        GridRow(number, list(cells)) for number, cells in enumerate(turned, start=1) if any(cells)
    ]
    return replace(grid, rows=rows)


def _found_blocks(grid: Grid) -> list[Block]:
    sections = find_sections(grid.rows)
    return [Block(section, _title(section) if len(sections) > 1 else "") for section in sections]


def _without_notes_sheets(found: list[tuple[Grid, Block]]) -> list[tuple[Grid, Block]]:
    tables = {
        grid.sheet
        for grid, block in found
        if block.headings or block.section.headings or len(block.section.data) > 2
    }
    return [each for each in found if each[0].sheet in tables or not tables]


def _title(section: Section) -> str:
    titles = [line for line in section.above[-1:] if line.label]
    if titles:
        return " ".join(cell for cell in titles[0].row.cells if cell).strip("[]#: ")
    return f"From row {section.data[0].row.number}"


def _columns(
    block: Block, grid: Grid, options: ReadOptions, warnings: list[str]
) -> Iterator[ReadingColumn]:
    section = block.section
    rows = [line.row for line in section.data]
    headings = block.headings or {at: _heading(section, at) for at in _number_columns(section)}
    places = list(headings)
    decimal = options.decimal or block.decimal
    numbers = Numbers(rows, places, separator=grid.separator, decimal=decimal, measured=True)
    measured = [place for place in places if _is_measured(headings[place][0], rows, place, places)]
    screen = Screen(section, numbers, places, measured, grid.separator)
    row_numbers = tuple(row.number for row in rows)
    stamps = section.shape.times[:2]
    times = tuple(" ".join(row.cell(at) for at in stamps) for row in rows) if stamps else ()
    warnings += numbers.warnings[:1]
    for place in places:
        name, unit = headings[place]
        quantities = screen.read(place, name, warnings)
        if place not in section.shape.numbers and not any(quantities):
            continue
        for written, values in _by_unit(quantities, unit, name, warnings).items():
            yield ReadingColumn(name, written, values, row_numbers, times, place in measured)
    warnings += _left_out(section)


def _number_columns(section: Section) -> list[int]:
    counts: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for kinds, lines in Counter(line.kinds for line in section.data).items():
        for place, kind in enumerate(kinds):
            counts[place][kind] += lines
    return [
        place
        for place, count in sorted(counts.items())
        if place in section.shape.numbers
        or count[Kind.WHOLE] + count[Kind.FRACTION] > count[Kind.TEXT] + count[Kind.TIME]
    ]


def _heading(section: Section, place: int) -> Heading:
    names, unit = [], None
    lines = section.headings
    if len(lines) == 3 and is_unit_row(lines[1]):
        lines = lines[:2]  # Below names and units stands how each value was formed: Avg, Max.
    for line in lines:
        cell = line.row.cell(place)
        if is_unit_row(line) and (line is not lines[0] or len(cell) > 1):
            unit = as_unit(cell) or cell.strip("()[]- ") or None
        elif line is lines[-1] or (is_unit_row(lines[-1]) and cell):
            names.append(cell)
        else:
            # A group's name stands over its first column only.
            names += [cell for cell in line.row.cells[: place + 1] if cell][-1:]
    name, in_name = split_heading(" ".join(dict.fromkeys(names)))
    unit = unit or in_name or _unit_in_settings(section, name)
    return name or f"Column {column_letter(place)}", unit


def _unit_in_settings(section: Section, name: str) -> str | None:
    """A unit stated above the table, like "Temperature = °C" or "Unit: mg"."""
    keys = {name.lower()} | ({"unit", "units"} if len(section.shape.numbers) == 1 else set())
    for line in section.above:
        key, *value = re.split(r"\s*[=:\t][\s=:]*", "\t".join(line.row.cells).strip("#\t "))
        if key.lower() in keys and len(value) == 1 and (unit := as_unit(value[0])):
            return unit
    return None


def _is_measured(name: str, rows: list[GridRow], place: int, places: list[int]) -> bool:
    if len(places) == 1:
        return True
    cells = [row.cell(place) for row in rows]
    if not all(cell.isdecimal() for cell in cells if cell):
        return True
    return not (_BOOKKEEPING.match(name) or (place == places[0] and counts_up(cells)))


def _by_unit(
    quantities: list[Quantity | None], heading_unit: str | None, name: str, warnings: list[str]
) -> dict[str | None, tuple[str | None, ...]]:
    """The values of one column; of several, if they are not all in one unit."""
    written = Counter(each.unit for each in quantities if each and each.unit)
    usual = heading_unit or next((unit for unit, _ in written.most_common(1)), None)
    if heading_unit and len(written) == 1 and all(each.unit for each in quantities if each):
        usual = next(iter(written))
        if usual != heading_unit:
            warnings.append(f"{name} is headed {heading_unit}, but its values are in {usual}.")
    units = list(dict.fromkeys([usual, *written]))
    if len(units) > 1:
        listed = " and ".join(map(str, units))
        warnings.append(f"{name} has values in {listed}. Each unit has a column of its own.")
    return {
        unit: tuple(
            each.text if each and (each.unit or usual) == unit else None for each in quantities
        )
        for unit in units
    }


def _left_out(section: Section) -> list[str]:
    span = range(section.data[0].row.number, section.data[-1].row.number)
    rows = [
        line.row
        for line in section.left_out
        if line.has_numbers or line.row.number in span or _STARTS_AS_VALUE.match(line.label)
    ]
    warnings = [
        f"Row {row.number} is not a reading and is left out: {quoted(' '.join(row.cells))}."
        for row in rows[:10]
    ]
    if len(rows) > 10:
        warnings.append(f"{len(rows) - 10} more rows are not readings and are left out.")
    return warnings
