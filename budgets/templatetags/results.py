"""`{% load results %}`: the figures of an outcome as people read them."""

from collections.abc import Iterable

from django import template

from budgets.methods.outcome import OutcomeColumn, PointOutcome, TestOutcome
from labcal import numbers, units

register = template.Library()

register.filter("unit", units.unit_symbol)
register.filter("true_minus", numbers.true_minus)


@register.filter
def cells_in(point: PointOutcome, test: TestOutcome) -> Iterable[tuple[OutcomeColumn, str]]:
    return zip(test.columns, point.cells, strict=True)
