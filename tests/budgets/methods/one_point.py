"""A procedure of one point, read once, to vary in tests of units."""

import datetime as dt

from budgets.methods import calculate, parse_mapping
from budgets.methods.facts import ChosenPoint, Facts, Item, Reading, Tolerance

DAY = dt.date(2025, 9, 1)
ROWS = [
    {"name": "x", "value": "mean(shown)", "resolution": 0.01},
    {"name": "nominal", "value": "point"},
]


def procedure(version, model="x - nominal", rows=(), top=None, budget=None, **test):
    budget = {"name": "error", "kind": "error", "model": model, **(budget or {})}
    budget.setdefault("inputs", [*ROWS, *rows])
    test = {"name": "scale", "series": [{"name": "shown"}], "budget": budget, **test}
    return parse_mapping(
        {"format": version, "title": "One point", "unit": "mm", "tests": [test], **(top or {})}
    )


def run(unit="mm", point="10", shown="10.01", properties=(), **facts):
    tolerance = Tolerance(absolute="0.5")
    scale = {"minimum": "0", "maximum": "20", "resolution": "0.01"}
    return Facts(
        item=Item(unit=unit, tolerance=tolerance, properties=properties, **scale),
        day=DAY,
        points=(ChosenPoint("scale", point, point),),
        readings=(Reading("scale", point, "shown", 0, shown),) if shown else (),
        **facts,
    )


def point_in(method, facts=None):
    return calculate(method, facts or run()).sets[0].tests[0].points[0]
