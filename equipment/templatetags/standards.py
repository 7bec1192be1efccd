"""Filters for corrections, units and calculated figures."""

from decimal import Decimal

from django import template

from labcal import numbers, units
from labcal.rounding import to_digits

register = template.Library()


@register.filter
def symbol(unit: str) -> str:
    return "" if unit == "1" else units.unit_symbol(unit)


@register.filter
def signed(value: numbers.Number | None) -> str:
    """A written figure, such as a correction, with its sign."""
    return "—" if value is None else numbers.written(value, signed=True)


@register.filter
def calculated(value: float, digits: int = 4) -> str:
    """A calculated figure with its sign, and without trailing zeros."""
    return numbers.compact(round(value, 13), digits, signed=True)


@register.filter
def beside(value: float, U: numbers.Number) -> str:
    """A calculated figure with its sign, to the second digit of its uncertainty."""
    if not float(U):
        return calculated(value)
    return numbers.fixed(value, 1 - Decimal(str(U)).adjusted(), signed=True)


@register.filter
def compact(value: numbers.Number, digits: int = 4) -> str:
    return numbers.compact(value, digits)


@register.filter
def to_places(value: float, places: int) -> str:
    return numbers.fixed(value, places, signed=True)


@register.filter
def scientific(value: float) -> str:
    """A coefficient in a form that can be typed into an indicator."""
    return f"{float(to_digits(value, 8)):.7E}"
