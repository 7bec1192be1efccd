"""Units as people type them, on top of Pint's definitions.

A temperature and a temperature difference convert differently, so there is a function for each.
Uncertainties, errors, corrections and tolerances are differences.

>>> convert(20.0, "°C", "degF"), convert_difference(0.5, "°C", "degF")
(68.0, 0.9)
>>> unit_symbol("ul"), unit_symbol("kg/m3")
('µl', 'kg/m³')
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, TypeVar

from labcal.errors import Refusal

if TYPE_CHECKING:
    import pint

Amount = TypeVar("Amount", float, Decimal)
Powers = tuple[tuple[str, Fraction], ...]

MAX_UNIT_LENGTH = 60
_DEFINITIONS = (
    "percent_rh = percent = %rh",
    "parts_per_billion = 1e-9 = ppb",
    # Pint's rpm is 2π rad/min, which would make 60 rpm equal 6.28 Hz.
    "turns_per_minute = 1 / minute",
    "level_decibel = [level]",
    "ph_value = [acidity]",
    "times_gravity = standard_gravity",
    "millimeter_H2O = 9.80665 * pascal = mmH2O",
)
# Spellings that Pint does not know, or reads as something else (pH as picohenry).
_SPELLINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"(?i:(?:°|\bdeg(?:rees?)?[ ._]?)\s?C(?:elsius)?\b|\bcelsius\b)|℃|\boC\b": "degC",
    r"(?i:(?:°|\bdeg(?:rees?)?[ ._]?)\s?F(?:ahrenheit)?\b|\bfahrenheit\b)|℉": "degF",
    r"°K\b|\u212a|\bKelvin\b": "K",
    r"(?i:%\s?r\.?[hf]\b\.?|\brh\s?%|^rh$)": "percent_rh",
    r"(?i:\brpm\b)|\b(?:r|rev)/min\b": "turns_per_minute",
    r"(?i:^(?:[x×]\s?g|rcf)$)": "times_gravity",
    r"\bdB\b": "level_decibel",
    r"\bpH\b": "ph_value",
    # Pint's Nm is a yarn count, its mils are an angle, and its ma is a thousandth of a year.
    r"\b([µμumcdkM]|da)?N[.-]?([cdm]?m)\b": r"\1N*\2",
    r"\bmils?\b": "thou",
    r"\bma\b": "mA",
    # The pound and ounce of a torque are forces, however they are written.
    r"(?i:^(lb|oz)[fs]?[ .·⋅*-]?(ft|in)$)": lambda m: f"{m[1]}f*{m[2]}".lower(),
    r"(?i:^(ft|in)[ .·⋅*-]?(lb|oz)[fs]?$)": lambda m: f"{m[2]}f*{m[1]}".lower(),
    r"\b(k?gf)[.-]?(c?m)\b": r"\1*\2",
    r"\b(m?)Torr\b": r"\1torr",
    r"\b(in|mm|cm) ?(?:H[2₂]O|(?i:w\.?[cg]\b\.?))": r"\1H2O",
    r"\b(in|mm) ?(?i:hg)\b": r"\1Hg",
    r"\bK(?=[\u2126Ω]|[Oo]hm|Hz)": "k",
    r"\u2126|Ohms?\b": "ohm",
    r"\bPSI\b": "psi",
    r"Δ\s?deg": "delta_deg",
    r"°": "degree",
    r"%": "percent",
    r"‰": "permille",
    r"[·⋅×]": "*",
    r"(?<=[A-Za-z])(-?[1-4])(?![\w.])": r"^\1",
}
_SYMBOLS = {
    "turns_per_minute": "rpm",
    "level_decibel": "dB",
    "ph_value": "pH",
    "times_gravity": "× g",
    "degree": "°",
    "thou": "mil",
    "torr": "Torr",
    "millitorr": "mTorr",
    "year": "year",
    "delta_degree_Celsius": "°C",
    "delta_degree_Fahrenheit": "°F",
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Pint computes whatever arithmetic it is given, so only names and small powers reach it.
_POWER = r"(?:\s*(?:\^|\*\*)\s*(?:-?\d(?:\.5)?|\(-?\d(?:\.5)?\))|⁻?[¹²³⁴])?"
_FACTOR = rf"\(*(?:1(?=\s*/)|(?:(?![¹²³⁴])\w)++(?<!\d)){_POWER}(?:\)+{_POWER})?"
_GRAMMAR = re.compile(rf"(?!.*(?:^|[(*/\s])\d\w){_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR})*")


@dataclass(frozen=True, slots=True)
class Unit:
    """A product of Pint's named units. A value x in it is `factor` x + `offset` in base units."""

    powers: Powers = ()
    dimensions: Powers = ()
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(
            _collected(self.powers + other.powers),
            tuple(sorted(_collected(self.dimensions + other.dimensions))),
            self.factor * other.factor,
        )

    def __pow__(self, exponent: Fraction | int) -> "Unit":
        return Unit(
            _collected((name, power * exponent) for name, power in self.powers),
            _collected((name, power * exponent) for name, power in self.dimensions),
            Fraction(self.factor**exponent),
        )

    @property
    def symbol(self) -> str:
        above = [_written(name, power) for name, power in self.powers if power > 0]
        below = [_written(name, -power) for name, power in self.powers if power < 0]
        if not below:
            return "·".join(above)
        divisor = below[0] if len(below) == 1 else f"({'·'.join(below)})"
        return f"{'·'.join(above) or '1'}/{divisor}"

    def converts_to(self, other: "Unit") -> bool:
        # Angles have no dimension, yet rad/s and Hz differ by 2π.
        return self.dimensions == other.dimensions and (
            self.dimensions != (("[time]", Fraction(-1)),) or self._has_angle == other._has_angle
        )

    @property
    def _has_angle(self) -> bool:
        return any(re.search("radian|degree$|turn$|revolution", name) for name, _ in self.powers)


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    spelt = text.strip().replace("º", "°").replace("˚", "°")
    if spelt in ("", "1"):
        return Unit()
    unknown = Refusal(f"Unknown unit {text[:MAX_UNIT_LENGTH]!r}.", field="unit")
    if len(spelt) > MAX_UNIT_LENGTH:
        raise unknown
    if spelt.startswith("/"):
        spelt = f"1{spelt}"
    for pattern, replacement in _SPELLINGS.items():
        spelt = re.sub(pattern, replacement, spelt)
    powers_of_brackets = re.findall(r"\)\s*(?:\^|\*\*|[⁻¹²³⁴])", spelt)
    if len(powers_of_brackets) > 1 or not _GRAMMAR.fullmatch(spelt):
        raise unknown
    try:
        return _from_pint(spelt)
    except Exception as error:  # Pint's parser raises anything from TokenError to AssertionError.
        raise unknown from error


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except Refusal:
        return False
    return True


def convertible(source: str, target: str) -> bool:
    if source == target:
        return True
    known = is_unit(source) and is_unit(target)
    return known and parse_unit(source).converts_to(parse_unit(target))


def convert(value: Amount, source: str, target: str) -> Amount:
    """A value on one scale as a value on another: 20 °C is 293.15 K."""
    return _converted(value, source, target, with_offset=True)


def convert_difference(value: Amount, source: str, target: str) -> Amount:
    """A difference between two values: 0.05 °C is 0.05 K."""
    return _converted(value, source, target, with_offset=False)


@lru_cache(maxsize=1024)
def unit_symbol(text: str) -> str:
    """The symbol to print. Text that is no known unit, such as "digits", stays as it is."""
    return (parse_unit(text).symbol or text.strip()) if is_unit(text) else text


def with_unit(figure: str, unit: str) -> str:
    """A figure and its unit's symbol, if it has a unit.

    >>> with_unit("20.0", "degC"), with_unit("0.5", "")
    ('20.0 °C', '0.5')
    """
    return f"{figure} {unit_symbol(unit)}".strip()


def _converted(value: Amount, source: str, target: str, *, with_offset: bool) -> Amount:
    if source == target:
        return value
    old, new = parse_unit(source), parse_unit(target)
    if not old.converts_to(new):
        raise Refusal(
            f"{old.symbol or 'A pure number'} cannot be converted to "
            f"{new.symbol or 'a pure number'}.",
            field="unit",
        )
    typed = Decimal(str(value))
    if not typed.is_finite():
        raise Refusal(f"{value} is not a number that can be converted.")
    shift = old.offset - new.offset if with_offset else 0
    exact = (Fraction(typed) * old.factor + shift) / new.factor
    result = Decimal(exact.numerator) / exact.denominator
    if isinstance(value, Decimal):
        # Keep the trailing zeros that were read: 1.50 g is 1500 mg, and 1500 mg is 1.500 g.
        decades = math.floor(math.log10(old.factor / new.factor) + 1e-9)
        return result + (value * 0).scaleb(decades)
    return float(result)


@cache
def _registry() -> "pint.UnitRegistry[Fraction]":
    import pint

    registry: pint.UnitRegistry[Fraction] = pint.UnitRegistry(non_int_type=Fraction)
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _from_pint(spelt: str) -> Unit:
    registry = _registry()
    if any(map(_is_misread, re.findall(r"\w+", spelt))):
        raise ValueError("an abbreviation that only looks like a unit")
    unit = registry.parse_units(spelt)
    zero, one, two = (
        Fraction(registry.Quantity(Fraction(amount), unit).to_root_units().magnitude)
        for amount in (0, 1, 2)
    )
    if two - one != one - zero and abs((two - one) / (one - zero) - 1) > 1e-9:
        raise ValueError("a logarithmic unit")
    if not 1e-100 < one - zero < 1e100:
        raise ValueError("a unit too large or small to calculate with")
    return Unit(
        powers=_collected(registry.Quantity(Fraction(1), unit).unit_items()),
        dimensions=tuple(sorted(_collected(unit.dimensionality.items()))),
        factor=one - zero,
        offset=zero,
    )


def _is_misread(word: str) -> bool:
    """Pint takes "pcs" for parsecs and "ppt" for picopints."""
    if len(word) > 3 or word.isdigit() or word in ("hrs", "lbs"):
        return False
    name = _registry().get_name(word)
    singular = {"".join(reading[:2]) for reading in _registry().parse_unit_name(word[:-1])}
    return word == "ppt" or (word.endswith("s") and name in singular)


def _collected(powers: Iterable[tuple[str, object]]) -> Powers:
    totals: dict[str, Fraction] = defaultdict(Fraction)
    for name, power in powers:
        totals[name] += Fraction(str(power))
    return tuple((name, power) for name, power in totals.items() if power)


def _written(name: str, power: Fraction) -> str:
    symbol = _SYMBOLS.get(name) or _registry().get_symbol(name).replace("\u03bc", "µ")
    if power.denominator > 1:
        return f"{symbol}^{float(power):g}"
    return symbol if power == 1 else symbol + str(power).translate(_SUPERSCRIPTS)
