"""What tells one range from another: function, name, conditions and time since calibration."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from equipment.analysis import periods
from equipment.analysis.specification.parsing import NUMBER, number_in_text
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import plain_characters

INFINITE = Decimal("inf")
_SYNONYMS = {
    "dcvoltage": "dcv|vdc|dcvolts?|volts?dc|voltagedc|directvoltage|udc",
    "acvoltage": "acv|vac|acvolts?|volts?ac|voltageac|alternatingvoltage|uac",
    "dccurrent": "dc[ia]|[ia]dc|dcamps?|amps?dc|currentdc|directcurrent",
    "accurrent": "ac[ia]|[ia]ac|acamps?|amps?ac|currentac|alternatingcurrent",
    "resistance": "ohms?|ω|res",
    "2wireresistance": "2w(ire)?(ohms?|ω)|(resistance|ohms?)2w(ire)?",
    "4wireresistance": "4w(ire)?(ohms?|ω)|(resistance|ohms?)4w(ire)?",
    "frequency": "freq|hz",
    "capacitance": "cap",
    "temperature": "temp",
    "humidity": "rh|relativehumidity",
    "clockwisetorque": "cw|clockwise|cwtorque|torque(cw|clockwise)",
    "counterclockwisetorque": "(torque)?(ccw|acw|(anti|counter)clockwise)(torque)?",
}
_BETWEEN = re.compile(r" ?(?:\bto\b|\bbis\b|\.{2,}|…|~) ?|(?<=[^ eE(+-]) ?[-—] ?")


@dataclass(frozen=True)
class RangeKey:
    """Where a point was measured. Its `conditions` are values, such as "1 kHz"."""

    function: str = ""
    range: str = ""
    conditions: str = ""

    def __bool__(self) -> bool:
        return bool(self.function or self.range or self.conditions)

    def __str__(self) -> str:
        name = self.range and f"range {self.range}"
        return ", ".join(filter(None, (self.function, name, self.conditions)))

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for keys that differ only in spelling, as “DCV, 600 mV” and “DC voltage, 0.6 V”."""
        conditions = frozenset(map(name_identity, _parts(self.conditions)))
        return function_identity(self.function), name_identity(self.range), conditions


@lru_cache(maxsize=1000)
def function_identity(name: str) -> str:
    """
    >>> {function_identity(name) for name in ("DCV", "V DC", "dc  Voltage")}
    {'dcvoltage'}
    """
    plain = re.sub(r"[\s_.,()]|(?<=\w)-(?=\w)", "", plain_characters(name).casefold())
    return next((each for each, known in _SYNONYMS.items() if re.fullmatch(known, plain)), plain)


@lru_cache(maxsize=4000)
def name_identity(name: str) -> object:
    """Of a range or a condition. Names that are quantities compare by their size."""
    if quantity := quantity_in(name):
        unit = units.parse_unit(quantity[1])
        numerator, denominator = quantity[0].as_integer_ratio()
        return unit.dimensions, unit.factor * numerator / denominator + unit.offset
    return "".join(plain_characters(name).casefold().split())


def split_quantity(text: str) -> tuple[str, str] | None:
    """The number that the text starts with, as written, and the words after it."""
    match = re.fullmatch(rf"([+-]?) ?({NUMBER}) ?([^\d.,].*)?", plain_characters(text))
    return (match[1] + match[2], (match[3] or "").strip()) if match else None


def split_ends(text: str) -> list[str]:
    """The two ends of a text such as "45 Hz to 1 kHz", or the text alone."""
    return _BETWEEN.split(" ".join(plain_characters(text).split()), maxsplit=1)


def quantity_in(text: str) -> tuple[Decimal, str] | None:
    """The text as a number and a known unit, if it is that and no more."""
    found = split_quantity(text.removeprefix("±"))
    if not found or not found[1] or not units.is_unit(found[1]):
        return None
    return number_in_text(found[0]), found[1]


@dataclass(frozen=True)
class ConditionBand:
    start: Decimal
    end: Decimal
    unit: str
    includes_start: bool = True
    includes_end: bool = True

    def holds(self, condition: str) -> bool:
        quantity = quantity_in(condition)
        return quantity is not None and self.covers(*quantity)

    def covers(self, amount: Decimal, unit: str) -> bool:
        if not units.convertible(unit, self.unit):
            return False
        value = units.convert(amount, unit, self.unit)
        at_start, at_end = value == self.start, value == self.end
        inside = self.start < value < self.end
        return inside or (at_start and self.includes_start) or (at_end and self.includes_end)


@lru_cache(maxsize=1000)
def conditions_in(text: str) -> tuple[ConditionBand | str, ...]:
    """A range's conditions, with semicolons between: bands, or words such as "4-wire"."""
    return tuple(_band(part) or part for part in _parts(text))


def example_of(conditions: str) -> str:
    """Conditions of a point that a range's hold for.

    >>> example_of("45 Hz to 1 kHz; 4-wire")
    '1 kHz; 4-wire'
    """

    def inside(band: ConditionBand) -> str:
        ends = [end for end in (band.end, band.start) if end.is_finite()]
        tried = (
            f"{value:f} {band.unit}"
            for value in (ends[0], sum(ends, Decimal(0)) / 2, 2 * ends[0] + 1)
        )
        return next(filter(band.holds, tried), "")

    return "; ".join(
        each if isinstance(each, str) else inside(each) for each in conditions_in(conditions)
    )


def names_a_frequency(conditions: str) -> bool:
    bands = (each for each in conditions_in(conditions) if not isinstance(each, str))
    return any(units.convertible(band.unit, "Hz") for band in bands)


def conditions_hold(stated: str, of_point: str) -> bool:
    given = _parts(of_point)
    names = {name_identity(each) for each in given}
    return all(
        name_identity(each) in names if isinstance(each, str) else any(map(each.holds, given))
        for each in conditions_in(stated)
    )


def _parts(text: str) -> list[str]:
    return [part.strip() for part in re.split(r";|, ", plain_characters(text)) if part.strip()]


def _band(text: str) -> ConditionBand | None:
    match = re.fullmatch(r"(?i)(up to|≤|<=|<|from|≥|>=|>|above)? ?(.*)", text, re.DOTALL)
    word, ends = ((match[1] or "").lower(), split_ends(match[2])) if match else ("", [text])
    start, end = split_quantity(ends[0]), quantity_in(ends[-1].lstrip("<≤ "))
    if not start or not end:
        return None
    value, unit = end
    includes_start = word not in (">", "above")
    if len(ends) == 2:
        first = units.convert(number_in_text(start[0]), start[1] or unit, unit)
        if first > value:
            raise Refusal(f"“{text}” ends below its start.")
        return ConditionBand(first, value, unit, includes_start, not ends[1].startswith("<"))
    if word in ("up to", "≤", "<=", "<"):
        return ConditionBand(-INFINITE, value, unit, includes_end=word != "<")
    return ConditionBand(value, INFINITE if word else value, unit, includes_start)


@lru_cache(maxsize=100)
def period_days(period: str) -> Decimal:
    """The most days that the period can span, so that a leap year is still one year.

    >>> [int(period_days(each)) for each in ("24 hours", "90 days", "6 months", "1 year")]
    [1, 90, 184, 366]
    """
    if not period:
        return INFINITE
    pattern = (
        r"([1-9][0-9]{0,2})[ -]?(?:(h)(?:ours?|rs?)?|(d)(?:ays?)?|(mo)(?:nths?)?|(y)(?:ears?|rs?)?)"
    )
    if not (match := re.fullmatch(pattern, period.strip().lower())):
        raise Refusal(f"“{period}” is not a time like “24 hours”, “90 days” or “1 year”.")
    count = int(match[1])
    if match[2] or match[3]:
        return Decimal(count) / (24 if match[2] else 1)
    starts = (date(2023, month, 1) for month in range(1, 13))
    months = count if match[4] else 12 * count
    return Decimal(max((periods.after(day, months, "months") - day).days for day in starts))
