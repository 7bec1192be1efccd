"""When a run used its standards, as far as LabCal can tell."""

import datetime as dt
from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.utils import timezone

from budgets.models import Reading, Result, Run
from budgets.runs.current_readings import rows_of
from equipment.history.time_of_use import OwnCalibration, TimeOfUse
from equipment.models import Equipment
from labcal.audit import trail


def kept_result(run: Run) -> Result | None:
    """The issued result whose standards and agreement an amendment keeps."""
    issued = None if run.takes_corrected_entries else run.issued_result
    return issued if issued and issued.facts.day == run.day else None


def entry_times(rows: Sequence[Reading], issued_at: dt.datetime | None) -> list[dt.datetime]:
    """Corrections, and whatever an amendment adds, say nothing about the time of measurement."""
    times = sorted(row.entered_at for row in rows if not row.replaces_id)
    return [time for time in times if not issued_at or time < issued_at]


def time_of_use(run: Run, rows: Sequence[Reading], standards: Sequence[Equipment]) -> TimeOfUse:
    issued_at, kept = _first_issued_at(run), kept_result(run)
    times = entry_times(rows, issued_at) or [issued_at or timezone.now()]
    as_issued = (used.standard for used in kept.facts.standards) if kept else ()
    return TimeOfUse(
        first=times[0],
        last=times[-1],
        answers={int(pk): order for pk, order in run.order_of_use.items()},
        own_calibrations=list(_own_calibrations(standards, run.day)),
        first_issued_at=issued_at,
        as_issued={standard.id: standard for standard in as_issued if standard.id},
        takes_corrected_entries=run.takes_corrected_entries,
    )


def _first_issued_at(run: Run) -> dt.datetime | None:
    if not run.issued_result_id:
        return None
    return trail.events_of(run).filter(action="run.issued").values_list("time", flat=True).last()


def _own_calibrations(standards: Sequence[Equipment], day: dt.date) -> Iterator[OwnCalibration]:
    under_way = Q(record=None, state__in=[Run.State.OPEN, Run.State.SUBMITTED])
    runs = Run.objects.filter(
        Q(equipment__in=standards) | Q(equipment__part_of__in=standards),
        Q(sitting__day=day, record__isnull=False) | (under_way & ~Q(adjustment="")),
        sitting__day__lte=day,
    )
    for run in runs.select_related("sitting"):
        rows, issued_at = [row for row in rows_of(run) if row.run_id], _first_issued_at(run)
        times = entry_times(rows, issued_at) or [run.started_at]
        since, until = times[0], times[-1] if not run.adjustment else None
        if run.adjustment:
            as_left = entry_times([row for row in rows if row.set == "as_left"], issued_at)
            until = min(as_left, default=None)
            since = max((t for t in times if not until or t < until), default=run.started_at)
        yield OwnCalibration(
            run_id=run.pk,
            equipment_id=run.equipment_id,
            day=run.day,
            record_id=run.record_id,
            since=since,
            until=until,
        )
