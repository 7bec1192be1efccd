"""Ranges, resolutions and tolerances as registers write them: "−50 … 150 °C", "±(0.1 % + 2 d)"."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from equipment.imports.mapped_table import MappedTable
from equipment.imports.targets import plain_words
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
_FIGURE = re.compile(r"([+-]? ?(?:[0-9][0-9.,' ]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?) ?(\D.*)?")
_BETWEEN_ENDS = re.compile(r"\s*(?:\bto\b|\bbis\b|\.{2,}|…|~|÷)\s*|(?<=[^\seE(+-])\s*[-—]\s*")
_SCALES = {
    "tolerance_of_reading": "(of )?(the )?(reading|rdg|value)|v ?m(w)?",
    "tolerance_of_range": "(of )?(the )?(range|rng|span|f ?s|full scale)|v ?e",
}

# A field, its number as written, and the words after it.
Piece = tuple[str, str, str]


class Measuring:
    """Reads what the rows of a register say about measuring, all in each item's one unit."""

    def __init__(self, mapped: MappedTable) -> None:
        self._mapped = mapped
        self._targets = [target for target in TARGETS if target in mapped.places]
        self._pieces = {row.number: list(self._split(row)) for row in mapped.table.rows}
        # The decimal mark is settled on the numbers alone, without the words around them.
        bare = [
            GridRow(number, [digits if target == each else "" for each in self._targets])
            for number, pieces in self._pieces.items()
            for target, (_, digits, _) in pieces
        ]
        self._numbers = Numbers(
            bare,
            range(len(self._targets)),
            separator=mapped.table.separator,
            decimal=mapped.table.options.decimal,
        )

    def read(self, row: GridRow, registered_unit: str) -> dict[str, str]:
        mapped, pieces = self._mapped, self._pieces[row.number]
        stated = [self._unit(target, piece) for target, piece in pieces]
        unit = _spelt(mapped.value(row, "unit")) or next(filter(None, stated), registered_unit)
        fields = {"unit": unit} if unit else {}
        for (target, (name, digits, _)), own in zip(pieces, stated, strict=True):
            with mapped.reading(row, target):
                if name in fields:
                    raise Refusal("Another cell or term of this row gives the same figure.")
                number = self._numbers.read(digits, self._targets.index(target))
                fields[name] = _in_unit(name, number.text, own or unit, unit) if number else ""
        return fields

    def _unit(self, target: str, piece: Piece) -> str:
        name, _, words = piece
        if name not in _IN_THE_UNIT:
            return ""
        return _spelt(words or split_heading(self._mapped.heading(target))[1] or "")

    def _split(self, row: GridRow) -> Iterator[tuple[str, Piece]]:
        for target in self._targets:
            if self._mapped.value(row, target):
                with self._mapped.reading(row, target):
                    cell = row.cell(self._mapped.places[target])
                    yield from [(target, piece) for piece in self._cell(row, target, cell)]

    def _cell(self, row: GridRow, target: str, cell: str) -> list[Piece]:
        if target == "range":
            return _range(cell)
        if target != "tolerance":
            return [_alone(target, cell)]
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
    text = plain_characters(cell).replace("(", "").replace(")", "")
    if text.startswith(("±", "+/-")):
        digits, words = _figure(_without_sign(text))
        return [("range_min", f"-{digits}", words), ("range_max", digits, words)]
    ends = _BETWEEN_ENDS.split(re.sub(r"(?i)^(up to|max\.?|from) ", "", text), maxsplit=1)
    if not all(_FIGURE.fullmatch(end) for end in ends):
        raise Refusal(f"{quoted(cell)} is not a range like “−50 to 150 °C”.")
    *start, (digits, words) = (_figure(_like(cell, end)) for end in ends)
    lower = [("range_min", low, own or words) for low, own in start]
    return [("range_max", digits, words), *lower]


def _spelt(unit: str) -> str:
    # No register means the coulomb by a bare C.
    return "°C" if unit == "C" else canonical(unit)


@lru_cache(maxsize=10_000)
def _in_unit(name: str, text: str, own: str, unit: str) -> str:
    if own and not as_unit(own) and not units.is_unit(own) and re.search(r"[\d,;]| \w+ ", own):
        raise Refusal(f"{quoted(own)} is not a unit.")
    if own == unit:
        return text
    convert = units.convert if name.startswith("range") else units.convert_difference
    return exact_text(convert(Decimal(text), own, unit))
