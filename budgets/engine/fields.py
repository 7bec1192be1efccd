"""Strict reading of one table of a document, with messages that name the place at fault."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import TypeVar

import numpy as np

from budgets.engine.limits import MAX_MAGNITUDE, MAX_TEXT_LENGTH
from labcal.errors import PartRefusal, Refusal
from labcal.numbers import decimal_text

Choice = TypeVar("Choice", bound=str)

_RELATIVE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*(%|‰|ppm|ppb)\s*")
_PARTS = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def from_text(given: object) -> object:
    """Decimal text as the number that it writes, and anything else as it is.

    >>> from_text("0.50"), from_text("12"), from_text("1%")
    (0.5, 12, '1%')
    """
    if not isinstance(given, str):
        return given
    try:
        text = decimal_text(given)
    except Refusal:
        return given
    return int(text) if text.lstrip("-").isdigit() else float(text)


class Fields:
    """A key whose value is null counts as absent. `path` locates the table, `label` names it."""

    def __init__(self, table: object, keys: Collection[str], label: str, path: str = "") -> None:
        self.label, self.path = label, path
        if not isinstance(table, Mapping):
            raise self.refusal(f"expected keys and values, not {shown(table)}")
        for key in table:
            if key not in keys:
                hint = suggestion(str(key), keys) or f" The keys are {', '.join(keys)}."
                raise self.refusal(f"unknown key {shown(key)}.{hint}")
        self.values: dict[str, object] = {k: v for k, v in table.items() if v is not None}

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def refusal(self, problem: str, key: str = "") -> Refusal:
        stop = "" if problem.endswith((".", "?")) else "."
        field = ".".join(filter(None, (self.path, key)))
        return PartRefusal(f"{self.label}: {problem}{stop}", problem + stop, field=field or None)

    def forbid(self, keys: Iterable[str], reason: str) -> None:
        for key in keys:
            if key in self.values:
                raise self.refusal(f"{key!r} contradicts {reason}", key)

    def required(self, key: str, default: object = None) -> object:
        if key not in self.values and default is None:
            raise self.refusal(f"{key!r} is missing", key)
        return self.values.get(key, default)

    def number(self, key: str, default: float | None = None) -> float:
        return self.as_number(self.required(key, default), key, repr(key))

    def optional_number(self, key: str) -> float | None:
        return self.number(key) if key in self else None

    def as_number(self, given: object, key: str, what: str) -> float:
        given = from_text(given)
        if isinstance(given, bool) or not isinstance(given, float | int | Decimal | Real):
            raise self.refusal(f"{what} must be a number, not {shown(given)}", key)
        try:
            number = float(given)
        except (OverflowError, ValueError):
            number = math.nan
        if not abs(number) <= MAX_MAGNITUDE:
            raise self.refusal(f"{what} must be a finite number below {MAX_MAGNITUDE:g}", key)
        return number

    def within(self, key: str, low: float, high: float, default: float | None = None) -> float:
        number = self.number(key, default)
        if not low <= number <= high:
            wanted = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise self.refusal(f"{key!r} must be {wanted}, not {number:g}", key)
        return number

    def whole(self, key: str, low: int, high: int, default: int | None = None) -> int:
        given, number = from_text(self.required(key, default)), self.number(key, default)
        whole = given if isinstance(given, int) else int(number)
        if not (number.is_integer() and low <= whole <= high):
            raise self.refusal(f"{key!r} must be a whole number from {low} to {high}", key)
        return whole

    def size(self, key: str) -> tuple[float, bool]:
        """A size that is not negative, and whether it is a fraction of some value."""
        given = from_text(self.required(key))
        if not isinstance(given, str):
            return self.within(key, 0, math.inf) + 0.0, False
        match = _RELATIVE.fullmatch(given) if len(given) < 50 else None
        if not match:
            problem = f"must be a number or a relative size such as '1%', not {shown(given)}"
            raise self.refusal(f"{key!r} {problem}", key)
        if Decimal(match[1]) < 0:
            raise self.refusal(f"{key!r} must be at least 0, not {given}", key)
        return float(abs(Decimal(match[1])) / _PARTS[match[2]]), True

    def text(self, key: str, default: str | None = None, limit: int = MAX_TEXT_LENGTH) -> str:
        given = self.required(key, default)
        if not isinstance(given, str):
            raise self.refusal(f"{key!r} must be text, not {shown(given)}", key)
        if len(given) > limit:
            raise self.refusal(f"{key!r} is longer than the limit of {limit} characters", key)
        if _UNPRINTABLE.search(given):
            raise self.refusal(f"{key!r} holds a character that cannot be printed", key)
        return given

    def choice(self, key: str, choices: Collection[Choice], default: str | None = None) -> Choice:
        given = self.text(key, default)
        for choice in choices:
            if choice == given.lower():
                return choice
        raise self.refusal(f"{key!r} must be one of {', '.join(choices)}, not {shown(given)}", key)

    def flag(self, key: str, default: bool) -> bool:
        given = self.values.get(key, default)
        if not isinstance(given, bool):
            raise self.refusal(f"{key!r} must be true or false, not {shown(given)}", key)
        return given

    def items(self, key: str, limit: int) -> Sequence[object]:
        given = self.required(key)
        if isinstance(given, np.ndarray):
            given = given.tolist()
        if not isinstance(given, list | tuple):
            raise self.refusal(f"{key!r} must be a list, not {shown(given)}", key)
        if len(given) > limit:
            raise self.refusal(f"{key!r} has {len(given)} entries; the limit is {limit}", key)
        return given

    def table(self, key: str, keys: Collection[str]) -> "Fields":
        return Fields(self.values.get(key, {}), keys, f"In {key!r}", key)


def shown(given: object) -> str:
    """What was given, briefly and in the document's own terms."""
    if isinstance(given, str):
        return repr(given[:60])
    if given is None or isinstance(given, bool):
        return {None: "null", True: "true", False: "false"}[given]
    if isinstance(given, float | int | Decimal):
        return "a number"
    return "a list" if isinstance(given, list | tuple) else "a table"


def suggestion(word: str, known: Iterable[str]) -> str:
    by_case = {name.lower(): name for name in known}
    close = get_close_matches(word[:100].lower(), list(by_case), n=1, cutoff=0.7)
    return f" Did you mean {by_case[close[0]]!r}?" if close else ""
