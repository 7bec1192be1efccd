"""What the technician and the reviewer should know about a run's standards."""

from collections.abc import Iterator
from copy import copy
from dataclasses import fields

from django.db.models import Q

from budgets.runs.inputs import Inputs
from equipment.analysis.history import Standard
from equipment.history.validity import Standing
from equipment.models import CalibrationRecord, Equipment, Event

_NAMES = {
    "drift_basis": "declared drift",
    "discrete": "separate pieces",
    "tag": "asset tag",
}
_NOT_ENTRIES = ("members", "error_found", "interval_days")


def cautions_of(inputs: Inputs) -> list[str]:
    found = [caution for each in inputs.standings.values() for caution in each.cautions]
    if changed := entries_changed(inputs):
        since = "certificate was issued" if inputs.run.issued_result_id else "readings were entered"
        advice = (
            "The run takes them as corrections, so its figures may differ."
            if inputs.run.takes_corrected_entries
            else "The run keeps the entries of the time. If they were wrong, take the corrected "
            "entries in its set-up."
        )
        found.append(f"Changed since the {since}: {'; '.join(changed)}. {advice}")
    return list(dict.fromkeys(found))


def changed_on_the_day(inputs: Inputs) -> list[Standing]:
    """The gear, chosen or not, for which it matters when in the day it was used."""
    day = inputs.run.day
    events = Event.objects.filter(day=day).values("equipment")
    records = CalibrationRecord.objects.filter(calibrated_on=day).values("equipment")
    touched = Equipment.objects.filter(Q(pk__in=events) | Q(pk__in=records))
    gear = touched.exclude(use=Equipment.Use.ITEM).exclude(pk=inputs.run.equipment_id)
    sets = Equipment.objects.filter(pk__in=gear.values("part_of"))
    others = [each for each in dict.fromkeys([*gear, *sets]) if each.pk not in inputs.standings]
    standings = [*inputs.standings.values(), *(inputs.standings_of(others) if others else ())]
    return [standing for standing in standings if standing.same_day]


def entries_changed(inputs: Inputs) -> list[str]:
    """Where today's entries differ from those that the run keeps, or would keep."""
    has_sets = any(each.standard.members for each in inputs.standings.values())
    if not (inputs.run.issued_result_id or has_sets):
        return []
    then, today = (_taking(inputs, corrected=corrected) for corrected in (False, True))
    changed = [
        difference
        for pk, standing in then.standings.items()
        for difference in _differences(standing.standard, today.standings[pk].standard)
    ]
    if today.item.ranges != then.item.ranges:
        changed.append(f"the item's ranges, which were those of {then.item.model_revision}")
    if today.agreement_sentence != then.agreement_sentence:
        changed.append("the agreement with the customer")
    return list(dict.fromkeys(changed))


def _taking(inputs: Inputs, *, corrected: bool) -> Inputs:
    if inputs.run.takes_corrected_entries == corrected:
        return inputs
    run = copy(inputs.run)
    run.takes_corrected_entries = corrected
    other = Inputs(run)
    other.uses, other.rows = inputs.uses, inputs.rows
    return other


def _differences(then: Standard, now: Standard) -> Iterator[str]:
    for name in (field.name for field in fields(Standard) if field.name not in _NOT_ENTRIES):
        if getattr(then, name) != getattr(now, name):
            yield f"the {_NAMES.get(name, name.replace('_', ' '))} of {now.tag}"
    members = {member.id: member for member in now.members}
    if members.keys() != {member.id for member in then.members}:
        yield f"the members of {now.tag}"
    for member in then.members:
        yield from _differences(member, members.get(member.id, member))
