"""Procedures as data: the format, and what a run makes of it. Free of Django."""

from budgets.methods.calculation.provisional import preview, previews
from budgets.methods.calculation.run import calculate
from budgets.methods.facts import Facts
from budgets.methods.format.conversion import UnitFault, unit_faults
from budgets.methods.format.document import parse_mapping, parse_toml, to_mapping, to_toml
from budgets.methods.format.schema import Method
from budgets.methods.outcome import Outcome
from budgets.methods.planning.breach import Breach
from budgets.methods.planning.breaches import breaches
from budgets.methods.planning.order import reading_order
from budgets.methods.planning.run_plan import Plan, plan, point_key, suggest_points
from budgets.methods.planning.suitability import unsuitable

__all__ = [
    "Breach",
    "Facts",
    "Method",
    "Outcome",
    "Plan",
    "UnitFault",
    "breaches",
    "calculate",
    "parse_mapping",
    "parse_toml",
    "plan",
    "point_key",
    "preview",
    "previews",
    "reading_order",
    "suggest_points",
    "to_mapping",
    "to_toml",
    "unit_faults",
    "unsuitable",
]
