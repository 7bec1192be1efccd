"""The points at which a run measures."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from budgets.methods import point_key
from budgets.methods.cells import MOST_POINTS
from budgets.methods.facts import ChosenPoint
from budgets.methods.planning.run_plan import point_of
from budgets.models import Run
from budgets.runs.addresses import point_title, test_named
from budgets.runs.current_readings import counting, rows_of
from budgets.runs.guards import live_runs, work_on
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.models import User
from labcal.numbers import decimal_text
from labcal.roles import Permission
from labcal.service import service

LONGEST_LABEL = 200
_CHOSEN = TypeAdapter(ChosenPoint)


@dataclass(frozen=True)
class Point:
    """A point as the technician gives it. `standards` names its weights or its probe.

    A row of the datasheet is named by its `key` alone.
    """

    test: str
    nominal: str = ""
    label: str = ""
    standards: Sequence[str] = ()
    key: str = ""


@service(Permission.CALIBRATE)
def set_points(actor: User, run: Run, points: Sequence[Point | ChosenPoint]) -> Run:
    work_on(actor, run)
    method = run.procedure.method
    if len(points) > (most := MOST_POINTS + len(method.datasheet)):
        raise Refusal(f"A run has at most {most} points.", field="points")
    offered = (point_of(test.name, row) for test in method.tests for row in method.rows_of(test))
    rows = {(point.test, point.key): point for point in offered}
    chosen = [_chosen(run, point, rows) for point in points]
    kept = Counter((point.test, point.key) for point in chosen)
    for (test, key), count in kept.items():
        if count > 1:
            message = f"{_title(run, test, key)} is there twice. Give each its own label."
            raise Refusal(message, field="points")
    _refuse_to_drop_readings(run, set(kept))
    return trail.change(actor, "run.points_set", run, {"points": stored(chosen)})


def stored(points: Sequence[ChosenPoint]) -> list[dict[str, object]]:
    return [_CHOSEN.dump_python(point, mode="json") for point in points]


def _chosen(
    run: Run, point: Point | ChosenPoint, rows: Mapping[tuple[str, str], ChosenPoint]
) -> ChosenPoint:
    test = test_named(run.procedure.method, point.test)
    if test.datasheet:
        if (test.name, point.key) not in rows:
            message = f"The datasheet of “{test.title}” has no row with the key “{point.key}”."
            raise Refusal(message, field="points")
        return replace(rows[test.name, point.key], standards=tuple(point.standards))
    nominal, label = decimal_text(point.nominal, field="points"), " ".join(point.label.split())
    if len(label) > LONGEST_LABEL:
        raise Refusal(f"A point's label has at most {LONGEST_LABEL} characters.", field="points")
    return ChosenPoint(test.name, point_key(nominal, label), nominal, label, tuple(point.standards))


def _refuse_to_drop_readings(run: Run, kept: set[tuple[str, str]]) -> None:
    """Dropping a point would hide its readings from the reviewer; excluding them does not."""
    others = [other for other in live_runs(run.sitting) if other != run]
    for row in counting(rows_of(run)):
        still_used = row.run_id is None and any(o.measures(row.test, row.point) for o in others)
        if (row.test, row.point) not in kept and not still_used:
            raise Refusal(
                f"{_title(run, row.test, row.point)} has readings. Exclude them at the bench "
                "before you remove or change the point.",
                field="points",
            )


def _title(run: Run, test_name: str, key: str) -> str:
    test = test_named(run.procedure.method, test_name)
    return f"The point {point_title(run, test, key)} of “{test.title}”"
