"""Records as the plain facts that a calculation takes."""

from collections.abc import Iterable

from django.db.models import Q

from budgets.methods import facts
from budgets.methods.outcome import Kept, Outcome
from budgets.models import Reading, Run
from equipment.analysis.specification import Tolerance
from equipment.models import CalibrationRecord, Equipment

Purpose = CalibrationRecord.Purpose


def item_of(equipment: Equipment) -> facts.Item:
    model = equipment.instrument_model if equipment.model_ranges else None
    of_model = equipment.all_ranges == equipment.model_ranges
    return facts.Item(
        unit=equipment.unit,
        minimum=equipment.range_min,
        maximum=equipment.range_max,
        resolution=equipment.resolution,
        tolerance=Tolerance.of(equipment),
        channels=tuple(equipment.channels),
        properties=tuple(facts.Property(*figure) for figure in equipment.figures),
        ranges=equipment.all_ranges if equipment.ranges or model else (),
        model_revision=f"{model}, revision {model.revision}" if of_model and model else "",
    )


def readings_of(rows: Iterable[Reading]) -> tuple[facts.Reading, ...]:
    return tuple(
        facts.Reading(r.test, r.point, r.series, r.index, r.value, r.channel, r.cell.set)
        for r in rows
        if r.index is not None
    )


def summaries_of(rows: Iterable[Reading]) -> tuple[facts.Summary, ...]:
    return tuple(
        facts.Summary(r.test, r.point, r.series, r.value, r.s, r.n, r.channel, r.cell.set)
        for r in rows
        if r.n is not None
    )


def kept_figures(outcome: Outcome) -> dict[str, object]:
    """What a calibration record keeps for the item's next run."""
    return {kept.name: {"value": kept.value, "unit": kept.unit} for kept in outcome.kept}


def history_before(run: Run) -> tuple[facts.Earlier, ...]:
    """The item's last calibration and the checks since, oldest first."""
    # An amendment must not look back on its own original, nor on later work of that day.
    not_earlier = Run.objects.filter(
        equipment=run.equipment_id, pk__gte=run.pk, sitting__day=run.day, record__isnull=False
    )
    records = CalibrationRecord.objects.filter(
        equipment=run.equipment_id,
        status=CalibrationRecord.Status.ACCEPTED,
        calibrated_on__lte=run.day,
    ).exclude(Q(pk__in=not_earlier.values("record")) | Q(pk=run.record_id))
    earlier = []
    for day, purpose, figures in records.values_list("calibrated_on", "purpose", "figures"):
        kept = tuple(Kept(name, **figure) for name, figure in sorted(figures.items()))
        if purpose == Purpose.CALIBRATION:
            earlier.append(facts.Earlier(day, "calibration", kept))
            break
        if kept:
            earlier.append(facts.Earlier(day, "check", kept))
    return tuple(reversed(earlier))
