"""Where a run breaches its procedure, at any stage from its start to its last reading."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from budgets.methods.calculation.figures import check_of, checks_defined
from budgets.methods.calculation.limits import decision_at
from budgets.methods.calculation.run import calculate, scopes_of
from budgets.methods.calculation.run_values import typed
from budgets.methods.calculation.scope import PointScope, RunScope, Scope, TestScope
from budgets.methods.facts import Facts
from budgets.methods.format.schema import Method, Point
from budgets.methods.format.setup_schema import Parameter, RunInput
from budgets.methods.format.values import Missing, same
from budgets.methods.planning.breach import Breach, Stage, amount, breach_of, key_of
from budgets.methods.planning.suitability import standard_breaches
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain
from labcal.units import unit_symbol


def breaches(method: Method, facts: Facts, *, rehearse: bool = True) -> list[Breach]:
    """If all of them are waivable, `calculate` gives an outcome.

    A caller that calculates next, and so meets any refusal itself, need not `rehearse` that.
    """
    found: list[Breach] = []
    try:
        runs = scopes_of(method, facts)
        runs[0].run_values.conversion.refuse_if_any()
        found.extend(_before_readings(runs[0]))
        for run in runs:
            found += standard_breaches(run) if run.set == "as_left" else ()
            found += _of_readings(run, blocked=not all(breach.waivable for breach in found))
        if rehearse and all(breach.waivable for breach in found):
            calculate(method, facts)
    except Refusal as refusal:
        found.append(Breach("calculation", "readings", refusal.message))
    return list({breach.key: breach for breach in found}.values())


def _before_readings(run: RunScope) -> Iterator[Breach]:
    for each in run.method.inspection:
        key, passed = key_of("inspection", each.name), run.facts.inspection.get(each.name)
        if not passed:
            state = "is not yet confirmed" if passed is None else "failed"
            yield Breach(key, "inspection", f"The inspection “{each.title}” {state}.")
    for condition in run.method.conditions:
        yield from _of_entry(run, condition, "conditions")
    for entry in run.method.parameters:
        yield from _of_text(run, entry) if entry.text else _of_entry(run, entry, "parameters")
    yield from standard_breaches(run)
    for test in run.tests.values():
        yield from _of_unit(test)
        yield from _of_points(test)
        yield from _of_limits(test)


def _of_text(run: RunScope, entry: Parameter) -> Iterator[Breach]:
    if entry.required and not run.facts.parameters.get(entry.name, "").strip():
        key = key_of("parameters", entry.name, "missing")
        yield breach_of(
            "not_recorded", key, "parameters", {"title": entry.title}, not entry.choices
        )


def _of_entry(run: RunScope, entry: RunInput, stage: Stage) -> Iterator[Breach]:
    key, unit = key_of(stage, entry.name), run.run_values.unit_of(entry.unit)
    value, names = run.formulas.if_known(entry.name), {"title": entry.title}
    if value is None:
        if entry.required:
            key = key_of(key, "missing")
            yield breach_of("not_recorded", key, stage, names, stage == "conditions")
        return
    lower, upper = run.formulas.if_known(entry.lower), run.formulas.if_known(entry.upper)
    if (lower is not None and value < lower) or (upper is not None and value > upper):
        low, high = (amount(bound or 0, unit) for bound in (lower, upper))
        kind = "too_high" if lower is None else "too_low" if upper is None else "outside"
        found = amount(f"{value:f}", unit)
        yield breach_of(kind, key, stage, names, value=found, lower=low, upper=high)


def _of_unit(scope: TestScope) -> Iterator[Breach]:
    """An indication typed in another unit than the display's has been converted by hand."""
    own = scope.run.facts.item.unit
    indicates = any(figure.meaning == "indication" for figure in scope.test.figures)
    if scope.test.by_function or not (indicates and units.convertible(own, scope.unit)):
        return
    if [units.convert(number, own, scope.unit) for number in (0.0, 1.0)] != [0, 1]:
        key, names = key_of("unit", scope.test.name), {"title": scope.test.title}
        entered = unit_symbol(scope.unit)
        yield breach_of("unit", key, "points", names, own=unit_symbol(own), entered=entered)


def _of_points(scope: TestScope) -> Iterator[Breach]:
    test, chosen = scope.test, scope.run.facts.points_of(scope.test.name)
    key, names = key_of("points", test.name), {"title": test.title}
    required = [row for row in test.points if row.required and not row.skippable]
    if not chosen and not test.optional:
        yield Breach(key, "points", f"{test.title}: choose at least one point.")
    if 0 < len(chosen) < test.least_points:
        counts = {"least": str(test.least_points), "count": str(len(chosen))}
        yield breach_of("few_points", key_of(key, "count"), "points", names, **counts)
    if test.ascending and any(typed(a.nominal) > typed(b.nominal) for a, b in pairwise(chosen)):
        yield breach_of("order", key_of(key, "order"), "points", names)
    for row in required if chosen or test.optional else ():
        try:
            yield from _of_required(scope, row, key)
        except Missing as missing:
            if not test.optional:
                why = names | {"reason": missing.message}
                yield breach_of("points_unknown", key_of(key, "unknown"), "points", why)


def _of_limits(scope: TestScope) -> Iterator[Breach]:
    if uncovered := list(_outside_ranges(scope)):
        yield from uncovered
        return
    try:
        for place in scope.points:
            decision_at(place)
    except Missing as missing:
        if not missing.absent.pending:
            yield Breach(key_of("limits", scope.test.name), "points", missing.message)


def _outside_ranges(scope: TestScope) -> Iterator[Breach]:
    for place in scope.points:
        try:
            _ = place.range
        except Refusal as refusal:
            yield Breach(
                key_of("range", scope.test.name, place.point.key), "points", refusal.message
            )


def _of_required(scope: TestScope, row: Point, key: str) -> Iterator[Breach]:
    formulas = scope.run.formulas
    if not formulas.holds(row.when):
        return
    wanted, within = formulas.number(row.value), formulas.number(row.within or "0")

    def near(nominal: Decimal) -> bool:
        return same(nominal, wanted) or abs(nominal - wanted) <= within

    chosen = scope.run.facts.points_of(scope.test.name)
    if not any(near(typed(p.nominal)) and row.label in ("", p.label) for p in chosen):
        point = ", ".join(filter(None, (row.label, amount(wanted, scope.unit))))
        key = key_of(key, "missing", row.label, plain(wanted))
        kind, names = "no_point_near" if within else "no_point", {"title": scope.test.title}
        yield breach_of(kind, key, "points", names, point=point, within=amount(within, scope.unit))


def _of_readings(run: RunScope, blocked: bool) -> Iterator[Breach]:
    for test in run.tests.values():
        places = [place for place in test.points if place.set == run.set]
        for place in places:
            key = key_of(run.set, test.test.name, place.point.key, place.channel)
            yield from _of_counts(place)
            yield from _of_checks(place, key, f"{place.where}: ", blocked)
        for table in dict.fromkeys(place.parent for place in places):
            part = () if table is test else (table.function, unit_symbol(table.unit))
            where = ", ".join(filter(None, (test.test.title, *part)))
            yield from _of_checks(
                table, key_of(run.set, test.test.name, *part), f"{where}: ", blocked
            )
    yield from _of_checks(run, "", "", blocked)


def _of_counts(place: PointScope) -> Iterator[Breach]:
    for series in place.test.series:
        if (count := place.count(series)) < series.least:
            channel = "" if series.shared else place.channel
            key = key_of("count", place.set, place.test.name, place.point.key, channel, series.name)
            kind = {0: "no_readings", 1: "one_reading"}.get(count, "few_readings")
            names = {"where": f"{place.where}: ", "title": series.title}
            counts = {"least": str(series.least), "count": str(count)}
            yield breach_of(kind, key, "readings", names, count > 0, **counts)


def _of_checks(scope: Scope, key: str, where: str, blocked: bool) -> Iterator[Breach]:
    """Once the run is `blocked`, a check that cannot be made would only repeat the cause."""
    for check in checks_defined(scope, "breach"):
        own_key, names = key_of("check", key, check.name), {"where": where, "title": check.title}
        try:
            outcome = check_of(scope, check)
        except Refusal as refusal:
            if not blocked and not (isinstance(refusal, Missing) and refusal.absent.pending):
                why = names | {"reason": refusal.message}
                yield breach_of("not_checked", own_key, "readings", why)
            continue
        if outcome and outcome.verdict == "fail":
            value, bound = (amount(text, outcome.unit) for text in (outcome.text, outcome.bound))
            values = {"value": value, "relation": outcome.relation, "bound": bound}
            yield breach_of("check", own_key, "readings", names, **values)
