"""Variations on the built-in procedures and their samples."""

import re
from dataclasses import replace
from decimal import Decimal

from budgets.methods import calculate, parse_mapping, point_key, to_mapping
from budgets.methods.facts import ChosenPoint, Reading, Tolerance
from budgets.methods.samples import sample


def edited(method, change):
    """A lab's copy: `change` alters the procedure's data in place."""
    document = to_mapping(method)
    change(document)
    return parse_mapping(document)


def named(rows, name):
    return next(row for row in rows if row["name"] == name)


def without_rows(method, test, *names):
    def change(document):
        budget = named(document["tests"], test)["budget"]
        budget["inputs"] = [row for row in budget["inputs"] if row["name"] not in names]
        for name in names:
            budget["model"] = re.sub(rf"\b{name}\b", "0", budget["model"])

    return edited(method, change)


def with_budget(method, **keys):
    return edited(method, lambda document: document["tests"][0]["budget"].update(keys))


def with_test(method, **keys):
    return edited(method, lambda document: document["tests"][0].update(keys))


def with_item(facts, **fields):
    return replace(facts, item=replace(facts.item, **fields))


def with_parameters(facts, **entered):
    return replace(facts, parameters=facts.parameters | entered)


def with_series(facts, test, point, channel="", reading_set="as_found", **series):
    """These readings in place of the sample's; the point is added if it is new."""
    where = (test, point, channel, reading_set)
    kept = [
        r
        for r in facts.readings
        if not ((r.test, r.point, r.channel, r.set) == where and r.series in series)
    ]
    for name, text in series.items():
        kept += [
            Reading(test, point, name, index, value, channel, reading_set)
            for index, value in enumerate(text.split())
        ]
    points = facts.points
    if not any((p.test, p.key) == (test, point) for p in points):
        points += (ChosenPoint(test, point_key(point), point),)
    return replace(facts, readings=tuple(kept), points=points)


def with_standard(facts, role, **fields):
    standards = (
        replace(used, standard=replace(used.standard, **fields)) if used.role == role else used
        for used in facts.standards
    )
    return replace(facts, standards=tuple(standards))


def table_of(outcome, test=None, reading_set=0):
    tests = outcome.sets[reading_set].tests
    return next(each for each in tests if test in (None, each.name))


def point_of(outcome, key, test=None):
    return next(point for point in table_of(outcome, test).points if point.point == key)


def values(holder):
    return {figure.name: figure.value for figure in holder.figures}


def rows_of(result):
    return {row.name: row for row in result.answer.contributions}


def sample_of(key):
    chosen = sample(key)
    return chosen.method, chosen.facts


def outcome_of(key):
    return calculate(*sample_of(key))


def on_scale(facts, unit, zero, step):
    """The same run, had the item shown the same temperatures on another scale."""

    def value(text):
        return str(zero + step * Decimal(text))

    def size(text):
        return text and str(step * Decimal(text))

    def moved(row, **converters):
        own = {key: to(getattr(row, key)) for key, to in converters.items() if row.series == "ind"}
        return replace(row, point=point_key(value(row.point)), **own)

    item = facts.item
    return replace(
        with_item(
            facts,
            unit=unit,
            minimum=value(item.minimum),
            maximum=value(item.maximum),
            resolution=size(item.resolution),
            tolerance=Tolerance(absolute=size(item.tolerance.absolute)),
        ),
        parameters={n: (value if "ice" in n else size)(x) for n, x in facts.parameters.items()},
        points=tuple(
            replace(p, key=point_key(value(p.nominal)), nominal=value(p.nominal))
            for p in facts.points
        ),
        readings=tuple(moved(row, value=value) for row in facts.readings),
        summaries=tuple(moved(row, mean=value, s=size) for row in facts.summaries),
    )
