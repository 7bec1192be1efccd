"""The checks on a procedure's formulas and units: known names, and no circles."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from budgets.engine import functions as engine
from budgets.engine.expression import Call, parse, walk
from budgets.methods.format.budget_schema import Budget
from budgets.methods.format.fields import CODE, Part, Syntax, texts_of
from budgets.methods.format.formulas import parsed, sides
from budgets.methods.format.functions import FUNCTIONS
from budgets.methods.format.locations import Path, Problem, parts_of
from budgets.methods.format.names import (
    Target,
    names_in,
)
from budgets.methods.format.schema import Check, Figure, Lookup, Method, Point, Test, TestFigure
from budgets.methods.format.setup_schema import RunInput
from labcal import units
from labcal.errors import Refusal

Node = tuple[str, str]
BUDGET = "the budget"


def _scopes(method: Method) -> Iterator[tuple[Path, Part, Test | None, dict[str, Target]]]:
    outside = names_in(method)
    inside = {test.name: names_in(method, test) for test in method.tests}
    for path, part, test in parts_of(method):
        # A test's points are chosen, and its rule is set, before anything in it is known.
        local = test is not None and not isinstance(part, Point | Test)
        yield path, part, test, inside[test.name] if test and local else outside


def text_problems(method: Method) -> Iterator[Problem]:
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


def unknown(noun: str, name: str, known: Iterable[str]) -> Refusal:
    close = get_close_matches(name, list(known), n=1)
    return Refusal(f"Unknown {noun} “{name}”{f': did you mean {close[0]}?' if close else '.'}")


def _check_formula(formula: str, names: dict[str, Target]) -> None:
    expression = parsed(formula)
    for name in expression.names:
        if name not in names:
            raise unknown("name", name, names)
    for node in walk(expression.root):
        if isinstance(node, Call):
            if (function := FUNCTIONS.get(node.name)) is None:
                raise unknown("function", node.name, FUNCTIONS)
            if not function.least <= len(node.arguments) <= function.most:
                raise Refusal(f"{node.name} does not take {len(node.arguments)} arguments.")


def _check_model(budget: Budget) -> None:
    model = parse(budget.model)
    inputs = [each.name for each in budget.inputs]
    for name in model.names:
        if name not in inputs and name not in engine.CONSTANTS:
            raise unknown("budget row", name, inputs)
    for node in walk(model.root):
        if isinstance(node, Call):
            if node.name not in engine.FUNCTIONS:
                raise unknown("function", node.name, engine.FUNCTIONS)
            engine.FUNCTIONS[node.name].check_count(len(node.arguments))
    if unused := [name for name in inputs if name not in model.names]:
        raise Refusal(f"The budget row “{unused[0]}” is not in the model, so it would not count.")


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


def circles(method: Method) -> Iterator[Problem]:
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
