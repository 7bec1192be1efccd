"""Values that look like readings but are not: overloads, error codes, unstable weighings."""

from collections import Counter, defaultdict
from functools import lru_cache

from labcal.errors import Refusal
from labcal.readers.cells import Kind, quoted
from labcal.readers.fault_codes import fault_codes
from labcal.readers.labels import unusable_flags
from labcal.readers.quantities import Numbers, Quantity
from labcal.readers.sections import Section
from labcal.readers.shapes import RowShape
from labcal.readers.unit_columns import unit_columns
from labcal.readers.unit_names import MASS_UNITS, as_unit

_SIGN_HEADINGS = {"sign", "polarity", "+/-", "±", "vorzeichen", "signe", "signo"}


class Screen:
    """Reads a section's columns, with None and a warning for each value that is not usable."""

    def __init__(
        self,
        section: Section,
        numbers: Numbers,
        places: list[int],
        measured: list[int],
        separator: str,
    ) -> None:
        self._section, self._numbers = section, numbers
        self._printout = separator == " "
        self._flags = _flags_by_column(section, places, measured)
        self._units = unit_columns(section, places, measured)
        self._misaligned = _misaligned(section, separator)

    def read(self, place: int, name: str, warnings: list[str]) -> list[Quantity | None]:
        lines = self._section.data
        faults: dict[int, str] = {}
        quantities: list[Quantity | None] = []
        read = lru_cache(maxsize=None, typed=True)(self._numbers.read)
        for index, line in enumerate(lines):
            cell = line.row.cell(place)
            try:
                quantities.append(read(cell, place))
            except Refusal:
                quantities.append(None)
                faults[index] = f"{quoted(cell)} is not a reading"
        if place in self._units:
            quantities = _with_units(quantities, lines, self._units[place])
        quantities = _with_signs_before(quantities, self._section, place, name, warnings)
        if self._printout:
            faults |= _lacking_unit(quantities, lines[0])
        faults |= (
            _codes(quantities, lines, name, warnings)
            | self._flags.get(place, {})
            | self._misaligned
        )
        by_cause = defaultdict(list)
        for index, cause in sorted(faults.items()):
            quantities[index] = None
            by_cause[cause].append(lines[index].row.number)
        causes = [f"{name}, {_rows(rows)}: {cause}." for cause, rows in by_cause.items()]
        warnings += causes[:5]
        if len(causes) > 5:
            warnings.append(f"{name}: {len(faults)} values in all cannot be used.")
        return quantities


def _rows(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:5]))
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return f"row {listed}" if len(numbers) == 1 else f"rows {listed}{more}"


def _with_units(
    quantities: list[Quantity | None], lines: list[RowShape], column: int
) -> list[Quantity | None]:
    cells = [line.row.cell(column) for line in lines]
    units = {cell: as_unit(cell) or " ".join(cell.split()) or None for cell in set(cells)}
    return [
        each and Quantity(each.text, each.unit or units[cell])
        for each, cell in zip(quantities, cells, strict=True)
    ]


def _with_signs_before(
    quantities: list[Quantity | None], section: Section, place: int, name: str, warnings: list[str]
) -> list[Quantity | None]:
    """The quantities with their signs, where the column before holds nothing but signs."""
    lines = section.data
    signs = {line.row.cell(place - 1) for line in lines} - {""}
    if not place or not signs or not signs <= {"+", "-"}:
        return quantities
    headings = {line.row.cell(place - 1).casefold() for line in section.headings} - {""}
    if "+" not in signs and not headings & _SIGN_HEADINGS:
        # Dashes alone may as well be a channel without readings.
        if not headings:
            warnings.append(
                f"{name}: the dashes in the column before it are not read as minus signs. "
                "If they are signs, head that column “Sign”."
            )
        return quantities
    return [
        each._replace(text="-" + each.text.lstrip("-"))
        if each and line.row.cell(place - 1) == "-"
        else each
        for each, line in zip(quantities, lines, strict=True)
    ]


def _lacking_unit(quantities: list[Quantity | None], first: RowShape) -> dict[int, str]:
    """Many balances leave the unit off until the weighing is stable."""
    units = Counter(each.unit for each in quantities if each)
    stable = sum(units[unit] for unit in MASS_UNITS)
    # A person may write the unit just once, beside the first value.
    typed = not first.label and not first.row.cell(0).startswith(("+", "- "))
    if not stable or (typed and stable == 1 and quantities[0] and quantities[0].unit):
        return {}
    cause = "no unit is printed, which marks an unstable weighing"
    return {index: cause for index, each in enumerate(quantities) if each and not each.unit}


def _codes(
    quantities: list[Quantity | None], lines: list[RowShape], name: str, warnings: list[str]
) -> dict[int, str]:
    """The values that are fault codes. Those that only may be are kept, with a warning."""
    by_unit: defaultdict[str | None, dict[int, str]] = defaultdict(dict)
    for index, each in enumerate(quantities):
        if each:
            by_unit[each.unit][index] = each.text
    faults: dict[int, str] = {}
    for texts in by_unit.values():
        codes = fault_codes(list(texts.values()))
        faults |= {
            index: f"{text} is an instrument's code for an overload or a fault"
            for index, text in texts.items()
            if text in codes.certain
        }
        for code in sorted(codes.possible):
            rows = [lines[index].row.number for index, text in texts.items() if text == code]
            warnings.append(
                f"{name}, {_rows(rows)}: {code} is kept, but some instruments write it for a "
                "fault. Check that it is a reading."
            )
    return faults


def _flags_by_column(
    section: Section, places: list[int], measured: list[int]
) -> dict[int, dict[int, str]]:
    """For each measured column, the rows that a status column disqualifies."""
    width = max(len(line.kinds) for line in section.data)
    cells = {
        place: {line.row.cell(place) for line in section.data}
        for place in range(width)
        if place not in places and place not in section.shape.times
    }
    others = [at for at, texts in cells.items() if not all(as_unit(x) for x in texts if x)]
    faults: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for place, texts in cells.items():
        if flags := unusable_flags(texts):
            rows = {
                index: f"marked {quoted(line.row.cell(place))} (unstable or out of range)"
                for index, line in enumerate(section.data)
                if line.row.cell(place) in flags
            }
            for target in _flagged_columns(place, others, measured):
                faults[target] |= rows
    return faults


def _flagged_columns(place: int, texts: list[int], measured: list[int]) -> list[int]:
    """A status beside each value speaks for that value, a single one for the whole row."""
    for step in (1, 2, -1):
        if place - step in measured and all(column + step in texts for column in measured):
            return [place - step]
    return measured


def _misaligned(section: Section, separator: str) -> dict[int, str]:
    """Rows whose values cannot be told apart, because a cell is missing or was split in two."""
    if separator == " ":
        counts = [sum(kind >= Kind.TEXT for kind in line.kinds[1:]) for line in section.data]
        usual = len([at for at in section.shape.numbers + section.shape.times if at])
        values = [sum(kind > Kind.TEXT for kind in line.kinds[1:]) for line in section.data]
        cause = "the line does not have one value for each column"
        return {
            index: cause
            for index, line in enumerate(section.data)
            if line.has_numbers and (counts[index] < usual or values[index] > usual)
        }
    if separator == "," and section.headings:
        width = max(len(line.kinds) for line in section.headings)
        longer = [
            index
            for index, line in enumerate(section.data)
            if max(line.kinds[width:], default=Kind.EMPTY) >= Kind.WHOLE
        ]
        cause = "there are more cells than headings, as when a decimal comma is not in quotes"
        if len(longer) < len(section.data) or not any(
            Kind.FRACTION in line.kinds for line in section.data
        ):
            return dict.fromkeys(longer, cause)
    return {}
