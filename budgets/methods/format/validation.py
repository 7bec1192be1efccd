"""The checks that a well-formed procedure must pass: its names, units, formulas and their order."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from budgets.engine import functions as engine
from budgets.engine.expression import Call, parse, walk
from budgets.methods.format.alternatives import alternative_problems
from budgets.methods.format.budget_schema import Budget
from budgets.methods.format.datasheet_validation import datasheet_problems
from budgets.methods.format.fields import CODE, Named, Part, Syntax, texts_of
from budgets.methods.format.formulas import parsed, sides
from budgets.methods.format.functions import FUNCTIONS
from budgets.methods.format.locations import Path, Problem, parts_of
from budgets.methods.format.names import (
    ITEM,
    OF_CURVE,
    OF_STANDARD,
    PREFIXES,
    RESERVED,
    Target,
    names_in,
)
from budgets.methods.format.schema import (
    Check,
    Figure,
    Lookup,
    Method,
    Point,
    RunInput,
    Test,
    TestFigure,
)
from budgets.methods.format.thermocouples import of_any_type, type_problems
from labcal import units
from labcal.errors import Refusal

Node = tuple[str, str]
BUDGET = "the budget"


def problems_in(method: Method) -> list[Problem]:
    found = [*type_problems(method), *alternative_problems(method)]
    method = of_any_type(method)
    found += [
        *_clashes(method),
        *_in_texts(method),
        *datasheet_problems(method),
        *_of_curves(method),
    ]
    for index, test in enumerate(method.tests):
        found += [(("tests", index, *path), why) for path, why in _in_test(method, test)]
    return found or list(_circles(method))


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


def _scopes(method: Method) -> Iterator[tuple[Path, Part, Test | None, dict[str, Target]]]:
    outside = names_in(method)
    inside = {test.name: names_in(method, test) for test in method.tests}
    for path, part, test in parts_of(method):
        # A test's points are chosen, and its rule is set, before anything in it is known.
        local = test is not None and not isinstance(part, Point | Test)
        yield path, part, test, inside[test.name] if test and local else outside


def _in_texts(method: Method) -> Iterator[Problem]:
    for path, part, _, names in _scopes(method):
        for key, text, syntax in texts_of(part):
            try:
                if syntax is Syntax.UNIT:
                    units.parse_unit(text)
                elif isinstance(part, Budget) and key == "model":
                    _check_model(part)
                elif syntax in CODE:
                    _check_formula(text, names)
                if isinstance(part, Check) and key == "require":
                    sides(text)
            except Refusal as refusal:
                yield (*path, key), refusal.message


def _unknown(noun: str, name: str, known: Iterable[str]) -> Refusal:
    close = get_close_matches(name, list(known), n=1)
    return Refusal(f"Unknown {noun} “{name}”{f': did you mean {close[0]}?' if close else '.'}")


def _check_formula(formula: str, names: dict[str, Target]) -> None:
    expression = parsed(formula)
    for name in expression.names:
        if name not in names:
            raise _unknown("name", name, names)
    for node in walk(expression.root):
        if isinstance(node, Call):
            if (function := FUNCTIONS.get(node.name)) is None:
                raise _unknown("function", node.name, FUNCTIONS)
            if not function.least <= len(node.arguments) <= function.most:
                raise Refusal(f"{node.name} does not take {len(node.arguments)} arguments.")


def _check_model(budget: Budget) -> None:
    model = parse(budget.model)
    inputs = [each.name for each in budget.inputs]
    for name in model.names:
        if name not in inputs and name not in engine.CONSTANTS:
            raise _unknown("budget row", name, inputs)
    for node in walk(model.root):
        if isinstance(node, Call):
            if node.name not in engine.FUNCTIONS:
                raise _unknown("function", node.name, engine.FUNCTIONS)
            engine.FUNCTIONS[node.name].check_count(len(node.arguments))
    if unused := [name for name in inputs if name not in model.names]:
        raise Refusal(f"The budget row “{unused[0]}” is not in the model, so it would not count.")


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
            yield ("order",), _unknown("series", name, series).message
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
            yield ("standards", index, "role"), _unknown("role", lookup.role, roles).message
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
        yield ("judged",), _unknown("series or figure", test.judged, known).message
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
                yield ("budget", "correlations", index, key), _unknown("row", name, inputs).message


def _node(target: Target) -> Node:
    if target.kind in ("result", "limit"):
        return target.test, BUDGET
    return target.test, f"{target.role}." if target.role else target.name


def _defined(path: Path, part: Part, test: Test | None) -> Node | None:
    """What the formulas of this part go into, if other formulas can refer to it."""
    owner = test.name if test else ""
    if isinstance(part, Figure | TestFigure | RunInput):
        return owner, part.name
    if isinstance(part, Lookup):
        return owner, f"{part.role}."
    return (owner, BUDGET) if "budget" in path or "limits" in path else None


def _circles(method: Method) -> Iterator[Problem]:
    needs: dict[Node, set[Node]] = {}
    places: dict[Node, Path] = {}
    for path, part, test, names in _scopes(method):
        if (node := _defined(path, part, test)) is None or isinstance(part, Budget):
            continue
        places.setdefault(node, path)
        for key, text, syntax in texts_of(part):
            if syntax in CODE and (not isinstance(part, RunInput) or key == "default"):
                used = (names[name] for name in parsed(text).names)
                known_ahead = ("item", "unit", "property", "previous", "calibration")
                needs.setdefault(node, set()).update(
                    _node(target) for target in used if target.kind not in known_ahead
                )
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle: list[Node] = error.args[1][::-1]
        chain = " needs ".join(name.rstrip(".") for _, name in circle)
        yield places[circle[0]], f"These depend on each other in a circle: {chain}."
