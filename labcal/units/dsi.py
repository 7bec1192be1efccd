"""Units as D-SI writes them in a digital calibration certificate, in both directions."""

import re
from fractions import Fraction
from functools import lru_cache

from labcal import units
from labcal.errors import Refusal

_PREFIXES = {
    "tera": "T", "giga": "G", "mega": "M", "kilo": "k", "hecto": "h", "deca": "da", "deci": "d",
    "centi": "c", "milli": "m", "micro": "µ", "nano": "n", "pico": "p", "femto": "f",
}  # fmt: skip
# D-SI's names, and their symbols.
_UNITS = {
    "metre": "m", "kilogram": "kg", "gram": "g", "tonne": "t", "second": "s", "minute": "min",
    "hour": "h", "day": "d", "ampere": "A", "kelvin": "K", "degreecelsius": "°C", "mole": "mol",
    "candela": "cd", "hertz": "Hz", "newton": "N", "pascal": "Pa", "bar": "bar", "mmhg": "mmHg",
    "joule": "J", "watt": "W", "coulomb": "C", "volt": "V", "farad": "F", "ohm": "ohm",
    "siemens": "S", "weber": "Wb", "tesla": "T", "henry": "H", "lumen": "lm", "lux": "lx",
    "becquerel": "Bq", "gray": "Gy", "sievert": "Sv", "katal": "kat", "litre": "l",
    "radian": "rad", "steradian": "sr", "degree": "degree", "arcminute": "arcminute",
    "arcsecond": "arcsecond", "percent": "%", "ppm": "ppm", "one": "",
}  # fmt: skip
# Pint's names, where they are not D-SI's.
_FROM_PINT = {
    "meter": "metre", "liter": "litre", "metric_ton": "tonne", "percent_rh": "percent",
    "degree_Celsius": "degreecelsius", "delta_degree_Celsius": "kelvin",
}  # fmt: skip
_BASE_UNITS = {
    "[mass]": "kg", "[length]": "m", "[time]": "s", "[current]": "A", "[temperature]": "K",
    "[substance]": "mol", "[luminosity]": "cd",
}  # fmt: skip
_FACTOR = re.compile(
    rf"(?P<per>\\per)?(?:\\(?P<prefix>{'|'.join(_PREFIXES)}))?\\(?P<unit>[a-z]+)"
    r"(?:\\tothe\{(?P<power>[+-]?[0-9]{1,2})\})?"
)
# Certificates that keep to base units spell these out.
_DERIVED = ("ohm", "V", "Pa", "N", "W", "F")


@lru_cache(maxsize=256)
def unit_from_dsi(dsi: str) -> str:
    r"""
    >>> unit_from_dsi(r"\micro\litre"), unit_from_dsi(r"\kilogram\metre\tothe{-3}")
    ('µl', 'kg*m^-3')
    """
    # Shift JIS has the yen sign in the place of the backslash.
    dsi = dsi.replace("¥", "\\")
    if dsi.startswith("\\"):
        unit = _product(_respelt("".join(dsi.lower().split())))
    else:
        # Early certificates have plain symbols. A bare C or F may be meant as degrees.
        unit = None if dsi in ("", "C", "F") else dsi.removeprefix("|")
    if unit is None or (unit and not units.is_unit(unit)):
        raise Refusal(f"the unit {dsi[:80]} is unknown")
    if "*" in unit:
        for name in _DERIVED:
            if units.convertible(unit, name) and abs(units.convert(1.0, unit, name) - 1) < 1e-12:
                return name
    return unit


def dsi_unit(unit: str, *, difference: bool = False) -> str | None:
    r"""None for a unit that D-SI does not have. A difference of Celsius temperatures is in kelvin.

    >>> print(dsi_unit("kg/m^3"), dsi_unit("degC", difference=True), dsi_unit("psi"))
    \kilogram\metre\tothe{-3} \kelvin None
    """
    if not units.is_unit(unit):
        return None
    factors = [_factor(name, power) for name, power in units.parse_unit(unit).powers]
    if not all(factors):
        return None
    written = "".join(factors) or r"\one"
    return written.replace("degreecelsius", "kelvin") if difference else written


def foreign_unit(unit: str) -> str:
    """A unit outside D-SI: a bar, then its symbol."""
    return "|" + "".join(units.unit_symbol(unit).split())


def in_base_units(unit: str) -> str | None:
    """The product of SI base units to which the unit converts, if there is one."""
    if not units.is_unit(unit):
        return None
    dimensions = units.parse_unit(unit).dimensions
    if any(name not in _BASE_UNITS for name, _ in dimensions):
        return None
    base = "*".join(f"{_BASE_UNITS[name]}^{float(power):g}" for name, power in dimensions) or "1"
    return base if units.convertible(unit, base) else None


def _respelt(dsi: str) -> str:
    dsi = re.sub(r"\\(met|lit)er\b", r"\\\1re", dsi)
    return re.sub(r"(\\degree)?\\celsius", r"\\degreecelsius", dsi)


def _product(dsi: str) -> str | None:
    factors = list(_FACTOR.finditer(dsi))
    if not factors or "".join(factor[0] for factor in factors) != dsi:
        return None
    parts, sign = [], 1
    for factor in factors:
        if factor["unit"] not in _UNITS or (factor["prefix"] and factor["unit"] == "one"):
            return None
        sign = -1 if factor["per"] else sign
        power = sign * int(factor["power"] or 1)
        if symbol := _UNITS[factor["unit"]]:
            name = _PREFIXES.get(factor["prefix"], "") + symbol
            parts.append(name if power == 1 else f"{name}^{power}")
    return "*".join(parts)


def _factor(name: str, power: Fraction) -> str:
    if name == "turns_per_minute":
        name, power = "minute", -power
    elif name == "micron":
        name = "micrometer"
    prefix = next((each for each in _PREFIXES if name.startswith(each)), "")
    unit = name.removeprefix(prefix)
    unit = _FROM_PINT.get(unit, unit)
    if unit not in _UNITS:
        return ""
    exponent = "" if power == 1 else rf"\tothe{{{float(power):g}}}"
    return (
        rf"\{prefix}\{unit}" if prefix and name != "kilogram" else rf"\{prefix}{unit}"
    ) + exponent
