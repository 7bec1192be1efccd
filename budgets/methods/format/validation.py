"""The checks that a well-formed procedure must pass: its names, and keys that go together."""

from collections.abc import Iterable, Iterator

from budgets.methods.format.alternatives import alternative_problems
from budgets.methods.format.budget_schema import Budget
from budgets.methods.format.datasheet_validation import datasheet_problems
from budgets.methods.format.fields import Named
from budgets.methods.format.formula_validation import circles, text_problems, unknown
from budgets.methods.format.locations import Path, Problem, parts_of
from budgets.methods.format.names import (
    ITEM,
    OF_CURVE,
    OF_STANDARD,
    PREFIXES,
    RESERVED,
)
from budgets.methods.format.schema import Figure, Method, Test
from budgets.methods.format.thermocouples import of_any_type, type_problems
from labcal import units


def problems_in(method: Method) -> list[Problem]:
    found = [*type_problems(method), *alternative_problems(method)]
    method = of_any_type(method)
    found += [
        *_clashes(method),
        *text_problems(method),
        *datasheet_problems(method),
        *_of_curves(method),
    ]
    for index, test in enumerate(method.tests):
        found += [(("tests", index, *path), why) for path, why in _in_test(method, test)]
    return found or list(circles(method))


def _named(key: str, rows: Iterable[Named], *within: str | int) -> list[tuple[Path, str]]:
    """The names of a list. Rows that are cases of one figure count once."""
    named: list[tuple[Path, str]] = []
    previous = None
    for index, row in enumerate(rows):
        if not (isinstance(previous, Figure) and previous.name == row.name and previous.when):
            named.append(((*within, key, index, "name"), row.name))
        previous = row
    return named


def _twice(named: list[tuple[Path, str]], taken: Iterable[str] = ()) -> Iterator[Problem]:
    seen = set(taken)
    for path, name in named:
        if name in seen:
            yield path, f"The name “{name}” is already in use."
        seen.add(name)


def _clashes(method: Method) -> Iterator[Problem]:
    shared = _named("conditions", method.conditions) + _named("parameters", method.parameters)
    shared += _named("figures", method.figures)
    yield from _twice(shared, RESERVED)
    yield from _twice(_named("roles", method.roles) + _named("tests", method.tests), PREFIXES)
    yield from _twice(_named("properties", method.properties), ITEM)
    for key in ("inspection", "history", "checks"):
        yield from _twice(_named(key, getattr(method, key)))
    for index, role in enumerate(method.roles):
        studies = [(("roles", index, "studies"), name) for name in role.studies]
        yield from _twice(
            list(studies), (*OF_STANDARD, "certificate", *(OF_CURVE if role.signal_unit else ()))
        )
    for index, test in enumerate(method.tests):
        at = ("tests", index)
        own = _named("series", test.series, *at) + _named("figures", test.figures, *at)
        if test.budget:
            own.append(((*at, "budget", "name"), test.budget.name))
            yield from _twice(_named("inputs", test.budget.inputs, *at, "budget"))
        yield from _twice(own, (*RESERVED, *(name for _, name in shared)))
        yield from _twice(_named("checks", test.checks, *at))
    kept = [(p, f.name) for p, f, _ in parts_of(method) if isinstance(f, Figure) and f.keep]
    yield from _twice([((*path, "keep"), name) for path, name in kept])


def _of_curves(method: Method) -> Iterator[Problem]:
    for index, role in enumerate(method.roles):
        at = ("roles", index, "signal_unit")
        if role.signal_unit and method.format == 1:
            yield at, "A standard that is read through its curve needs “format = 2”."
        if role.signal_unit and (role.use == "sum" or not role.calibrated):
            yield at, "Only a single standard with a certificate has a curve."
    for index, test in enumerate(method.tests):
        if test.fit and method.format == 1:
            yield ("tests", index, "fit"), "A fit needs “format = 2”."
        if test.fit and not test.budget:
            yield ("tests", index, "fit"), "A fit takes its uncertainty from the test's budget."


def _in_series(method: Method, test: Test) -> Iterator[Problem]:
    series = [each.name for each in test.series]
    if not any(each.least for each in test.series):
        yield ("series", 0, "least"), "At least one series must need a reading."
    for name in test.order:
        if name not in series:
            yield ("order",), unknown("series", name, series).message
    for index, each in enumerate(test.series):
        if each.full < each.least:
            yield ("series", index, "recommended"), f"Recommend at least the {each.least} needed."
        if each.count is not None and each.count < each.full:
            yield ("series", index, "count"), f"Offer at least the {each.full} readings needed."
        unit = each.unit or test.unit or method.unit
        if each.entered_in and not units.convertible(each.entered_in, unit):
            yield ("series", index, "entered_in"), f"This cannot be converted to {unit}."


def _in_test(method: Method, test: Test) -> Iterator[Problem]:
    yield from _in_series(method, test)
    roles = [role.name for role in method.roles]
    yield from _twice([(("standards", i, "role"), s.role) for i, s in enumerate(test.standards)])
    for index, lookup in enumerate(test.standards):
        if lookup.role not in roles:
            yield ("standards", index, "role"), unknown("role", lookup.role, roles).message
    yield from _in_figures(test)
    yield from _in_decision(test)
    if test.budget:
        yield from _in_budget(method, test, test.budget)
    if test.budget and test.budget.each_reading and method.format == 1:
        yield ("budget", "each_reading"), "Limits on each reading need “format = 2”."
    if test.budget and (test.budget.unit or test.budget.relative_to):
        yield from _in_result_unit(method, test, test.budget)


def _in_result_unit(method: Method, test: Test, budget: Budget) -> Iterator[Problem]:
    if method.format == 1:
        yield ("budget", "unit"), "A result with a unit of its own needs “format = 2”."
    if budget.kind == "value":
        yield ("budget", "unit"), "A measured value is in the unit of its test."
    if budget.relative_to:
        yield from _in_relative_result(test, budget)
        return
    if units.convertible(budget.unit, test.unit or method.unit):
        return
    if test.record:
        why = f"A result in {budget.unit} is no correction to add to a reading: set record = false."
        yield ("record",), why
    for index, limit in enumerate(test.limits):
        if (
            limit.specification
            or limit.percent_of_reading
            or limit.percent_of_range
            or limit.digits
        ):
            yield ("limits", index), f"Give this limit as a tolerance in {budget.unit}."


def _in_relative_result(test: Test, budget: Budget) -> Iterator[Problem]:
    if not budget.unit or not units.convertible(budget.unit, "%"):
        yield ("budget", "unit"), "Give a relative result the unit % or ppm."
    meaning = {"reading": "indication", "reference": "reference"}.get(budget.relative_to)
    if meaning and all(figure.meaning != meaning for figure in test.figures):
        yield ("budget", "relative_to"), f"Add a figure that stands for the {meaning}."


def _in_figures(test: Test) -> Iterator[Problem]:
    for index, figure in enumerate(test.figures):
        if figure.keep and figure.per == "point":
            yield ("figures", index, "keep"), "Only a figure of the whole test can be kept."
        if figure.meaning != "other" and (
            figure.per == "test" or figure.unit not in ("", test.unit)
        ):
            yield (
                ("figures", index, "meaning"),
                f"The {figure.meaning} is a figure of each point, in the test's unit.",
            )


def _in_judged(test: Test) -> Iterator[Problem]:
    known = {each.name: each.unit for each in reversed(test.figures) if each.per == "point"}
    known |= {each.name: each.unit for each in test.series if not each.choices}
    if test.budget:
        yield ("judged",), "This test has a budget, whose result is what is judged."
    elif test.judged not in known:
        yield ("judged",), unknown("series or figure", test.judged, known).message
    elif known[test.judged] not in ("", test.unit):
        yield ("judged",), "What is judged is in the test's unit: leave its own unit empty."
    elif not test.limits:
        yield ("limits",), "Give the limits against which it is judged."
    elif test.rule != "simple":
        yield ("rule",), "Without a budget there is no uncertainty: the rule must be simple."


def _in_decision(test: Test) -> Iterator[Problem]:
    if test.limits and not test.result_kind:
        why = "Limits apply to the result of a budget. Without one, name what is “judged”."
        yield ("limits",), why
    yield from _in_judged(test) if test.judged else ()
    if test.r and test.rule not in ("guard_band", "four_state"):
        yield ("r",), f"The rule {test.rule} has no guard band to set."
    if test.min_probability and test.rule != "probability":
        yield ("min_probability",), f"The rule {test.rule} does not use a probability."
    for index, limit in enumerate(test.limits[:-1]):
        if not limit.when:
            yield ("limits", index, "when"), "This row always holds, so it must be the last."


def _in_budget(method: Method, test: Test, budget: Budget) -> Iterator[Problem]:
    used = {lookup.role for lookup in test.standards}
    sources = [
        f"{role.name}.{name}"
        for role in method.roles
        for name in ("certificate", "drift", "resolution", *role.studies)
        if role.name in used
    ]
    for index, each in enumerate(budget.inputs):
        if each.source and each.source not in sources:
            known = ", ".join(sources) or "none, as the test lists no standards used"
            why = f"Unknown source “{each.source}”. The sources are: {known}."
            yield ("budget", "inputs", index, "source"), why
    inputs = [each.name for each in budget.inputs]
    for index, pair in enumerate(budget.correlations):
        for key, name in (("a", pair.a), ("b", pair.b)):
            if name not in inputs:
                yield ("budget", "correlations", index, key), unknown("row", name, inputs).message
