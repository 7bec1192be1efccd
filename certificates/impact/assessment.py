"""Listing what depended on a standard, and recomputing it level by level."""

from django.db.models import QuerySet

from budgets.engine import ENGINE_VERSION
from budgets.methods import calculate
from budgets.models import Run
from certificates.impact.recalculation import Recalculation, result_behind, suspects_of
from certificates.impact.shifts import SHIFTS, Shift, as_assessed, shifts_between, uses
from certificates.models import AffectedRecord, Certificate, Nonconformity
from certificates.models.nonconformity import Effect
from certificates.review.findings import points_kept, points_not_recomputed
from equipment.history.events import newest_record
from equipment.history.status import quarantine
from equipment.models import CalibrationRecord, Equipment, TraceLink
from equipment.trace.impact import dependants_of
from labcal.errors import Refusal
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue, latest_job
from labcal.models import Job, User
from labcal.service import writing


def levels_of_dependants(finding: Nonconformity) -> dict[int, int]:
    """Each dependent record's level, by its key: 1 if it used the standard itself.

    Amendments that carry the finding are sound, and so is what rests on them.
    """
    sound = list(finding.carried.values_list("record", flat=True))
    suspects = [record.pk for record in suspects_of(finding)]
    dependants = dependants_of(suspects, by_use_only=not finding.void_record, sound=sound)
    unlinked = _users_without_link(finding)
    if not finding.since and not unlinked:
        return {each.record: each.level for each in dependants}
    direct = unlinked + [
        each.record
        for each in dependants
        if each.level == 1 and (not finding.since or each.calibrated_on >= finding.since)
    ]
    further = dependants_of(direct, sound=sound)
    return dict.fromkeys(direct, 1) | {each.record: each.level + 1 for each in further}


def has_dependants(finding: Nonconformity) -> bool:
    """Whether a certificate rests on the standard, or a run that is not certified yet."""
    suspects = suspects_of(finding)
    if TraceLink.objects.filter(standard_record__in=suspects, is_evidence=False).exists():
        return True
    standard = finding.standard
    return bool(suspects) and (
        Run.objects.filter(
            state__in=(Run.State.OPEN, Run.State.SUBMITTED),
            sitting__uses__equipment__in=[standard.pk, standard.part_of_id or standard.pk],
            sitting__day__range=(min(r.calibrated_on for r in suspects), finding.found_on),
        ).exists()
    )


def _users_without_link(finding: Nonconformity) -> list[int]:
    """A bath has no certificate for the trace graph to link to, but results name it."""
    if finding.void_record:
        return []
    users = Certificate.objects.filter(
        result__bases__equipment=finding.standard,
        result__bases__record=None,
        record__isnull=False,
        calibrated_on__lte=finding.found_on,
    )
    if finding.since:
        users = users.filter(calibrated_on__gte=finding.since)
    return list(users.order_by("pk").values_list("record", flat=True))


LISTED_AT_ONCE = 500
RECOMPUTED_AT_ONCE = 25
BATCHES_IN_A_JOB = 20
_RECOMPUTED = ("effect", "rank", "new_verdict", "shifts", "remark")
_UNKNOWN = (Effect.NOT_RECOMPUTED, Effect.INDIRECT)


def start_assessment(actor: User, finding: Nonconformity) -> Job:
    handler = "certificates.impact.assessment.assess_impact"
    return enqueue(actor, handler, finding, f"Impact of {finding}")


def assess_impact(job: Job) -> None:
    """Leaves the rest of a long list to another job, so that drafts get their turn between."""
    finding = Nonconformity.objects.get(pk=job.subject_id)
    _list_dependants(finding)
    listed, recalculation = finding.affected.count(), Recalculation([finding], strict=True)
    for _ in range(BATCHES_IN_A_JOB):
        if not _recompute_batch(job.requested_by, finding, recalculation):
            return
        done = listed - _pending(finding).count()
        report_progress(job, 100 * done // max(listed, done, 1), f"recomputed {done} of {listed}")
    with writing():
        if latest_job(finding) == job:
            start_assessment(job.requested_by, finding)


def assess(finding: Nonconformity) -> None:
    """What the jobs do, but at once."""
    _list_dependants(finding)
    recalculation = Recalculation([finding], strict=True)
    while _recompute_batch(finding.opened_by, finding, recalculation):
        pass


def _pending(finding: Nonconformity) -> QuerySet[AffectedRecord]:
    return finding.affected.filter(rank=Effect.PENDING.rank).order_by("id")


def _recompute_batch(actor: User, finding: Nonconformity, recalculation: Recalculation) -> bool:
    """The next rows of the nearest level that has any.

    False once none is left, or if the finding was revised: the revision has its own job.
    """
    rows = list(_pending(finding)[:RECOMPUTED_AT_ONCE])
    rows = [row for row in rows if row.level == rows[0].level]
    for row in rows:
        _recompute(finding, row, recalculation)
    with writing():
        if not rows or not _is_unchanged(finding):
            return False
        AffectedRecord.objects.bulk_update(rows, _RECOMPUTED)
        for row in rows:
            _quarantine_if_failed(actor, finding, row)
    return True


def _list_dependants(finding: Nonconformity) -> None:
    listed = set(finding.affected.values_list("record", flat=True))
    rows = []
    # In this order, which their keys keep, a working standard comes before what used it.
    for record, level in levels_of_dependants(finding).items():
        if record not in listed:
            row = AffectedRecord(nonconformity=finding, record_id=record, level=level)
            unknown = Effect.NOT_RECOMPUTED if level == 1 else Effect.INDIRECT
            _set_effect(row, Effect.PENDING if finding.has_figures else unknown)
            rows.append(row)
    for start in range(0, len(rows), LISTED_AT_ONCE):
        with writing():
            if _is_unchanged(finding):
                batch = rows[start : start + LISTED_AT_ONCE]
                AffectedRecord.objects.bulk_create(batch, ignore_conflicts=True)


def _is_unchanged(finding: Nonconformity) -> bool:
    return Nonconformity.objects.filter(pk=finding.pk, revision=finding.revision).exists()


def _recompute(finding: Nonconformity, row: AffectedRecord, recalculation: Recalculation) -> None:
    try:
        _compare(finding, row, recalculation)
    except Refusal as refusal:
        _set_effect(row, Effect.NOT_RECOMPUTED if row.level == 1 else Effect.INDIRECT)
        row.remark = refusal.message


def _compare(finding: Nonconformity, row: AffectedRecord, recalculation: Recalculation) -> None:
    if (result := result_behind(row.record_id)) is None:
        raise Refusal("The readings of this calibration are not in LabCal.")
    standard = finding.evidence.equipment if finding.evidence else finding.standard
    if row.level == 1 and not uses(result.facts, standard.pk):
        raise Refusal(
            f"{standard.asset_tag} has no figures of its own in this run. For a piece on its "
            "set's certificate, record the error for the set and name the piece."
        )
    facts = recalculation.facts_for(result.facts)
    recalculation.require_corrected(result)
    rests_on = list(result.bases.exclude(record=None).values_list("record", flat=True))
    if finding.affected.filter(record__in=rests_on, effect__in=_UNKNOWN).exists():
        raise Refusal("It rests on a certificate that could not be recomputed.")
    outcome = calculate(result.run.procedure.method, as_assessed(facts, standard.pk))
    shifts = shifts_between(result.outcome, outcome)
    row.shifts = SHIFTS.dump_python(shifts, mode="json")
    row.new_verdict = outcome.verdict or ""
    _set_effect(row, _effect_of(shifts))
    if row.effect == Effect.UNMOVED and row.level == 1:
        row.remark = "If the standard served for conditions, judge those in the run."
    if result.engine_version != ENGINE_VERSION:
        row.remark = "A newer version of the engine recomputed it, which may itself move a figure."
    gaps = points_not_recomputed(finding, outcome).items()
    unknown = [f"Not recomputed: {'; '.join(names)}. {why}" for why, names in gaps if why]
    if unknown:
        _set_effect(row, Effect.NOT_RECOMPUTED)
        if not any(s.changes_verdict and s.recomputed_verdict == row.new_verdict for s in shifts):
            row.new_verdict = ""
    row.remark = " ".join(filter(None, (*unknown, points_kept(finding, outcome), row.remark)))


def _quarantine_if_failed(actor: User, finding: Nonconformity, row: AffectedRecord) -> None:
    """A standard of the lab's own, unless it has been calibrated again since."""
    if row.new_verdict not in CalibrationRecord.FAILING:
        return
    record, item = row.record, row.record.equipment
    if item.use != Equipment.Use.ITEM and not record.is_unfit and newest_record(item) == record:
        quarantine(actor, item, f"Certificate {record} fails once recomputed for NC-{finding.pk}.")


def _effect_of(shifts: list[Shift]) -> Effect:
    if any(shift.changes_verdict for shift in shifts):
        return Effect.VERDICT_CHANGES
    if any(shift.beyond_U for shift in shifts):
        return Effect.BEYOND_U
    return Effect.WITHIN_U if any(shift.moves for shift in shifts) else Effect.UNMOVED


def _set_effect(row: AffectedRecord, effect: Effect) -> None:
    row.effect, row.rank = effect, effect.rank
