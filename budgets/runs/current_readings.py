"""Which rows belong to a run, and which of them stand."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from budgets.methods.cells import Cell
from budgets.models import Reading, Run

# A cell of a sitting: the run's key, or None where the series is shared.
Place = tuple[int | None, Cell]


def own_and_shared(run: Run) -> QuerySet[Reading]:
    """The run's own rows, and all that the runs of its sitting share."""
    return Reading.objects.filter(Q(run=run) | Q(run=None), sitting=run.sitting_id)


def rows_of(run: Run) -> list[Reading]:
    """Every row that bears on the run, oldest first, corrected and excluded ones included."""
    return [row for row in own_and_shared(run) if bears_on(row, run)]


def bears_on(row: Reading, run: Run) -> bool:
    if row.run_id is not None:
        return row.run_id == run.pk
    return run.measures(row.test, row.point) and (row.set == "as_found" or bool(run.adjustment))


def standing(rows: Iterable[Reading]) -> dict[Place, Reading]:
    """The newest row of each cell, given the rows oldest first."""
    return {(row.run_id, row.cell): row for row in rows}


def counting(rows: Iterable[Reading]) -> list[Reading]:
    """The rows that go into the calculation."""
    return [row for row in standing(rows).values() if not row.excluded]
