"""Reading only as much of a long datasheet as the figures of a few points need."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from django.db.models import Q

from budgets.methods.calculation.independence import points_stand_alone
from budgets.models import Run
from budgets.runs.current_readings import own_and_shared
from budgets.runs.inputs import Inputs

PointNames = Collection[tuple[str, str]]
# Beyond this, a query that lists the points saves nothing.
MOST_NAMED = 50


def inputs_at(runs: Sequence[Run], only: PointNames | None) -> list[Inputs]:
    """For provisional figures at those tests and points, and for nothing else."""
    if not (runs and only and len(only) <= MOST_NAMED and _stand_alone(runs[0], only)):
        return Inputs.together(runs)
    rows = None
    if len(runs) == 1 and not runs[0].issued_result_id:
        # The first and the last reading say when the standards were used.
        every = own_and_shared(runs[0])
        in_time = every.filter(replaces=None).order_by("entered_at").values("pk")
        ends = Q(pk__in=in_time[:1]) | Q(pk__in=in_time.reverse()[:1])
        rows = list(every.filter(Q(point__in=[point for _, point in only]) | ends))
    together = Inputs.together(runs, rows)
    for inputs in together:
        points = (point for point in inputs.setup.points if (point.test, point.key) in only)
        inputs.setup = replace(inputs.setup, points=tuple(points))
    return together


def _stand_alone(run: Run, only: PointNames) -> bool:
    method, asked = run.procedure.method, {test for test, _ in only}
    tests = (test for test in method.tests if test.name in asked)
    return all(test.datasheet and points_stand_alone(method, test) for test in tests)
