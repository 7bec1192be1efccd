"""Numbers in columns, where a comma or a point may be a decimal mark or group thousands."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from labcal.errors import Refusal
from labcal.numbers import decimal_text, exact_text
from labcal.readers.cells import Spelling, Stored, quoted, spelling
from labcal.readers.grid import GridRow
from labcal.readers.options import Unclear

_PLAIN = re.compile(r"[+-]?[0-9]{1,15}(\.[0-9]{1,15})?([eE][+-]?[01]?[0-9])?")
_OTHER_MARK = {"point": ",", "comma": "."}
_TWO_WAYS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")


class Quantity(NamedTuple):
    text: str
    """Decimal text with the written digits."""
    unit: str | None


class Numbers:
    """Reads the numbers in some columns of a table.

    Most spellings can be read in only one way. One like 1,234 is settled by the option, else by
    the rest of its column, by the other columns or by the separator, in that order. Failing all
    these the constructor raises `Unclear`, unless the values are `measured`: instruments do not
    group thousands, so the mark is then taken as decimal, with a warning.
    """

    def __init__(
        self,
        rows: Sequence[GridRow],
        columns: Iterable[int],
        *,
        separator: str = "",
        decimal: str = "",
        measured: bool = False,
    ) -> None:
        self.warnings: list[str] = []
        self._rows, self._separator, self._measured = rows, separator, measured
        cells = {column: _texts(rows, column) for column in columns}
        own = {column: _evidence(texts) for column, texts in cells.items()}
        shared = {mark for marks in own.values() for mark in marks}
        self._marks = {
            column: decimal or self._settle(column, texts, own[column], shared)
            for column, texts in cells.items()
        }

    def read(self, cell: str, column: int) -> Quantity | None:
        """The cell's number, None if it is empty, or a refusal if it holds something else."""
        if not cell:
            return None
        if self._marks[column] == "point" and _PLAIN.fullmatch(cell):
            return Quantity(exact_text(Decimal(cell)), None)
        number = spelling(cell)
        if number is None:
            raise Refusal(f"{quoted(cell)} is not a number.")
        first, second = number[:2] if self._marks[column] == "point" else number[1::-1]
        return Quantity(decimal_text(first or second or ""), number.unit)

    def _settle(self, column: int, cells: list[str], own: set[str], shared: set[str]) -> str:
        if len(own) == 1 and not any(_OTHER_MARK[min(own)] in cell for cell in cells):
            return min(own)
        ambiguous = [cell for cell in cells if _is_ambiguous(cell)]
        written = {"point" if "." in cell else "comma" for cell in ambiguous}
        if not ambiguous or (len(own) == 1 and own == written):
            return min(own, default="point")
        if len(own) == 1 and _looks_grouped(cells):
            return min(own)
        if not own and len(written) == 1 and (mark := self._by_context(cells, written, shared)):
            return mark
        example = next((cell for cell in ambiguous if own and _OTHER_MARK[min(own)] in cell), None)
        example = example or ambiguous[0]
        raise _which_mark(example, next(r.number for r in self._rows if r.cell(column) == example))

    def _by_context(self, cells: list[str], written: set[str], shared: set[str]) -> str:
        """The decimal mark of a column that does not show its own, or nothing if it stays open."""
        mark = min(written)
        if self._separator == "," and mark == "point" and "comma" not in shared:
            return mark
        if _looks_grouped(cells):
            return min(shared) if len(shared) == 1 and shared != written else ""
        if shared == written or (not shared and (self._separator, mark) == (";", "comma")):
            return mark
        # A spreadsheet that separates by commas writes its thousands as "12,001", in quotes.
        if self._measured and mark in (shared or written) and self._separator != ",":
            example = quoted(next(filter(_is_ambiguous, cells)))
            self.warnings.append(
                f"Values like {example} are read with a decimal {mark}. "
                "Nothing in the file rules out a thousands separator."
            )
            return mark
        return ""


def _texts(rows: Sequence[GridRow], column: int) -> list[str]:
    cells = (row.cell(column) for row in rows)
    return list(dict.fromkeys(cell for cell in cells if cell and not isinstance(cell, Stored)))


def _evidence(cells: list[str]) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    marks: set[str] = set()
    for cell in cells:
        if "point" in marks and "," not in cell and cell.count(".") < 2:
            continue
        number = spelling(cell)
        if number and not (number.with_point and number.with_comma):
            marks.add("point" if number.with_point else "comma")
    return marks


def _is_ambiguous(cell: str) -> bool:
    number = spelling(cell) if _TWO_WAYS.search(cell) else None
    return bool(number and number.with_point and number.with_comma)


def _looks_grouped(cells: list[str]) -> bool:
    """Whether values like 1,002 stand among numbers like 998, and not among ones like 1.5."""
    sizes: dict[bool, list[float]] = {True: [], False: []}
    for cell in cells:
        if number := spelling(cell):
            sizes[_is_ambiguous(cell)].append(_size(number))
    return bool(sizes[False]) and median(sizes[False]) > 30 * median(sizes[True])


def _size(number: Spelling) -> float:
    return min(abs(float(text)) for text in number[:2] if text)


def _which_mark(cell: str, row: int) -> Unclear:
    as_written = "point" if "." in cell else "comma"
    grouped = "comma" if "." in cell else "point"
    whole = re.sub("[.,]", "", cell)
    return Unclear(
        "decimal",
        f"Which decimal mark does the file use? Row {row} has {quoted(cell)}.",
        {
            as_written: f"a decimal {as_written}: it has three decimal places",
            grouped: f"a decimal {grouped}: it means {whole}",
        },
    )
