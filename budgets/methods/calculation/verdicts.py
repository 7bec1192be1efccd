"""From single verdicts to an overall one. What was not judged cannot be part of a pass."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from budgets.engine.decision import worst_verdict
from budgets.methods.calculation.acceptance import has_limits
from budgets.methods.calculation.scope import RunScope, TestScope
from budgets.methods.format.formulas import parsed
from budgets.methods.format.names import OF_RESULT, Target, names_in
from budgets.methods.format.schema import Check, Figure, Method, Test
from budgets.methods.outcome import CheckOutcome, PointOutcome, PointResult, Verdict
from labcal import units

PASSES: tuple[Verdict, ...] = ("pass", "conditional_pass")


@dataclass(frozen=True)
class Gap:
    """A test, or some of its points, whose result was not judged."""

    test: Test
    titles: tuple[str, ...]
    whole: bool
    informative: bool


def overall(verdicts: Iterable[Verdict | None], *, complete: bool = True) -> Verdict | None:
    """The worst verdict. If something was left unjudged, a pass becomes no verdict."""
    worst = worst_verdict(verdict for verdict in verdicts if verdict)
    return None if worst in PASSES and not complete else worst


def is_judged(result: PointResult | None, checks: Iterable[CheckOutcome]) -> bool:
    """Against the test's limits, with a budget or without."""
    return bool(result and result.verdict) or has_limits(checks)


def lacks_limit(test: Test, result: PointResult | None, checks: Iterable[CheckOutcome]) -> bool:
    """Whether the test is meant to judge this result, and had no limit for it."""
    return bool(test.limits) and not test.informative and not is_judged(result, checks)


def point_verdict(
    test: Test, result: PointResult | None, checks: Sequence[CheckOutcome]
) -> Verdict | None:
    verdicts = [result.verdict if result else None, *(check.verdict for check in checks)]
    return overall(verdicts, complete=not lacks_limit(test, result, checks))


def gaps_in(
    run: RunScope,
    points: Mapping[str, Sequence[PointOutcome]],
    checks: Mapping[str, Sequence[CheckOutcome]],
) -> list[Gap]:
    """The results without a verdict, in a run that has any. The run's own checks are under "".

    A test without limits is for information, provided that the item's main quantity is judged.
    """
    made = {(test, check.name) for test, own in checks.items() for check in own}
    made |= {(test, c.name) for test, own in points.items() for p in own for c in p.checks}
    budgeted = [run.tests[name] for name in points if run.tests[name].test.result_kind]
    checked = set(_results_checked(run.method, made))
    judged = [
        test
        for test in budgeted
        if any(is_judged(p.result, p.checks) for p in points[test.test.name])
        or (not test.test.limits and test.test.name in checked)
    ]
    if not made and not judged:
        return []
    main = [test for test in budgeted if _is_main(test) and not test.test.informative] or budgeted
    covered = any(test in judged for test in main)
    gaps = []
    for scope in (each for each in budgeted if each.test.limits or each not in judged):
        test, own = scope.test, points[scope.test.name]
        if unjudged := [p for p in own if not is_judged(p.result, p.checks)]:
            whole = len(unjudged) == len(own)
            titles = [test.title] if whole else [f"{test.title} ({p.title})" for p in unjudged]
            informative = test.informative or (not test.limits and covered)
            gaps.append(Gap(test, tuple(titles), whole, informative))
    return gaps


def _is_main(test: TestScope) -> bool:
    return test.test.by_function or units.convertible(test.unit, test.run.run_values.unit)


def _results_checked(method: Method, made: set[tuple[str, str]]) -> Iterator[str]:
    """The tests whose result goes into one of the checks that were made."""
    owners: list[tuple[Test | None, Sequence[Check]]] = [(None, method.checks)]
    owners += [(test, test.checks) for test in method.tests]
    for test, checks in owners:
        for check in checks:
            if (test.name if test else "", check.name) in made:
                used = used_by(method, test, check.require)
                yield from (t.test for t in used if t.kind == "result" and t.name not in OF_RESULT)


def used_by(method: Method, test: Test | None, formula: str) -> set[Target]:
    """What a formula reads, itself or through figures."""
    tests = {each.name: each for each in method.tests}
    used: set[Target] = set()
    waiting = [(test, formula)]
    while waiting:
        owner, text = waiting.pop()
        names = names_in(method, owner)
        for target in {names[name] for name in parsed(text).names} - used:
            used.add(target)
            if target.kind in ("figure", "test_figure", "point_figure"):
                home = tests.get(target.test)
                figures: Sequence[Figure] = home.figures if home else method.figures
                waiting += [(home, f.formula) for f in figures if f.name == target.name]
    return used
