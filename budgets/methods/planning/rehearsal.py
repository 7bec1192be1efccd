"""Rehearsing a procedure on a generated run, to find what would stop every real one.

Made-up numbers can divide by zero or leave a formula's range where real ones never would. So a
refusal counts only if it is `Unworkable`, or if the formula has no names. Each formula is tried by
itself, so that an accident in one hides no fault in another.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from graphlib import TopologicalSorter

from budgets.engine.limits import MIN_DOF
from budgets.methods.calculation.budget import evaluate_at
from budgets.methods.calculation.figures import figures_defined
from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import RunScope, Scope, TestScope
from budgets.methods.calculation.verdicts import used_by
from budgets.methods.cells import MOST_POINTS
from budgets.methods.format import budget_schema, schema
from budgets.methods.format.fields import CODE, Part, texts_of
from budgets.methods.format.formulas import parsed, sides
from budgets.methods.format.locations import BadProcedure, Path, Problem, parts_of
from budgets.methods.format.names import names_in
from budgets.methods.format.schema import Figure, Method, Test
from budgets.methods.format.values import Missing, Unworkable
from budgets.methods.planning.generated_run import generated_run
from equipment.analysis.ranges import Range
from labcal.errors import Refusal

LONGEST_CHAIN = 50
# A page or a job calculates from deeper in Python's stack than an approval may.
_SPARE_FRAMES = 100
_MAY_BE_SERIES = ("readings", "each_reading", "expected")

Bound = tuple[Callable[[Decimal], bool], str]
_SIZE: Bound = (lambda x: x >= 0, "cannot be negative")
_POSITIVE: Bound = (lambda x: x > 0, "must be above zero")
_DOF: Bound = (lambda x: float(x) >= MIN_DOF, f"must be at least {MIN_DOF}")
_BOUNDS: dict[type[Part], dict[str, Bound]] = {
    budget_schema.Input: {
        **dict.fromkeys(("standard", "expanded", "half_width", "resolution"), _SIZE),
        "k": _POSITIVE,
        "dof": _DOF,
    },
    budget_schema.Coverage: {
        "k": _POSITIVE,
        "dof": _DOF,
        "probability": (lambda x: 0.5 <= x < 1, "is a fraction from 0.5 up to 1"),
    },
    budget_schema.Correlation: {"r": (lambda x: abs(x) <= 1, "lies between −1 and 1")},
    budget_schema.Capability: {"U": _SIZE},
    Test: {
        "r": (lambda x: 0 <= x <= 100, "lies between 0 and 100"),
        "min_probability": (lambda x: 0 < x < 1, "is a fraction between 0 and 1"),
    },
}


@lru_cache(maxsize=64)
def rehearse(method: Method, ranges: tuple[Range, ...] = ()) -> None:
    """Refuses with the place of each fault. `ranges` are those of the model that it is for."""
    problems = [*_too_many_points(method), *_long_chains(method), *_uncovered(method, ranges)]
    problems = problems or _from_deeper(_SPARE_FRAMES, lambda: list(_faults(method, ranges)))
    first: dict[str, Problem] = {}
    for path, why in problems:
        first.setdefault(why, (path, why))
    if first:
        raise BadProcedure(list(first.values()), method.model_dump())


def _from_deeper(frames: int, work: Callable[[], list[Problem]]) -> list[Problem]:
    return _from_deeper(frames - 1, work) if frames else work()


def _too_many_points(method: Method) -> Iterator[Problem]:
    count = sum(
        max(sum(not row.when for row in test.points), 0 if test.optional else test.least_points)
        for test in method.tests
        if not test.datasheet
    )
    if count > MOST_POINTS:
        why = f"They have {count} points together. A run has at most {MOST_POINTS}"
        yield ("tests",), f"{why}, besides those of a datasheet."


def _long_chains(method: Method) -> Iterator[Problem]:
    needs: dict[tuple[str, str], set[tuple[str, str]]] = {}
    places: dict[tuple[str, str], Path] = {}
    names = {test.name if test else "": names_in(method, test) for test in (None, *method.tests)}
    for path, part, test in parts_of(method):
        if isinstance(part, Figure):
            node = (test.name if test else "", part.name)
            places.setdefault(node, path)
            used = (
                name for text in (part.formula, part.when or "1") for name in parsed(text).names
            )
            targets = (names[node[0]][name] for name in used)
            needs.setdefault(node, set()).update(
                (each.test, each.name) for each in targets if each.kind.endswith("figure")
            )
    length: dict[tuple[str, str], int] = {}
    for node in TopologicalSorter(needs).static_order():
        length[node] = 1 + max((length[each] for each in needs[node]), default=0)
    if length and length[last := max(length, key=length.__getitem__)] > LONGEST_CHAIN:
        why = f"It ends a chain of {length[last]} figures, each built on the one before."
        yield places[last], f"{why} A chain has at most {LONGEST_CHAIN}."


def _uncovered(method: Method, ranges: Sequence[Range]) -> Iterator[Problem]:
    for index, row in enumerate(method.datasheet if ranges else ()):
        try:
            row.checked(ranges)
        except Refusal as refusal:
            yield ("datasheet", index), refusal.message


def _faults(method: Method, ranges: Sequence[Range]) -> Iterator[Problem]:
    facts = generated_run(method, ranges)

    def fresh() -> RunScope:
        return RunScope(RunValues(method, facts, provisional=True))

    run = fresh()
    # From the last figure back: once the early ones are known, no chain is long any more.
    found = [
        problem
        for path, part, test in reversed(list(parts_of(run.method)))
        if test is None
        for problem in _in_part([run], path, part, None)
    ]
    yield from reversed(found)
    for index, test in enumerate(run.tests.values()):
        for table in test.tables:
            yield from _in_test(table, ("tests", index))
        if test.test.budget and test.points:
            # The bench begins with a point's budget, while nothing else is worked out.
            first = fresh().tests[test.test.name].points[0]
            yield from _tried(("tests", index, "budget"), partial(evaluate_at, first))


def _in_test(table: TestScope, at: Path) -> list[Problem]:
    found: list[Problem] = []
    for path, part, _ in reversed(list(parts_of(table.test, at))):
        scopes: Sequence[Scope] = table.points
        if isinstance(part, Test | schema.Point):
            scopes = [table.run]
        elif getattr(part, "per", "") == "test":
            scopes = [table]
        found[:0] = _in_part(scopes, path, part, None if table.run in scopes else table.test)
    return found


def _in_part(
    scopes: Sequence[Scope], path: Path, part: Part, test: Test | None
) -> Iterator[Problem]:
    for key, text, syntax in texts_of(part):
        if syntax in CODE and key != "model":
            for scope in scopes:
                if key == "when" or _worth_trying(scope, part, text, test):
                    work = partial(_compute, scope, part, key, text)
                    fixed = not parsed(text).names
                    yield from _tried((*path, key), work, fixed=fixed)


def _worth_trying(scope: Scope, part: Part, text: str, test: Test | None) -> bool:
    """A row that may not apply here is tried too, unless it can count on a figure's case."""
    method = scope.run.method
    with suppress(Refusal):
        if isinstance(part, Figure):
            rows = (f for f in (test or method).figures if f.name == part.name)
            applies = scope.formulas.first(rows) == part
        else:
            applies = not hasattr(part, "when")
        if applies:
            return True
    cases = Counter(("", figure.name) for figure in method.figures)
    cases.update((each.name, figure.name) for each in method.tests for figure in each.figures)
    return all(cases[used.test, used.name] < 2 for used in used_by(method, test, text))


def _compute(scope: Scope, part: Part, key: str, text: str) -> None:
    formulas = scope.formulas
    if key == "require":
        for side in sides(text)[::2]:
            with suppress(Missing):
                formulas.number(side)
    elif _must_be_number(scope, part, key):
        number = formulas.if_known(text)
        holds, rule = _BOUNDS.get(type(part), {}).get(key, (None, ""))
        if holds and number is not None and not parsed(text).names and not holds(number):
            raise Unworkable(f"It is {text}, but it {rule}.")
        if isinstance(part, budget_schema.Limit):
            _require_room(scope, part)
    elif isinstance(formulas.value(text), Decimal) and key == "readings":
        raise Unworkable(f"“{text}” gives one number where a series of readings is needed.")


def _require_room(scope: Scope, limit: budget_schema.Limit) -> None:
    fixed = all(text and not parsed(text).names for text in (limit.lower, limit.upper))
    if fixed and scope.formulas.number(limit.lower) >= scope.formulas.number(limit.upper):
        raise Unworkable("The lower limit must be below the upper.")


def _must_be_number(scope: Scope, part: Part, key: str) -> bool:
    if isinstance(part, schema.Lookup):
        return not any(r.signal_unit for r in scope.run.method.roles if r.name == part.role)
    if not isinstance(part, Figure) or key != "formula":
        return key not in _MAY_BE_SERIES
    first = next((each for each in figures_defined(scope) if each.name == part.name), part)
    return first.report or first.keep or getattr(first, "meaning", "other") != "other"


def _tried(path: Path, work: Callable[[], object], *, fixed: bool = False) -> Iterator[Problem]:
    try:
        work()
    except Refusal as refusal:
        cause: BaseException | None = refusal
        while cause and not isinstance(cause, Unworkable):
            cause = cause.__cause__
        if cause or fixed:
            yield path, str(cause or refusal).removesuffix(".") + "."
