"""A cell's ranges: the two ends of one, and several that share a cell."""

import re
from decimal import Decimal

from labcal.numbers import plain_characters
from labcal.units import convert_difference, convertible

BETWEEN_ENDS = re.compile(
    r"\s*(?:(?i:\b(?:to|bis|tot|hasta|até|ate)\b)|\.{2,}|…|~|÷)\s*"
    r"|(?:\s+(?:a|al|au)|\s*[àÀ]|(?<=\d) A(?= \+?\d))\s*(?=[+-]? ?[\d.,])"
    r"|(?<=[^\seE(+-])\s*[-—]\s*"
    r"|\s*/\s*(?=\+\d)"
)
BEFORE_AN_END = re.compile(r"(?i)^(up to|max\.?|from|von|bis|de|desde|da|van|hasta|até|jusqu.à) ")
_BETWEEN_PARTS = re.compile(r"\s*[;\n|]\s*|(?<=\D),\s+(?!which)|\s+(?:and|und|et|y|&)\s+")
_STROKE = re.compile(r"(?<=[^\d\s+])\s*/\s*(?=[±+-]?\s?\d)|\s+/\s+")
_SERIES = re.compile(r"((?:[0-9][0-9.,]* ?/ ?){2,}[0-9][0-9.,]*) ?(\D*)")
_FUNCTION = re.compile(r"([^\W\d][^:\d]{0,60}):\s*(.+)")
STEPS = " in steps of "
_WITH_STEP = re.compile(
    r"([^/;]*?(?<![\d.,])(\d+(?:[.,]\d+)?) ?([^\d\s/;]*?))"
    r" ?[/x×] ?((\d+(?:[.,]\d+)?) ?([^\d\s/;]+))"
)
_TWO_FIGURES = re.compile(r"(\d[\d.,]*) ?(?:°[CF])? ?/ ?(\d[\d.,]*) ?([^\d\s/]+)")
_FROM_AMBIENT = re.compile(
    r"(?i)(?:ambient|amb\.?|room temp\w*\.?|RT) ?(?:to|bis|à|a|-) ?(\+?\d.*)"
)
_IN_INCHES = re.compile(r'[^.,]*\d ?(?:in|inch|inches|"|″|”)')
_FRACTION = re.compile(r"(?<![\d/])(?:([1-9]\d*)[ -])?(\d?[13579])/(2|4|8|16|32|64)(?![\d/])")
# A second figure that is this many times smaller than the first may be a resolution.
_LEAST_STEPS = 20
_LONGEST_ASKED = 60


def possible_meanings(cell: str) -> dict[str, str]:
    """For a cell that must be asked about, the texts that it may stand for, with their labels.

    >>> list(possible_meanings("220 g / 0.1 mg")), possible_meanings("82 g / 220 g")
    (['220 g in steps of 0.1 mg', '220 g; 0.1 mg'], {})
    """
    text = plain_characters(cell)
    if len(text) > _LONGEST_ASKED or with_decimal_inches(text) != text:
        return {}
    if (match := _WITH_STEP.fullmatch(text)) and _may_be_step(match):
        extent, step = match[1] if match[3] else f"{match[1]} {match[6]}", match[4]
        return {
            f"{extent}{STEPS}{step}": f"a resolution of {step}",
            f"{extent}; {step}": f"a second range, up to {step}",
        }
    if (match := _TWO_FIGURES.fullmatch(text)) and len(_by_strokes(text)) == 1 and match[1] != "0":
        low, high, unit = match.groups()
        return {
            f"{low} to {high} {unit}": f"one range, from {low} to {high} {unit}",
            f"{low} {unit}; {high} {unit}": f"two ranges, up to {low} and up to {high} {unit}",
        }
    if match := _FROM_AMBIENT.fullmatch(text):
        return {f"up to {match[1]}": f"up to {match[1]}, with no lower end"}
    return {}


def _may_be_step(match: re.Match[str]) -> bool:
    end, step = (Decimal(match[group].replace(",", ".")) for group in (2, 5))
    unit, own = match[3] or match[6], match[6]
    if own != unit:
        if not convertible(own, unit):
            return False
        step = convert_difference(step, own, unit)
    return 0 < step * _LEAST_STEPS <= end


def with_decimal_inches(text: str) -> str:
    """The text with its fractions of an inch as decimals.

    >>> with_decimal_inches("1/4-1 1/2 in"), with_decimal_inches("1/2 bar")
    ('0.25-1.5 in', '1/2 bar')
    """

    def decimal(match: re.Match[str]) -> str:
        part = Decimal(match[2]) / Decimal(match[3])
        return str(int(match[1] or 0) + part) if part < 1 else match[0]

    return _FRACTION.sub(decimal, text) if _IN_INCHES.fullmatch(text) else text


def split_ranges(cell: str) -> list[tuple[str, str]]:
    """Each range's function, if it names one, and the rest.

    >>> split_ranges("Temperature: -20 to 60 °C; 10-90 %RH")
    [('Temperature', '-20 to 60 °C'), ('', '10-90 %RH')]
    >>> [text for _, text in split_ranges("6/60/600 V")], split_ranges("-20 °C / +60 °C")
    (['6 V', '60 V', '600 V'], [('', '-20 °C to +60 °C')])
    """
    ranges = []
    for part in filter(None, _BETWEEN_PARTS.split(cell)):
        named = _FUNCTION.fullmatch(part)
        function, text = named.groups() if named else ("", part)
        ranges += [(function.strip(), each) for each in _by_strokes(plain_characters(text))]
    return ranges


def split_figures(cell: str, count: int) -> list[str]:
    """The cell's part for each of `count` ranges, or the whole cell if it has not as many."""
    for pattern in (_BETWEEN_PARTS, _STROKE):
        if len(parts := pattern.split(plain_characters(cell).strip("; "))) == count:
            return parts
    series = re.fullmatch(r"±? ?((?:[0-9][0-9.,]* ?/ ?)+[0-9][0-9.,]*) ?(\D*)", cell)
    if series and series[1].count("/") == count - 1:
        return [f"{figure.strip()} {series[2]}".strip() for figure in series[1].split("/")]
    return [cell]


def _by_strokes(text: str) -> list[str]:
    if series := _SERIES.fullmatch(text):
        return [f"{figure.strip()} {series[2]}".strip() for figure in series[1].split("/")]
    # After a figure that is not above zero, a stroke cannot stand between two ranges.
    if ends := re.fullmatch(r"(-[0-9.,]+ ?[^\d/]*?|0 ?[^\d/.,]*?) ?/ ?([+-]?[0-9.,]+\D*)", text):
        return [f"{ends[1]} to {ends[2]}"]
    parts = _STROKE.split(text)
    # "50 °C / 400 °C" may be one range or two, and is asked about.
    is_unclear = len(parts) == 2 and "°" in text and not any(map(BETWEEN_ENDS.search, parts))
    return [text] if is_unclear or not all(re.search(r"\D$", part) for part in parts) else parts
