"""A template's sample with another item, other readings, and standards that do not drift."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

from budgets.methods import breaches, calculate
from budgets.methods.facts import Item
from budgets.methods.samples import DAY, sample
from equipment.analysis.history import Certificate, Point, Standard
from equipment.analysis.specification import Tolerance


def standard(unit, *rows, **fields):
    """Each row is a value, its correction and U."""
    figures = (map(Decimal, row.split()) for row in rows)
    points = tuple(Point(reading=x, correction=c, U=U) for x, c, U in figures)
    certificate = Certificate(number="1", date=DAY - dt.timedelta(30), unit=unit, points=points)
    return Standard(
        tag=f"S {unit}",
        unit=unit,
        certificates=(certificate,),
        drift_method="declared",
        declared_drift=Decimal(0),
        **fields,
    )


def item(unit, minimum, maximum, resolution="", **tolerance):
    extent = {"minimum": minimum, "maximum": maximum, "resolution": resolution}
    return Item(unit=unit, tolerance=Tolerance(**tolerance), **extent)


class Trial:
    def __init__(self, key, item, rows, standards, *, method=None, room="20", **parameters):
        chosen = sample(key)
        sheet = replace(
            chosen.sheet,
            item=item,
            rows=tuple(rows),
            standards={role: role for role in standards},
            conditions=chosen.sheet.conditions | {"room": room},
            parameters=chosen.sheet.parameters | parameters,
        )
        self.method = method or chosen.method
        self.facts = sheet.facts(self.method, DAY, standards.__getitem__)

    @property
    def outcome(self):
        return calculate(self.method, self.facts)

    @property
    def last(self):
        return self.outcome.sets[0].tests[-1].points[-1]

    @property
    def figures(self):
        return {figure.name: figure.value for figure in self.last.figures}

    @property
    def breaches(self):
        return " ".join(breach.message for breach in breaches(self.method, self.facts))
