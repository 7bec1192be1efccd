"""Rows that hold statistics of the readings, and not readings."""

from collections import Counter

from labcal.readers.cells import Kind
from labcal.readers.labels import is_summary, may_name_a_point
from labcal.readers.shapes import RowShape
from labcal.readers.unit_names import as_unit


def summary_rows(lines: list[RowShape]) -> set[int]:
    """The numbers of the rows that are labelled as statistics."""
    valued = [line for line in lines if line.has_numbers]
    names = _statistics_named(lines, len(valued))
    if not names:
        return set()
    named = [line for line in valued if names.intersection(_own_words(line))]
    rows = {line.row.number for line in named}
    if any(line.label.lower().startswith(("zero", "half", "mid")) for line in valued):
        rows -= {line.row.number for line in named if may_name_a_point(line.label)}
    return rows | _among_statistics(valued, rows) | _below_their_names(lines, names)


def _statistics_named(lines: list[RowShape], valued: int) -> set[str]:
    """A word that most rows bear is a unit or a status instead."""
    counts = Counter(
        cell
        for line in lines
        if Kind.TEXT in line.kinds
        for cell, kind in zip(line.row.cells, line.kinds, strict=True)
        if kind == Kind.TEXT
    )
    return {cell for cell, n in counts.items() if n <= max(1, valued / 3) and is_summary(cell)}


def _own_words(line: RowShape) -> list[str]:
    """The cells that may say what the row is. In a row with a time the others are remarks."""
    if Kind.TIME in line.kinds:
        return [line.label]
    return [line.label, *(cell for cell in line.row.cells if len(cell) > 3 or not as_unit(cell))]


def _among_statistics(valued: list[RowShape], known: set[int]) -> set[int]:
    """Rows under other names, like "Uncertainty", in the block of statistics that ends a table."""
    labels = Counter(line.label for line in valued)
    block: list[RowShape] = []
    for line in reversed(valued):
        if not line.label or labels[line.label] > 1 or len(block) > 12:
            break
        block.insert(0, line)
    found: set[int] = set()
    for index, line in enumerate(block):
        if index >= 2 or len(block) < len(valued):
            follows = line.row.number - 1 in known | found
            if follows and not any(character.isdigit() for character in line.label):
                found.add(line.row.number)
    return found


def _below_their_names(lines: list[RowShape], names: set[str]) -> set[int]:
    """Such as "Mean" on a row of its own, with its value on the next."""
    rows: set[int] = set()
    for index, line in enumerate(lines[1:-1], start=1):
        if line.has_numbers or line.label not in names or not lines[index - 1].has_numbers:
            continue
        if not any(after.has_numbers and not after.label for after in lines[index + 2 : index + 3]):
            rows |= {line.row.number, lines[index + 1].row.number}
    return rows
