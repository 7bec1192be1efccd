"""Where a run departs from its procedure, at any stage from its start to its last reading."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from budgets.methods.calculation.figures import check_of, checks_defined
from budgets.methods.calculation.limits import decision_at
from budgets.methods.calculation.provisional import count_of
from budgets.methods.calculation.run import calculate, scopes_of
from budgets.methods.calculation.run_values import RunValues, typed
from budgets.methods.calculation.scope import PointScope, RunScope, Scope, TestScope
from budgets.methods.facts import Facts
from budgets.methods.format.schema import Method, Point, RunInput
from budgets.methods.format.values import Missing, plain, same
from budgets.methods.planning.breach import Breach, Stage, amount, key_of
from budgets.methods.planning.suitability import standard_breaches
from labcal import units
from labcal.errors import Refusal
from labcal.units import unit_symbol


def breaches(method: Method, facts: Facts, *, rehearse: bool = True) -> list[Breach]:
    """If all of them are waivable, `calculate` gives an outcome.

    A caller that calculates next, and so meets any refusal itself, need not `rehearse` that.
    """
    found: list[Breach] = []
    try:
        runs = scopes_of(RunValues(method, facts))
        found.extend(_before_readings(runs[0]))
        for run in runs:
            found += standard_breaches(run) if run.set == "as_left" else ()
            found += _of_readings(run, blocked=not all(breach.waivable for breach in found))
        if rehearse and all(breach.waivable for breach in found):
            calculate(method, facts)
    except Refusal as refusal:
        found.append(Breach("calculation", "readings", refusal.message, waivable=False))
    return list({breach.key: breach for breach in found}.values())


def _before_readings(run: RunScope) -> Iterator[Breach]:
    for each in run.method.inspection:
        key, passed = key_of("inspection", each.name), run.facts.inspection.get(each.name)
        if not passed:
            state = "is not yet confirmed" if passed is None else "failed"
            yield Breach(key, "inspection", f"The inspection “{each.title}” {state}.", False)
    for entry in run.method.conditions:
        yield from _of_entry(run, entry, "conditions")
    for entry in run.method.parameters:
        yield from _of_entry(run, entry, "parameters")
    yield from standard_breaches(run)
    for test in run.tests.values():
        yield from _of_unit(test)
        yield from _of_points(test)


def _of_entry(run: RunScope, entry: RunInput, stage: Stage) -> Iterator[Breach]:
    key, unit = key_of(stage, entry.name), run.given.unit_of(entry.unit)
    value = run.formulas.if_known(entry.name)
    if value is None:
        if not entry.optional:
            message = f"“{entry.title}” was not recorded."
            yield Breach(key_of(key, "missing"), stage, message, stage == "conditions")
        return
    lower, upper = run.formulas.if_known(entry.lower), run.formulas.if_known(entry.upper)
    if (lower is not None and value < lower) or (upper is not None and value > upper):
        low, high = (amount(bound or 0, unit) for bound in (lower, upper))
        wanted = f"at least {low}" if upper is None else f"{low} to {high}"
        wanted = f"at most {high}" if lower is None else wanted
        message = f"{entry.title}: {amount(f'{value:f}', unit)}; the procedure requires {wanted}."
        yield Breach(key, stage, message)


def _of_unit(scope: TestScope) -> Iterator[Breach]:
    """An indication typed in another unit than the display's has been converted by hand."""
    own = scope.run.facts.item.unit
    indicates = any(figure.meaning == "indication" for figure in scope.test.figures)
    if not (indicates and units.convertible(own, scope.unit)):
        return
    if [units.convert(number, own, scope.unit) for number in (0.0, 1.0)] != [0, 1]:
        message = (
            f"{scope.test.title}: the item reads in {unit_symbol(own)}, but its readings are "
            f"entered in {unit_symbol(scope.unit)}."
        )
        yield Breach(key_of("unit", scope.test.name), "points", message)


def _of_points(scope: TestScope) -> Iterator[Breach]:
    test, chosen = scope.test, scope.run.facts.points_of(scope.test.name)
    key = key_of("points", test.name)
    required = [row for row in test.points if row.required]
    if not chosen and not test.optional:
        yield Breach(key, "points", f"{test.title}: choose at least one point.", waivable=False)
    if 0 < len(chosen) < test.least_points:
        message = f"the procedure requires {test.least_points} points, not {len(chosen)}."
        yield Breach(key_of(key, "count"), "points", f"{test.title}: {message}")
    if test.ascending and any(typed(a.nominal) > typed(b.nominal) for a, b in pairwise(chosen)):
        message = f"{test.title}: the points are not in ascending order."
        yield Breach(key_of(key, "order"), "points", message)
    for row in required if chosen or test.optional else ():
        try:
            yield from _of_required(scope, row, key)
        except Missing as missing:
            if not test.optional:
                message = f"{test.title}: the required points cannot be worked out. {missing}"
                yield Breach(key_of(key, "unknown"), "points", message)
    try:
        for place in scope.points:
            decision_at(place)
    except Missing as missing:
        if not missing.absent.pending:
            yield Breach(key_of("limits", test.name), "points", missing.message, waivable=False)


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
        margin = f" (within {amount(within, scope.unit)})" if within else ""
        message = f"{scope.test.title}: the procedure requires a point at {point}{margin}."
        yield Breach(key_of(key, "missing", row.label, plain(wanted)), "points", message)


def _of_readings(run: RunScope, blocked: bool) -> Iterator[Breach]:
    for test in run.tests.values():
        places = [place for place in test.points if place.set == run.set]
        for place in places:
            key = key_of(run.set, test.test.name, place.point.key, place.channel)
            yield from _of_counts(place)
            yield from _of_checks(place, key, f"{place.where}: ", blocked)
        if places:
            yield from _of_checks(
                test, key_of(run.set, test.test.name), f"{test.test.title}: ", blocked
            )
    yield from _of_checks(run, "", "", blocked)


def _of_counts(place: PointScope) -> Iterator[Breach]:
    for series in place.test.series:
        if (count := count_of(place, series)) < series.least:
            channel = "" if series.shared else place.channel
            key = key_of("count", place.set, place.test.name, place.point.key, channel, series.name)
            has = {0: "no readings", 1: "one reading"}.get(count, f"{count} readings")
            message = f"{place.where}: “{series.title}” has {has}; the procedure requires"
            yield Breach(key, "readings", f"{message} {series.least}.", waivable=count > 0)


def _of_checks(scope: Scope, key: str, where: str, blocked: bool) -> Iterator[Breach]:
    """Once the run is `blocked`, a check that cannot be made would only repeat the cause."""
    for check in checks_defined(scope, "breach"):
        own_key = key_of("check", key, check.name)
        try:
            outcome = check_of(scope, check)
        except Refusal as refusal:
            if not blocked and not (isinstance(refusal, Missing) and refusal.absent.pending):
                message = f"{where}“{check.title}” could not be checked. {refusal.message}"
                yield Breach(own_key, "readings", message)
            continue
        if outcome and outcome.verdict == "fail":
            value, bound = (amount(text, outcome.unit) for text in (outcome.text, outcome.bound))
            message = (
                f"{check.title} is {value}; the procedure requires {outcome.relation} {bound}."
            )
            yield Breach(own_key, "readings", where + message)
