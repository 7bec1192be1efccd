"""Numbers that instruments write in place of a reading."""

import re
from statistics import median
from typing import NamedTuple

# SCPI instruments send 9.9E+37 for an overload, and some balances 9999999E+19.
OVERLOAD = 1e25
# Codes that could also be true values count only when this far from the rest of their column.
CODE_DISTANCE = 5
_CODE = re.compile(
    r"-?(9{3,}(\.(9+0*|0+))?|8{4,}(\.8+)?|3276\.?[78]0*|327\.6[78]|6553\.?5|[19]0{9}"
    r"|214748364[78]|4294967295)|-[67]999"
)
# Loggers use these for a missing sensor, but a sweep may well pass through them.
_LOW_CODE = re.compile(r"-(99(\.9+)?|10{2,}|127|128|200|273(\.15?|\.2)?|888(\.8+)?)")
_HIGH_CODE = re.compile(r"[67]999")


class FaultCodes(NamedTuple):
    certain: set[str]
    possible: set[str]


def fault_codes(column: list[str]) -> FaultCodes:
    """Those of a column's values, given as decimal text, that are codes or may be."""
    values = {text: float(text) for text in set(column)}
    overloads = {text for text, value in values.items() if abs(value) >= OVERLOAD}
    large = {text: f"{value:.12g}" for text, value in values.items() if abs(value) >= 99}
    codes, low, high = (
        {text for text, digits in large.items() if pattern.fullmatch(digits)}
        for pattern in (_CODE, _LOW_CODE, _HIGH_CODE)
    )
    others = [values[text] for text in values.keys() - overloads - codes]
    certain = overloads | {text for text in codes if _is_beyond(values[text], others)}
    usable = [values[text] for text in column if text not in certain] if codes | low | high else []
    possible = set()
    for text in (codes | low | high) - certain:
        value = values[text]
        rest = {each for each in usable if each != value}
        if not rest:
            possible |= {text} if value < 0 or len(usable) > 1 else set()
            continue
        gap, spread = min(abs(each - value) for each in rest), max(rest) - min(rest)
        if gap < abs(value) / 5 or gap <= spread:
            continue
        if value < 0 and gap > CODE_DISTANCE * spread and not _may_be_steps(usable, rest):
            certain.add(text)
        else:
            possible.add(text)
    return FaultCodes(certain, possible)


def _is_beyond(code: float, others: list[float]) -> bool:
    if not others:
        return code < 0
    positive = median(others) > 0 and min(others) > -100
    return abs(code) > CODE_DISTANCE * max(map(abs, others)) or (code < 0 and positive)


def _may_be_steps(column: list[float], rest: set[float]) -> bool:
    """Whether the column looks like settings, or like a sweep in decades."""
    if len(rest) == 1:
        return min(rest).is_integer()
    in_order = column in (sorted(column), sorted(column, reverse=True))
    return in_order and max(rest) - min(rest) > max(map(abs, rest)) / 2
