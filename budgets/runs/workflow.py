"""A run's way from the bench to its certificate, and back."""

from collections.abc import Sequence

from django.conf import settings
from django.utils import timezone

from budgets.models import Deviation, Result, Run
from budgets.procedures.evidence import require_authorised
from budgets.runs.guards import note_contributor, require_state, work_on
from budgets.runs.inputs import Inputs
from budgets.runs.results import changed_since, why_stale
from budgets.runs.submission_checks import check_submission
from equipment.models import CalibrationRecord
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.jobs.services import enqueue
from labcal.lab.clock import lab_today
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, required_text, service, writing

State = Run.State
_AT_THE_BENCH = {"state": State.OPEN, "result": None, "submitted_by": None, "submitted_at": None}
_OWN_INPUTS = {
    "setup": "the set-up, with its points and remarks",
    "conditions": "the day, place or conditions",
    "deviations": "the deviations",
}


def submit_run(actor: User, run: Run) -> Run:
    """Hand the run to the worker and on to review. One with stale results can be sent again."""
    require(actor, Permission.CALIBRATE)
    head = trail.head()
    _require_submittable(run)
    # An amendment keeps its technician's name, and may be submitted by a successor.
    require_authorised(actor, run.procedure, lab_today() if run.issued_result_id else run.day)
    inputs = Inputs(run)
    judged = inputs.hashes
    check_submission(inputs).refuse_if_any()
    with writing():
        _require_submittable(run)
        if changes := changed_since(head, judged, run):
            raise Conflict(" ".join([*changes, "Look it over and submit it again."]))
        note_contributor(actor, run.sitting)
        submission = {"submitted_by": actor, "submitted_at": timezone.now(), "result": None}
        trail.change(actor, "run.submitted", run, {"state": State.SUBMITTED, **submission})
        enqueue(actor, settings.SUBMITTED_RUN_HANDLER, run, f"Results and draft of run {run.pk}")
    return run


def _require_submittable(run: Run) -> None:
    run.refresh_from_db()
    if not (run.state == State.SUBMITTED and run.result and why_stale(run.result)):
        require_state(run, State.OPEN)


@service(Permission.CALIBRATE)
def recall_run(actor: User, run: Run) -> Run:
    """Take a submitted run back to the bench. Its draft lapses."""
    require_state(run, State.SUBMITTED)
    return trail.change(actor, "run.recalled", run, _AT_THE_BENCH)


@service(Permission.CALIBRATE)
def cancel_run(actor: User, run: Run, reason: str) -> Run:
    """End a run without results. Cancelling an amendment leaves the original as it was issued."""
    require_state(run, State.OPEN)
    reason = required_text(reason)
    if run.issued_result:
        _require_as_issued(Inputs(run), run.issued_result)
        restored = {"state": State.ISSUED, "result": run.issued_result, "comment": ""}
        return trail.change(actor, "run.amendment_cancelled", run, restored, reason=reason)
    ended = {"state": State.CANCELLED, "comment": reason}
    return trail.change(actor, "run.cancelled", run, ended, reason=reason)


def _require_as_issued(inputs: Inputs, issued: Result) -> None:
    """A closed run is the record behind its certificate, so the two must say the same."""
    then, now = issued.facts, inputs.facts
    differing = [
        name
        for part, name in _OWN_INPUTS.items()
        if issued.input_hashes[part] != inputs.hashes[part]
    ]
    if then.choices != now.choices:
        differing.append("the choice of standards")
    if {*then.readings, *then.summaries} != {*now.readings, *now.summaries}:
        differing.append("the readings")
    if differing:
        raise Conflict(
            f"These are no longer as on the issued certificate: {'; '.join(differing)}. "
            "Put them back, or finish the amendment."
        )


@service(Permission.APPROVE)
def return_run(actor: User, run: Run, comment: str) -> Run:
    require_state(run, State.SUBMITTED)
    comment = required_text(comment, "comment")
    changes = {**_AT_THE_BENCH, "comment": comment}
    return trail.change(actor, "run.returned", run, changes, reason=comment)


@service(Permission.APPROVE)
def mark_issued(actor: User, run: Run, record: CalibrationRecord) -> Run:
    """Close the run, now that its current result is on a certificate and in this record."""
    require_state(run, State.SUBMITTED)
    if run.result is None:
        raise Conflict(f"{run} has no results yet.")
    changes = {"state": State.ISSUED, "issued_result": run.result, "record": record, "comment": ""}
    return trail.change(actor, "run.issued", run, changes)


@service(Permission.APPROVE)
def reopen_for_amendment(actor: User, run: Run, reason: str) -> Run:
    require_state(run, State.ISSUED)
    reason = required_text(reason)
    changes = {**_AT_THE_BENCH, "comment": reason, "takes_corrected_entries": False}
    return trail.change(actor, "run.reopened", run, changes, reason=reason)


@service(Permission.CALIBRATE)
def record_deviation(
    actor: User, run: Run, text: str, breaches: Sequence[str] = ()
) -> list[Deviation]:
    """Justify the breaches with these keys; without any, describe some other deviation."""
    work_on(actor, run)
    if not (text := " ".join(text.split())):
        raise Refusal("Say what was done differently, and why the results hold.", field="text")
    found = {breach.key: breach for breach in check_submission(Inputs(run)).breaches}
    for key in breaches:
        if key not in found:
            raise Conflict("The run has no such breach, or no longer.", field="breaches")
        if not found[key].waivable:
            raise Refusal(f"{found[key].message} No deviation can cover that.", field="breaches")
    covered = [
        Deviation(breach=each.message, breach_key=each.key, breach_values=each.values)
        for each in (found[key] for key in dict.fromkeys(breaches))
    ]
    deviations = covered or [Deviation()]
    for deviation in deviations:
        deviation.run, deviation.text, deviation.recorded_by = run, text, actor
    return [trail.create(actor, "deviation.recorded", deviation) for deviation in deviations]


@service(Permission.CALIBRATE)
def withdraw_deviation(actor: User, deviation: Deviation) -> None:
    work_on(actor, deviation.run)
    if Deviation.objects.filter(pk=deviation.pk).exists():
        trail.remove(actor, "deviation.withdrawn", deviation)
