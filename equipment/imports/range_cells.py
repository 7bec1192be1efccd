"""A cell's ranges: the two ends of one, and several that share a cell."""

import re

from labcal.numbers import plain_characters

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
    # "50 °C / 400 °C" may be one range or two, and is left to be refused.
    is_unclear = len(parts) == 2 and "°" in text and not any(map(BETWEEN_ENDS.search, parts))
    return [text] if is_unclear or not all(re.search(r"\D$", part) for part in parts) else parts
