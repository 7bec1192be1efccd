"""Tags and filters for corrections, due dates and chains."""

from datetime import date
from decimal import Decimal

from django import template
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html

from equipment.models import CalibrationRecord
from equipment.models.schedule import due_state
from equipment.trace.chain import chain_of
from equipment.trace.drawing import draw
from labcal import numbers, units
from labcal.rounding import to_digits
from labcal.web.badges import badge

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


@register.filter
def due(day: date | None) -> str:
    """A due date, marked if it is near or past."""
    if day is None:
        return "—"
    today = timezone.localdate()
    state = due_state(day, today)
    mark = "" if state == "in_date" else badge(state, "Due today" if day == today else "")
    return format_html('<span class="nowrap">{}</span> {}', date_format(day), mark)


@register.inclusion_tag("equipment/trace/chain.html")
def chain(record: CalibrationRecord) -> dict[str, object]:
    """The drawn chain of a calibration, with its findings and a table of its links."""
    found = chain_of(record)
    return {"chain": found, "drawing": draw(found)}
