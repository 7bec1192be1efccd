"""What one cell holds, before anything is known about its column."""

import re
from enum import IntEnum
from typing import NamedTuple

from labcal.numbers import MAX_LENGTH, plain_characters
from labcal.readers.unit_names import UNIT, canonical


class Stored(str):
    """A number that a workbook holds as a number: its point can only be a decimal point."""

    __slots__ = ()


class Kind(IntEnum):
    EMPTY = 0
    TEXT = 1
    TIME = 2
    GAP = 3
    """What an instrument or a spreadsheet writes in place of a number."""
    WHOLE = 4
    FRACTION = 5

    @property
    def is_number(self) -> bool:
        return self >= Kind.WHOLE


class Spelling(NamedTuple):
    """A cell's number if the decimal mark is a point, and if it is a comma."""

    with_point: str | None
    with_comma: str | None
    unit: str | None


def _digits(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?P<group>[{groups}])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    fraction = rf"[{mark}](?:[0-9]{{3}} )*[0-9]+"
    return re.compile(rf"(?:{whole})(?:{fraction})?|{fraction}|[0-9]+[.](?<=[{mark}])")


_WITH_POINT = _digits(".", ", '’")
_WITH_COMMA = _digits(",", ". '’")
_PLAIN = re.compile(r"[+-]?[0-9]{1,20}(\.[0-9]{1,20})?([eE][+-]?[0-9]{1,2})?")
_VALUE = re.compile(
    rf"(?P<sign>[+-]?) *(?P<digits>[0-9.,](?:[0-9.,'’ ]*[0-9.])?)(?P<power>[eE][+-]?[0-9]+)?"
    rf" *(?P<unit>{UNIT})?"
)
_GAP = re.compile(
    r"[-—_*#.]{2,}|[-—]|#[\w/]+[!?]?|[<>]=? ?[+-]?[0-9.,]+ ?\S*|[+-]?(?:nan|inf(?:inity)?|∞)"
    r"|n/?a|n\.[ad]\.|null|none|no ?data|missing|invalid|burn ?out|open(?: ?t/?c)?|otc"
    r"|[+-]?(?:o\.?l\.?|ovld|ovl|ovf|ovr|(?:over|under)(?:[ _-]?(?:load|range|flow))?)"
    r"|err(?:or)?[ .:-]*[0-9]*",
    re.IGNORECASE,
)
_CLOCK = (
    r"\d{1,3}:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: *[ap]\.?m\.?)?(?: ?(?:Z|UTC|GMT))?(?: ?[+-][\d:]+)?"
)
_DAY = (
    r"\d{1,4}(?P<mark>[-/.]) ?\d{1,2}(?P=mark) ?\d{1,4}|\d{4}年\d\d?月\d\d?日"
    r"|\d\d?\.?[ /-]?[^\W\d]{3,9}\.?[ /-]?\d{2,4}|[^\W\d]{3,9}\.? \d\d?, \d{4}"
)
_TIME = re.compile(rf"(?:{_DAY})(?:[T ,_]+{_CLOCK})?|{_CLOCK}", re.IGNORECASE)


def spelling(cell: str) -> Spelling | None:
    """The ways in which the cell is a number, with or without a unit.

    >>> spelling("1,234 g")
    Spelling(with_point='1234', with_comma='1.234', unit='g')
    """
    if len(cell) > MAX_LENGTH:
        return None
    # Balances put a last digit that is not verified in brackets: 100.000[1] g.
    text = re.sub(r"(?<=\d)\[(\d)\]", r"\1", cell) if "[" in cell else cell
    match = _VALUE.fullmatch(plain_characters(text))
    if not match:
        return None
    sign, digits, power, unit = match.group("sign", "digits", "power", "unit")
    point = comma = None
    if _WITH_POINT.fullmatch(digits) and not (power and "," in digits):
        point = sign + re.sub("[, '’]", "", digits) + (power or "")
    if isinstance(cell, Stored):
        comma = point
    elif _WITH_COMMA.fullmatch(digits) and not (power and "." in digits):
        comma = sign + re.sub("[. '’]", "", digits).replace(",", ".") + (power or "")
    return Spelling(point, comma, unit and canonical(unit)) if point or comma else None


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if plain := _PLAIN.fullmatch(cell):
        return Kind.FRACTION if plain[1] else Kind.WHOLE
    if len(cell) > MAX_LENGTH:
        return Kind.TEXT
    if _TIME.fullmatch(cell) and not re.fullmatch(r"\d{1,3}(\.\d{3})+", cell):
        return Kind.TIME
    if number := spelling(cell):
        fraction = "." in f"{number.with_point}{number.with_comma}"
        return Kind.FRACTION if fraction else Kind.WHOLE
    return Kind.GAP if _GAP.fullmatch(plain_characters(cell)) else Kind.TEXT


def column_letter(index: int) -> str:
    """A column as a spreadsheet names it: 0 is A and 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def quoted(cell: str) -> str:
    """A cell's text for a message."""
    text = " ".join(cell.split())
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"
