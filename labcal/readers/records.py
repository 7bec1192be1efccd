"""Lists with a heading over each column and a record in each row: registers, certificate points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import tzinfo

from labcal.errors import Refusal
from labcal.readers.cells import Kind, column_letter, kind_of, quoted
from labcal.readers.dates import Dates
from labcal.readers.grid import Grid, GridRow, read_grids
from labcal.readers.labels import is_summary
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.quantities import Numbers
from labcal.readers.unit_names import as_unit

HEADING_SEARCH_ROWS = 50

Recogniser = Callable[[str], object]


@dataclass(frozen=True)
class RecordTable:
    headings: tuple[str, ...]
    """One for each column; empty where the file has none."""
    rows: tuple[GridRow, ...]
    notes: tuple[str, ...]
    """What was left out, for the preview."""
    separator: str
    options: ReadOptions

    def column_name(self, column: int) -> str:
        return self.headings[column] or f"Column {column_letter(column)}"

    def numbers(self, columns: Sequence[int]) -> Numbers:
        return Numbers(self.rows, columns, separator=self.separator, decimal=self.options.decimal)

    def dates(self, columns: Sequence[int], zone: tzinfo | None = None) -> Dates:
        return Dates(self.rows, columns, order=self.options.date_order, zone=zone)


def read_table(
    content: bytes | str,
    options: ReadOptions | None = None,
    recognise: Recogniser | None = None,
    *,
    heading_row: int | None = None,
) -> RecordTable:
    """The list in a file or a pasted text.

    `recognise` says whether the caller knows a heading. That tells the headings from a title or
    export details above them, and the right sheet from the others. A `heading_row` of 0 says that
    there are no headings.
    """
    options = options or ReadOptions()
    grids = read_grids(content, options)
    grid = _choose_sheet(grids, recognise)
    if heading_row is None:
        twins = _with_twins(grid.rows, _heading_position(grid.rows, recognise), recognise)
    else:
        twins = [_position_of(grid.rows, heading_row)] if heading_row else []
    position = max(twins[::-1], key=lambda at: _known(grid.rows[at], recognise), default=None)
    width = max(len(row.cells) for row in grid.rows[position or 0 :])
    headings, body = [""] * width, grid.rows
    notes = [f"Only the sheet “{grid.sheet}” is read."] if len(grids) > 1 else []
    repeated = None
    if position is not None:
        repeated, body = grid.rows[position].cells, grid.rows[twins[-1] + 1 :]
        if len(twins) > 1:
            first, last, used = (grid.rows[at].number for at in (twins[0], twins[-1], position))
            notes.append(f"Rows {first} to {last} hold headings. Those of row {used} are used.")
        headings = _headings(grid.rows, position, width, recognise)
        if body and _is_unit_row(body[0]):
            units, *body = body
            headings = [_with_unit(name, units.cell(at)) for at, name in enumerate(headings)]
    body = [row for row in body if row.cells != repeated and not _is_rule(row)]
    while len(body) > 1 and _is_total(body[-1]):
        total = body.pop()
        notes.append(f"Row {total.number} is a summary ({quoted(_first(total))}) and is left out.")
    return RecordTable(tuple(headings), tuple(body), tuple(notes), grid.separator, options)


def _known(row: GridRow, recognise: Recogniser | None) -> int:
    return sum(bool(recognise(cell)) for cell in set(row.cells) if cell) if recognise else 0


def _choose_sheet(grids: list[Grid], recognise: Recogniser | None) -> Grid:
    scores = [
        max(_known(row, recognise) for row in grid.rows[:HEADING_SEARCH_ROWS]) for grid in grids
    ]
    likely = [grid for grid, score in zip(grids, scores, strict=True) if 2 * score >= max(scores)]
    if len(likely) > 1:
        choices = {grid.sheet: f"{len(grid.rows)} rows" for grid in likely}
        raise Unclear("sheet", "Which sheet holds the list?", choices)
    return likely[0]


def _heading_position(rows: list[GridRow], recognise: Recogniser | None) -> int | None:
    top = rows[:HEADING_SEARCH_ROWS]
    known = [_known(row, recognise) for row in top]
    if max(known) >= 2:
        return known.index(max(known))
    filled = [sum(map(bool, row.cells)) for row in top]
    for position, row in enumerate(top):
        if filled[position] > max(filled) * 0.6:
            kinds = {kind_of(cell) for cell in row.cells}
            return None if kinds & {Kind.TIME, Kind.WHOLE, Kind.FRACTION} else position
    return None


def _position_of(rows: list[GridRow], number: int) -> int:
    for position, row in enumerate(rows):
        if row.number == number:
            return position
    raise Refusal(f"Row {number} is empty, and so has no headings.", field="heading_row")


def _with_twins(
    rows: list[GridRow], position: int | None, recognise: Recogniser | None
) -> list[int]:
    """The heading row, and those just below that say the same: keys, or another language."""
    if position is None or recognise is None:
        return [] if position is None else [position]
    first, twins = rows[position], [position]
    for at, row in enumerate(rows[position + 1 : position + 4], start=position + 1):
        pairs = zip(first.cells, row.cells, strict=False)
        shared = {recognise(a) for a, b in pairs if a and b and recognise(a) == recognise(b)}
        if sum(map(bool, shared)) >= 2 and row.cells != first.cells:
            twins.append(at)
        elif any(character.isdigit() for cell in row.cells for character in cell):
            break
    return twins


def _headings(
    rows: list[GridRow], position: int, width: int, recognise: Recogniser | None
) -> list[str]:
    names = [" ".join(rows[position].cell(column).split()) for column in range(width)]
    if position and recognise and rows[position - 1].number == rows[position].number - 1:
        # A heading merged over two rows is held by the upper one.
        above = rows[position - 1]
        return [
            name or (above.cell(column) if recognise(above.cell(column)) else "")
            for column, name in enumerate(names)
        ]
    return names


def _is_unit_row(row: GridRow) -> bool:
    cells = [cell for cell in row.cells if cell.strip("-")]
    return bool(cells) and all(
        as_unit(cell) or (cell[0] in "([" and cell[-1] in ")]") for cell in cells
    )


def _with_unit(heading: str, cell: str) -> str:
    unit = cell.strip("()[]- ")
    return f"{heading} ({unit})" if unit and unit not in heading else heading


def _is_rule(row: GridRow) -> bool:
    return not "".join(row.cells).strip("-=_:+ ")


def _first(row: GridRow) -> str:
    return next(cell for cell in row.cells if cell)


def _is_total(row: GridRow) -> bool:
    texts = [cell for cell in row.cells if kind_of(cell) in (Kind.TEXT, Kind.TIME)]
    return len(texts) == 1 and len(texts[0]) > 1 and is_summary(texts[0].partition(":")[0])
