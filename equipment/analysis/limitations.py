"""Naming the ranges that a calibration does not vouch for."""

from collections.abc import Iterable, Sequence

from equipment.analysis.history import Limitation
from equipment.analysis.ranges import Range

REASONS = {"failed": "Failed", "not_tested": "Not tested"}


def limitation_of(row: Range) -> Limitation:
    """Rows that differ only in the time since calibration are one range."""
    return Limitation(row.function, row.name or row.extent, row.conditions)


def ranges_named(limited: Iterable[Limitation]) -> str:
    """
    >>> ranges_named([Limitation("DCV", "6 V"), Limitation("DCV", "60 V"), Limitation("ACV")])
    'DCV 6 V, 60 V; ACV'
    """
    functions: dict[str, list[str]] = {}
    for each in limited:
        name = f"{each.range} ({each.conditions})" if each.conditions else each.range
        functions.setdefault(each.function, []).append(name.strip())
    named = (f"{name} {', '.join(filter(None, own))}".strip() for name, own in functions.items())
    return "; ".join(named)


def limitations_worded(limited: Sequence[Limitation]) -> list[str]:
    """A sentence on the ranges that failed, and one on those that were not tested."""
    named = {
        words: ranges_named(each for each in limited if each.reason == reason)
        for reason, words in REASONS.items()
    }
    return [f"{words}: {ranges}." for words, ranges in named.items() if ranges]
