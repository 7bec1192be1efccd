"""Small quantities in a unit that suits them: 0.013 mg, not 0.000013 g.

Only the decimal sign moves, so no figure is rounded a second time.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from certificates.snapshot.base import Figure
from certificates.snapshot.results import CertifiedResult, Check, ResultRow, ResultTable, Stage
from labcal.numbers import MINUS
from labcal.sentences import Quantity, Sentence, worded
from labcal.units import unit_symbol

Line = TypeVar("Line", Figure, Check)

SMALL = Decimal("0.001")
_BASES = ("g", "m", "l", "s", "K", "V", "A", "Ω", "W", "N", "Pa", "bar", "Hz")
_THOUSANDTH = {
    larger + base: smaller + base
    for base in _BASES
    for larger, smaller in pairwise(("k", "", "m", "µ", "n"))
}
_DIFFERENCES = ("error", "correction", "U", "tolerance", "lower", "upper")
_NUMBER = re.compile(rf"([-+±{MINUS}]?)([0-9]+(?:\.[0-9]+)?)")


@dataclass(frozen=True)
class _Shift:
    """From `unit` to `smaller`, by so many decimal places."""

    unit: str
    smaller: str
    places: int

    def text(self, figure: str) -> str:
        return figure and f"{Decimal(figure).scaleb(self.places):f}"

    def sentence(self, sentence: Sentence) -> Sentence:
        return tuple(p if isinstance(p, str) else self._quantity(Quantity(*p)) for p in sentence)

    def _quantity(self, quantity: Quantity) -> Quantity:
        number = _NUMBER.fullmatch(quantity.number)
        if not number or quantity.unit != unit_symbol(self.unit):
            return quantity
        return quantity._replace(number=number[1] + self.text(number[2]), unit=self.smaller)

    def suits(self, unit: str, figures: Iterable[str]) -> bool:
        """Loads and readings keep the unit that the item shows."""
        return unit == self.unit and all(abs(Decimal(each or 0)) < 1 for each in figures)


def in_fitting_units(stage: Stage) -> Stage:
    shifts = {shift.unit: shift for shift in map(_shift_of, stage.tables) if shift}
    fitted = {
        "tables": tuple(map(_table, stage.tables)),
        "figures": tuple(_further(figure, shifts) for figure in stage.figures),
        "checks": tuple(_further(check, shifts) for check in stage.checks),
    }
    return stage.model_copy(update=fitted)


def in_unit_of(table: ResultTable, sentence: Sentence) -> Sentence:
    """A sentence about a table's results, in the unit in which the table prints them."""
    shift = _shift_of(table)
    return shift.sentence(sentence) if shift else sentence


def fitted_statement(statement: Sentence, stages: Sequence[Stage]) -> Sentence:
    """The first sentence gives the table's limits. The specification after it stays as written."""
    text = worded(statement)
    tables = (table for stage in reversed(stages) for table in stage.tables)
    if not (table := next((each for each in tables if each.statement == text), None)):
        return statement
    ends = (n for n, part in enumerate(statement) if isinstance(part, str) and part.endswith("."))
    end = next(ends, 0)
    return (*in_unit_of(table, statement[:end]), *statement[end:])


def _shift_for(unit: str, figures: Iterable[str]) -> _Shift | None:
    least = min(filter(None, (abs(Decimal(each or 0)) for each in figures)), default=SMALL)
    smaller, places = unit_symbol(unit), 0
    while least.scaleb(places) < SMALL and smaller in _THOUSANDTH:
        smaller, places = _THOUSANDTH[smaller], places + 3
    return _Shift(unit, smaller, places) if places else None


def _shift_of(table: ResultTable) -> _Shift | None:
    """One smaller unit serves the whole table. A measured value and its U keep theirs."""
    return None if table.kind == "value" else _shift_for(table.unit, _finest(table))


def _table(table: ResultTable) -> ResultTable:
    if not (shift := _shift_of(table)):
        return table
    moved = [
        (column.meaning in _DIFFERENCES and column.unit == table.unit)
        or (column.meaning == "other" and shift.suits(column.unit, _cells(table, index)))
        for index, column in enumerate(table.columns)
    ]
    fitted = {
        "unit": shift.smaller,
        "columns": tuple(
            column.model_copy(update={"unit": shift.smaller}) if move else column
            for column, move in zip(table.columns, moved, strict=True)
        ),
        "rows": tuple(_row(row, moved, shift) for row in table.rows),
        "figures": tuple(_line(figure, shift) for figure in table.figures),
        "checks": tuple(_line(check, shift) for check in table.checks),
    }
    return table.model_copy(update=fitted)


def _finest(table: ResultTable) -> list[str]:
    """The uncertainties set the scale. Without a budget, the other figures do."""
    if table.kind:
        return [table.cell(row, "U") for row in table.rows]
    lines: list[Figure | Check] = [*table.figures, *table.checks]
    return [text for line in lines if line.unit == table.unit for text in _texts(line).values()] + [
        cell
        for index, column in enumerate(table.columns)
        if column.meaning == "other" and column.unit == table.unit
        for cell in _cells(table, index)
    ]


def _cells(table: ResultTable, index: int) -> list[str]:
    return [row.cells[index] for row in table.rows]


def _row(row: ResultRow, moved: Sequence[bool], shift: _Shift) -> ResultRow:
    pairs = zip(row.cells, moved, strict=True)
    cells = tuple(shift.text(cell) if move else cell for cell, move in pairs)
    return row.model_copy(
        update={"cells": cells, "result": row.result and _plotted(row.result, shift)}
    )


def _plotted(result: CertifiedResult, shift: _Shift) -> CertifiedResult:
    figures = {name: getattr(result, name) for name in ("value", "u", "U", "lower", "upper")}
    return result.model_copy(update={k: v and v * 10**shift.places for k, v in figures.items()})


def _texts(line: Figure | Check) -> dict[str, str]:
    return line.model_dump(include={"text", "bound"})


def _further(line: Line, shifts: Mapping[str, _Shift]) -> Line:
    """In the unit of the tables above it, unless that would add zeros that were not measured."""
    texts, shift = _texts(line).values(), shifts.get(line.unit)
    if shift and len(line.text.partition(".")[2]) >= shift.places:
        return _line(line, shift)
    return _line(line, _shift_for(line.unit, texts))


def _line(line: Line, shift: _Shift | None) -> Line:
    texts = _texts(line)
    if not (shift and shift.suits(line.unit, texts.values())):
        return line
    moved = {name: shift.text(text) for name, text in texts.items()}
    return line.model_copy(update={**moved, "unit": shift.smaller})
