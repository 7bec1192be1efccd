"""`{% load budget %}`: one budget shown in the same way wherever it appears."""

from collections.abc import Mapping

from django import template

from budgets.calculator.display import Display
from budgets.engine.results import Result

register = template.Library()


@register.inclusion_tag("budgets/calculator/display.html")
def budget_display(document: Mapping[str, object], answer: Result) -> dict[str, Display]:
    """Table, charts and warnings."""
    return {"display": Display(document, answer)}
