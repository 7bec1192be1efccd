"""Whether a result still follows from its run."""

from collections.abc import Mapping

from budgets.models import Result, Run
from budgets.runs.inputs import Inputs
from labcal.audit import trail
from labcal.audit.heads import Head
from labcal.errors import Refusal

_CHANGED = {
    "procedure": "The procedure has been withdrawn.",
    "item": "The item's entry in the register has changed.",
    "setup": "The set-up of the run has changed.",
    "conditions": "The day, place or conditions of the sitting have changed.",
    "standards": "The standards, or what is known of them, have changed.",
    "readings": "A reading was added, changed or excluded.",
    "shared_readings": "A reading that the sitting shares was added, changed or excluded.",
    "deviations": "The deviations have changed.",
    "agreement": "The limits or the rule agreed with the customer have changed.",
    "history": "The item's earlier calibrations or checks have changed.",
}


def why_stale(result: Result) -> list[str]:
    """Sentences on what has changed since it was calculated; none if it is current."""
    run = Run.objects.select_related("equipment", "sitting__procedure").get(pk=result.run_id)
    inputs = Inputs(run)
    try:
        reasons = changed_inputs(result.input_hashes, inputs)
    except Refusal as refusal:
        return [refusal.message]
    reasons += [standing.problem for standing in inputs.standings.values() if standing.problem]
    for basis in result.bases.select_related("record", "equipment"):
        if (record := basis.record) and record.status != record.Status.ACCEPTED:
            tag = basis.equipment.asset_tag
            reasons.append(f"Certificate {record} of {tag} was {record.status}.")
    if run.result_id != result.pk:
        reasons.append("The run has been back to the bench or calculated again.")
    return list(dict.fromkeys(reasons))


def changed_since(head: Head, hashes: Mapping[str, str], run: Run) -> list[str]:
    """For inputs that were read after `head`. None of them can change without an audit event."""
    return [] if trail.head() == head else changed_inputs(hashes, Inputs(run))


def changed_inputs(hashes: Mapping[str, str], inputs: Inputs) -> list[str]:
    return [text for part, text in _CHANGED.items() if hashes.get(part) != inputs.hashes[part]]
