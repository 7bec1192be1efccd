"""A pasted table whose headings name its fields, and its faults by row."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from equipment.analysis.range_keys import (
    split_ends,
    split_quantity,
)
from labcal import units
from labcal.errors import Refusal
from labcal.readers.cells import Stored, quoted
from labcal.readers.grid import GridRow
from labcal.readers.options import ReadOptions
from labcal.readers.quantities import Numbers
from labcal.readers.records import read_table
from labcal.readers.unit_names import split_heading

S = TypeVar("S")
T = TypeVar("T")

MOST_FAULTS = 10
Columns = Mapping[str, tuple[str, str]]


class HeadedTable:
    """A table's cells by field. The decimal mark is settled on all of its numbers together."""

    def __init__(
        self,
        content: str | bytes,
        columns: Columns,
        numeric: Sequence[str],
        decimal: str,
        set_aside: Callable[[str], object] = lambda heading: None,
    ) -> None:
        """The caller reads the columns whose heading `set_aside` knows. They are in `aside`."""
        tabs = isinstance(content, str) and "\t" in content
        options = ReadOptions(separator="tab" if tabs else "", decimal=decimal)
        table = read_table(
            content,
            options,
            lambda text: _field_of(columns, text) or (text if set_aside(text) else ""),
        )
        self.aside = {at: text for at, text in enumerate(table.headings) if set_aside(text)}
        self.rows = [(row.number, row) for row in table.rows]
        self.places: dict[str, int] = {}
        self.units: dict[str, str] = {}
        own = tuple(heading for heading, _ in columns.values())
        for place, heading in enumerate(table.headings):
            if place in self.aside:
                continue
            name = _field_of(columns, heading)
            if name in self.places:
                twin = table.headings[self.places[name]]
                raise Refusal(f"{quoted(twin)} and {quoted(heading)} mean the same.")
            if name:
                self.places[name], self.units[name] = place, split_heading(heading)[1] or ""
            elif any(row.cell(place) for row in table.rows):
                raise Refusal(
                    f"{quoted(table.column_name(place))} has no known heading. "
                    f"Head each column with one of: {', '.join(own)}."
                )
        if not self.places:
            raise Refusal(f"Put headings above the columns, such as: {', '.join(own)}.")
        bare = [GridRow(r.number, [self._figure(r, n)[0] for n in numeric]) for r in table.rows]
        if table.headings == own and not any("," in cell for r in bare for cell in r.cells):
            decimal = decimal or "point"
        self._numeric = numeric
        self._numbers = Numbers(
            bare, range(len(numeric)), separator=table.separator, decimal=decimal
        )

    def cell(self, row: GridRow, name: str) -> str:
        return row.cell(self.places[name]) if name in self.places else ""

    def texts(self, row: GridRow) -> dict[str, str]:
        """The cells that are kept as text. A bare number takes the unit in its heading."""
        texts = {name: " ".join(self.cell(row, name).split()) for name in self.places}
        for name, text in texts.items():
            figure = split_quantity(split_ends(text.lstrip("± "))[-1])
            if figure and not figure[1] and self.units[name]:
                texts[name] = f"{text} {self.units[name]}"
        return {name: text for name, text in texts.items() if name not in self._numeric}

    def unit(self, row: GridRow, name: str) -> str:
        return self._figure(row, name)[1] or self.units.get(name, "")

    def number(self, row: GridRow, name: str, unit: str) -> str:
        """Decimal text in `unit`, or nothing."""
        try:
            found = self._numbers.read(self._figure(row, name)[0], self._numeric.index(name))
            own = self.unit(row, name) or unit
            if not found or own == unit:
                return found.text if found else ""
            if name == "resolution":
                # 10 µV is a step of 0.00001 V, and a further zero would read as a further digit.
                return f"{units.convert_difference(Decimal(found.text), own, unit).normalize():f}"
            return f"{units.convert(Decimal(found.text), own, unit):f}"
        except Refusal as refusal:
            raise Refusal(refusal.message, field=name) from None

    def _figure(self, row: GridRow, name: str) -> tuple[str, str]:
        cell = self.cell(row, name)
        if isinstance(cell, Stored) or not (found := split_quantity(cell)):
            return cell, ""
        return found


def _field_of(columns: Columns, heading: str) -> str:
    words = " ".join(re.findall(r"\w+", split_heading(heading)[0].casefold().replace("_", " ")))
    for name, (own, others) in columns.items():
        if words == own.casefold() or re.fullmatch(others, words):
            return name
    return ""


def each_row(
    rows: Sequence[tuple[int, S]], build: Callable[[S], T], columns: Columns, most: int
) -> tuple[T, ...]:
    if len(rows) > most:
        raise Refusal(f"The table has {len(rows)} rows, and may have {most}.")
    built, faults = [], []
    for number, row in rows:
        try:
            built.append(build(row))
        except Refusal as refusal:
            column = f", {columns[name][0]}" if (name := refusal.field or "") in columns else ""
            faults.append(f"Row {number}{column}: {refusal.message}")
    faults = list(dict.fromkeys(faults))
    if more := faults[MOST_FAULTS:]:
        faults[MOST_FAULTS:] = [f"Further rows with faults: {len(more)}."]
    if faults:
        raise Refusal("\n".join(faults))
    return tuple(built)
