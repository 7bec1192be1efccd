"""Ranges, resolutions and tolerances as registers write them: "−50 … 150 °C", "±(0.1 % + 2 d)"."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from equipment.analysis.first_range import RANGE_FIELDS, first_range
from equipment.analysis.ranges import Range
from equipment.analysis.specification import parse_specification
from equipment.imports.answers import cell_key
from equipment.imports.item_rows import one_for_each_range
from equipment.imports.mapped_table import MappedTable
from equipment.imports.range_cells import BEFORE_AN_END, BETWEEN_ENDS, STEPS, with_decimal_inches
from equipment.imports.words import one_line, plain_words
from equipment.register.forms import NUMBER_FIELDS
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import exact_text, plain_characters
from labcal.readers.cells import Stored, quoted
from labcal.readers.grid import GridRow
from labcal.readers.options import Unclear
from labcal.readers.quantities import Numbers
from labcal.readers.unit_names import as_unit, canonical, split_heading

TARGETS = ("range", *NUMBER_FIELDS)
_IN_THE_UNIT = {"range_min", "range_max", "resolution", "tolerance", "margin"}
_FIGURE = re.compile(
    r"([+-]? ?(?:[0-9](?:(?! 1/[a-z])[0-9.,' ])*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r" ?(\D.*|(?<= )1/[a-z]+)?"
)
# No register means the coulomb by a bare C.
_IN_REGISTERS = {"C": "°C", '"': "in", "″": "in", "”": "in", "''": "in"}
_TWO_MEANINGS = {
    "F": {"°F": "degrees Fahrenheit", "F": "farads"},
    "gr": {"g": "grams", "gr": "grains"},
}
_SCALES = {
    "tolerance_of_reading": "(of )?(the )?(reading|rdg|value)|v ?m(w)?",
    "tolerance_of_range": "(of )?(the )?(range|rng|span|f ?s|full scale)|v ?e",
}

# A field, its number as written, and the words after it.
Piece = tuple[str, str, str]


class RangeRow(NamedTuple):
    """A row that holds one range."""

    function: str
    row: GridRow
    pieces: list[tuple[str, Piece]]
    """With their targets."""


class Measuring:
    """Reads what the rows of a register say about measuring."""

    def __init__(self, mapped: MappedTable) -> None:
        self._mapped = mapped
        self._targets = [target for target in TARGETS if target in mapped.places]
        self._ranges = {
            row.number: [
                RangeRow(function, part, list(self._split(part)))
                for function, part in one_for_each_range(mapped, row)
            ]
            for row in mapped.table.rows
        }
        # The decimal mark is settled on the numbers alone, without the words around them.
        bare = [
            GridRow(number, [digits if target == each else "" for each in self._targets])
            for number, ranges in self._ranges.items()
            for part in ranges
            for target, (_, digits, _) in part.pieces
        ]
        self._numbers = Numbers(
            bare,
            range(len(self._targets)),
            separator=mapped.table.separator,
            decimal=mapped.table.options.decimal,
        )

    def read(self, rows: list[GridRow], registered_unit: str) -> tuple[dict[str, str], list[Range]]:
        """An item's fields, and its ranges if those fields cannot hold them."""
        parts = [part for row in rows for part in self._ranges[row.number]]
        before = len(self._mapped.problems)
        read = [self._fields(part, registered_unit) for part in parts]
        if len(parts) == 1 and not parts[0].function and "specification" not in read[0]:
            return read[0], []
        ranges: list[Range] = []
        if len(self._mapped.problems) == before:
            for part, fields in zip(parts, read, strict=True):
                with self._mapped.reading(part.row, "tolerance"):
                    ranges.append(self._as_range(part, fields))
        others = {name: text for name, text in read[0].items() if name not in RANGE_FIELDS}
        others.pop("specification", None)
        return others, [each for each in ranges if each != Range(unit=each.unit)]

    def _fields(self, part: RangeRow, registered_unit: str) -> dict[str, str]:
        """All in the range's one unit."""
        mapped, row = self._mapped, part.row
        spelt = partial(self._spelt, row, registered_unit)
        stated = [spelt(self._unit(target, piece)) for target, piece in part.pieces]
        unit = spelt(mapped.value(row, "unit")) or next(filter(None, stated), registered_unit)
        fields = {"unit": unit} if unit else {}
        for (target, (name, digits, _)), own in zip(part.pieces, stated, strict=True):
            with mapped.reading(row, target):
                if name in fields:
                    raise Refusal("Another cell or term of this row gives the same figure.")
                if name == "specification":
                    fields[name] = self._written_tolerance(row)
                    continue
                number = self._numbers.read(digits, self._targets.index(target))
                fields[name] = _in_unit(name, number.text, own or unit, unit) if number else ""
        return fields

    def _as_range(self, part: RangeRow, fields: dict[str, str]) -> Range:
        plain = dict.fromkeys(RANGE_FIELDS, "") | fields
        row = replace(first_range(plain) or Range(unit=plain["unit"]), function=part.function)
        # By "% of range" on a range such as 6 V or ±6 V, a maker means a share of 6 V.
        is_meter = row.minimum in ("", f"-{row.maximum}")
        if "specification" in fields:
            if row.specification:
                raise Refusal("Another cell of this row gives a tolerance too.")
            row = replace(row, specification=fields["specification"])
        elif is_meter and "span" not in self._mapped.text(part.row, "tolerance").lower():
            row = replace(row, specification=row.specification.replace("span", "range"))
        return row.checked()

    def _written_tolerance(self, row: GridRow) -> str:
        text = one_line(self._mapped.text(row, "tolerance"))
        unit = split_heading(self._mapped.heading("tolerance"))[1]
        return f"{text} {unit}" if unit and re.fullmatch(r"(max|min)?[\W\d]*\d", text) else text

    def _unit(self, target: str, piece: Piece) -> str:
        name, _, words = piece
        if name == "specification":
            return words
        if name not in _IN_THE_UNIT:
            return ""
        heading = self._mapped.heading(target)
        unit = split_heading(heading)[1] or ""
        # The "min" of "Range min" is no minute, unless the heading has both.
        if name == target == "range_min" and unit == "min" and heading.lower().count("min") == 1:
            unit = ""
        return words or unit

    def _spelt(self, row: GridRow, registered_unit: str, unit: str) -> str:
        mapped = self._mapped
        if meant := mapped.meanings.get("unit", {}).get(unit.casefold()):
            return meant
        if choices := _TWO_MEANINGS.get(unit):
            if registered_unit in choices:
                return registered_unit
            question = f"Which unit is {quoted(unit)}, as in row {row.number}?"
            mapped.ask(cell_key("unit", unit), question, choices)
            return next(iter(choices))
        return _IN_REGISTERS.get(unit) or canonical(unit)

    def _split(self, row: GridRow) -> Iterator[tuple[str, Piece]]:
        for target in self._targets:
            if self._mapped.value(row, target):
                with self._mapped.reading(row, target):
                    cell = row.cell(self._mapped.places[target])
                    yield from [(target, piece) for piece in self._cell(row, target, cell)]

    def _cell(self, row: GridRow, target: str, cell: str) -> list[Piece]:
        if target == "range":
            has_resolution = self._mapped.value(row, "resolution")
            return _range(cell.partition(STEPS)[0] if has_resolution and STEPS in cell else cell)
        if target != "tolerance":
            return [_alone(target, cell)]
        # A gas detector's ±2 ppm is in its own unit.
        in_ppm = "ppm" in self._mapped.text(row, "unit") + self._mapped.text(row, "range")
        is_absolute = in_ppm and re.fullmatch(r"[\W\d]*ppm", cell)
        if not is_absolute and (unit := _specification_unit(one_line(cell))) is not None:
            return [("specification", "", unit)]
        text = _without_sign(cell).strip("()")
        terms = [_figure(_like(cell, term)) for term in re.split(r"(?<![eE])\+", text)]
        per_cent = "%" if split_heading(self._mapped.heading(target))[1] == "%" else ""
        return [self._term(row, cell, digits, words or per_cent) for digits, words in terms]

    def _term(self, row: GridRow, cell: str, digits: str, words: str) -> Piece:
        if re.fullmatch(r"digits?|dgts?|counts?|lsd|d", words, re.IGNORECASE):
            return "tolerance_digits", digits, ""
        own_unit = self._mapped.text(row, "unit") + self._mapped.text(row, "range")
        if not words.startswith("%") or (words != "%" and as_unit(words)):
            return "tolerance", digits, words
        for name, pattern in _SCALES.items():
            if re.fullmatch(pattern, plain_words(words)):
                return name, digits, ""
        if words != "%":
            raise Refusal(f"{quoted(cell)} is neither “% of reading” nor “% of range”.")
        if "%" in own_unit:  # A hygrometer's ±2 % is two points of humidity.
            return "tolerance", digits, ""
        if scale := self._mapped.answers.get("percent_of"):
            return f"tolerance_of_{scale}", digits, ""
        raise Unclear(
            "percent_of",
            f"What is a tolerance in per cent a share of? Row {row.number} has {quoted(cell)}.",
            {"reading": "of the reading", "range": "of the range"},
        )


@lru_cache(maxsize=2000)
def _specification_unit(text: str) -> str | None:
    """None unless it is a specification that the four tolerance fields cannot hold."""
    try:
        specification = parse_specification(text)
    except Refusal:
        return None
    terms = [term for side in specification.upper or specification.lower or () for term in side]
    bases = [term.basis for term in terms]
    fits = (
        specification.is_plain_sum
        and len(set(bases)) == len(bases)
        and "maximum" not in bases
        and not (any(bases) and re.search(r"ppm|‰|\w/\w", text))
    )
    return None if fits else next((term.unit for term in terms if term.unit), "")


def _like(cell: str, part: str) -> str:
    return Stored(part.strip()) if isinstance(cell, Stored) else part.strip()


def _without_sign(cell: str) -> str:
    return re.sub(r"^(±|\+ ?/? ?-|≤|\+)", "", plain_characters(cell)).strip()


def _figure(text: str) -> tuple[str, str]:
    match = _FIGURE.fullmatch(plain_characters(text))
    if not match:
        raise Refusal(f"{quoted(text)} is not a number.")
    return _like(text, match[1]), (match[2] or "").strip()


def _alone(target: str, cell: str) -> Piece:
    text = cell if target.startswith("range") else _like(cell, _without_sign(cell))
    digits, words = _figure(text)
    if words and target not in _IN_THE_UNIT and (words != "%" or target == "declared_drift"):
        raise Refusal(f"Give {quoted(cell)} as a bare number.")
    return target, digits, words


def _range(cell: str) -> list[Piece]:
    extent, has_step, step = cell.partition(STEPS)
    if has_step:
        return [*_range(extent), _alone("resolution", step)]
    text = plain_characters(cell).replace("(", "").replace(")", "")
    if (decimal := with_decimal_inches(text)) != text:
        cell = text = Stored(decimal)  # Its points are decimal, whatever the file's mark.
    if text.startswith(("±", "+/-")):
        digits, words = _figure(_without_sign(text))
        return [("range_min", f"-{digits}", words), ("range_max", digits, words)]
    ends = BETWEEN_ENDS.split(BEFORE_AN_END.sub("", text), maxsplit=1)
    if not all(_FIGURE.fullmatch(end) for end in ends):
        raise Refusal(f"{quoted(cell)} is not a range like “−50 to 150 °C”.")
    *start, (digits, words) = (_figure(_like(cell, end)) for end in ends)
    lower = [("range_min", low, own or words) for low, own in start]
    return [("range_max", digits, words), *lower]


@lru_cache(maxsize=10_000)
def _in_unit(name: str, text: str, own: str, unit: str) -> str:
    if own and not as_unit(own) and not units.is_unit(own) and re.search(r"[\d,;]| \w+ ", own):
        raise Refusal(f"{quoted(own)} is not a unit.")
    if own == unit:
        return text
    convert = units.convert if name.startswith("range") else units.convert_difference
    return exact_text(convert(Decimal(text), own, unit))
