"""`{% load budget %}`: budgets and outcomes, shown in the same way wherever they appear."""

from collections.abc import Iterable, Mapping

from django import template

from budgets.calculator.display import Display
from budgets.engine.results import Result
from budgets.methods.outcome import OutcomeColumn, PointOutcome, TestOutcome
from labcal import numbers, units

register = template.Library()
register.filter("unit", units.unit_symbol)
register.filter("true_minus", numbers.true_minus)


@register.inclusion_tag("budgets/calculator/display.html")
def budget_display(document: Mapping[str, object], answer: Result) -> dict[str, Display]:
    """Table, charts and warnings."""
    return {"display": Display(document, answer)}


@register.filter
def cells_in(point: PointOutcome, test: TestOutcome) -> Iterable[tuple[OutcomeColumn, str]]:
    return zip(test.columns, point.cells, strict=True)
