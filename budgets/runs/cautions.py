"""What the technician and the reviewer should know about a run's standards."""

from collections.abc import Iterator
from copy import copy
from dataclasses import fields

from budgets.runs.inputs import Inputs
from equipment.analysis.history import Standard

_NAMES = {
    "drift_basis": "declared drift",
    "discrete": "separate pieces",
    "tag": "asset tag",
}
_NOT_ENTRIES = ("members", "error_found", "interval_days")


def cautions_of(inputs: Inputs) -> list[str]:
    found = [caution for each in inputs.standings.values() for caution in each.cautions]
    if changed := entries_changed(inputs):
        advice = (
            "The amendment takes these corrections, so its figures may differ."
            if inputs.run.takes_corrected_entries
            else "The amendment keeps the entries of the time. If they were wrong, take the "
            "corrected entries in the run's set-up."
        )
        found.append(f"Changed since the certificate was issued: {'; '.join(changed)}. {advice}")
    return list(dict.fromkeys(found))


def entries_changed(inputs: Inputs) -> list[str]:
    """For an amendment: where today's entries differ from those behind the issued certificate."""
    if (issued := inputs.run.issued_result) is None:
        return []
    run = copy(inputs.run)
    run.takes_corrected_entries = True
    today = Inputs(run)
    today.uses, today.rows = inputs.uses, inputs.rows
    changed = [
        difference
        for used in issued.facts.standards
        if used.standard.id and (standing := today.standings.get(used.standard.id))
        for difference in _differences(used.standard, standing.standard)
    ]
    if today.agreement_sentence != issued.agreement:
        changed.append("the agreement with the customer")
    return list(dict.fromkeys(changed))


def _differences(then: Standard, now: Standard) -> Iterator[str]:
    for name in (field.name for field in fields(Standard) if field.name not in _NOT_ENTRIES):
        if getattr(then, name) != getattr(now, name):
            yield f"the {_NAMES.get(name, name.replace('_', ' '))} of {now.tag}"
    members = {member.id: member for member in now.members}
    if members.keys() != {member.id for member in then.members}:
        yield f"the members of {now.tag}"
    for member in then.members:
        yield from _differences(member, members.get(member.id, member))
