"""Points that a procedure offers, and that a run may leave without readings."""

from contextlib import suppress
from dataclasses import replace

from budgets.methods.calculation.run_values import RunValues, typed
from budgets.methods.calculation.scope import RunScope
from budgets.methods.facts import ChosenPoint, Facts, Reading, Summary
from budgets.methods.format.schema import Method
from budgets.methods.format.values import Missing, same


def without_skipped(method: Method, facts: Facts) -> Facts:
    """The run without the skippable points that nobody read."""
    rows: tuple[Reading | Summary, ...] = (*facts.readings, *facts.summaries)
    read = {(row.test, row.point) for row in rows}
    begun = {test for test, _ in read}
    run = RunScope(RunValues(method, facts))
    kept = (
        point
        for point in facts.points
        if (point.test, point.key) in read or point.test not in begun or not skippable(run, point)
    )
    return replace(facts, points=tuple(kept))


def skippable(run: RunScope, point: ChosenPoint) -> bool:
    """Whether the procedure offers this point, and only as one that may be skipped."""
    rows = run.tests[point.test].test.points if point.test in run.tests else ()
    if not any(row.skippable for row in rows):
        return False
    offered = []
    for row in rows:
        with suppress(Missing):
            applies = row.label == point.label and run.formulas.holds(row.when)
            if applies and same(run.formulas.number(row.value), typed(point.nominal)):
                offered.append(row.skippable)
    return bool(offered) and all(offered)
