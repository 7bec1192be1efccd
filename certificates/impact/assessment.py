"""Listing what depended on a standard, and recomputing what used it directly."""

from decimal import Decimal

from django.db.models import QuerySet

from budgets.engine import ENGINE_VERSION
from budgets.methods import calculate
from budgets.methods.facts import Facts
from budgets.models import Result
from certificates.impact.shifts import (
    SHIFTS,
    Shift,
    require_part,
    shifts_between,
    uses,
    with_certificate,
)
from certificates.models import AffectedRecord, Certificate, Nonconformity
from certificates.models.nonconformity import Effect
from equipment.analysis.history import ErrorFound
from equipment.trace.impact import Impact, dependants_of, impact_of_record, impact_of_standard
from labcal.errors import Refusal
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue, latest_job
from labcal.models import Job, User
from labcal.service import writing


def levels_of_dependants(finding: Nonconformity) -> dict[int, int]:
    """Each dependent record's level, by its key: 1 if it used the standard itself."""
    impact = _impact(finding)
    unlinked = _users_without_link(finding)
    if not finding.since and not unlinked:
        return {each.record: each.level for each in impact.dependants}
    direct = unlinked + [
        each.record
        for each in impact.dependants
        if each.level == 1 and (not finding.since or each.calibrated_on >= finding.since)
    ]
    return dict.fromkeys(direct, 1) | {d.record: d.level + 1 for d in dependants_of(direct)}


def _impact(finding: Nonconformity) -> Impact:
    if finding.void_record:
        return impact_of_record(finding.void_record)
    return impact_of_standard(finding.standard, finding.found_on, shown_by=finding.evidence)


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


LISTED_AT_ONCE = 2000
RECOMPUTED_AT_ONCE = 25
BATCHES_IN_A_JOB = 20
_RECOMPUTED = ("effect", "rank", "new_verdict", "shifts", "remark")


def start_assessment(actor: User, finding: Nonconformity) -> Job:
    handler = "certificates.impact.assessment.assess_impact"
    return enqueue(actor, handler, finding, f"Impact of {finding}")


def assess_impact(job: Job) -> None:
    """Leaves the rest of a long list to another job, so that drafts get their turn between."""
    finding = Nonconformity.objects.get(pk=job.subject_id)
    _list_dependants(finding)
    direct = finding.affected.filter(level=1).count()
    for _ in range(BATCHES_IN_A_JOB):
        if not _recompute_batch(finding):
            return
        done = direct - _pending(finding).count()
        report_progress(job, 100 * done // max(direct, done, 1), f"recomputed {done} of {direct}")
    with writing():
        if latest_job(finding) == job:
            start_assessment(job.requested_by, finding)


def assess(finding: Nonconformity) -> None:
    """What the jobs do, but at once."""
    _list_dependants(finding)
    while _recompute_batch(finding):
        pass


def _pending(finding: Nonconformity) -> QuerySet[AffectedRecord]:
    return finding.affected.filter(rank=Effect.PENDING.rank)


def _recompute_batch(finding: Nonconformity) -> bool:
    """False once none is left, or if the finding was revised: the revision has its own job."""
    rows = list(_pending(finding)[:RECOMPUTED_AT_ONCE])
    _recompute(finding, rows)
    with writing():
        if not rows or not _is_unchanged(finding):
            return False
        AffectedRecord.objects.bulk_update(rows, _RECOMPUTED)
    return True


def _list_dependants(finding: Nonconformity) -> None:
    listed = set(finding.affected.values_list("record", flat=True))
    direct = Effect.PENDING if finding.error or finding.evidence_id else Effect.NOT_RECOMPUTED
    rows = []
    for record, level in levels_of_dependants(finding).items():
        if record not in listed:
            row = AffectedRecord(nonconformity=finding, record_id=record, level=level)
            _set_effect(row, direct if level == 1 else Effect.INDIRECT)
            rows.append(row)
    for start in range(0, len(rows), LISTED_AT_ONCE):
        with writing():
            if _is_unchanged(finding):
                batch = rows[start : start + LISTED_AT_ONCE]
                AffectedRecord.objects.bulk_create(batch, ignore_conflicts=True)


def _is_unchanged(finding: Nonconformity) -> bool:
    return Nonconformity.objects.filter(pk=finding.pk, revision=finding.revision).exists()


def _recompute(finding: Nonconformity, rows: list[AffectedRecord]) -> None:
    certificates = (
        Certificate.objects.filter(record__in=[row.record_id for row in rows])
        .listed()
        .select_related("result__run__sitting__procedure")
    )
    results = {certificate.record_id: certificate.result for certificate in certificates}
    for row in rows:
        try:
            _recompute_one(finding, row, results.get(row.record_id))
        except Refusal as refusal:
            _set_effect(row, Effect.NOT_RECOMPUTED)
            row.remark = refusal.message


def _recompute_one(finding: Nonconformity, row: AffectedRecord, result: Result | None) -> None:
    if result is None:
        raise Refusal("The readings of this calibration are not in LabCal.")
    outcome = calculate(result.run.procedure.method, _recalculated_facts(result.facts, finding))
    shifts = shifts_between(result.outcome, outcome)
    row.shifts = SHIFTS.dump_python(shifts, mode="json")
    row.new_verdict = outcome.verdict or ""
    _set_effect(row, _effect_of(shifts))
    if row.effect == Effect.UNMOVED:
        row.remark = "If the standard served for conditions, judge those in the run."
    if result.engine_version != ENGINE_VERSION:
        row.remark = "A newer version of the engine recomputed it, which may itself move a figure."


def _recalculated_facts(facts: Facts, finding: Nonconformity) -> Facts:
    evidence = finding.evidence
    standard = evidence.equipment if evidence else finding.standard
    if not uses(facts, standard.pk):
        raise Refusal(
            f"{standard.asset_tag} has no figures of its own in this run. For a piece on its "
            "set's certificate, record the error for the set and name the piece."
        )
    if evidence:
        shown = evidence.as_certificate()
        return with_certificate(facts, standard.pk, shown, finding.void_record_id)
    if finding.channel:
        require_part(facts, standard.pk, finding.channel)
    found = ErrorFound(error=Decimal(finding.error), channel=finding.channel)
    return facts.with_error_found(standard.pk, found)


def _effect_of(shifts: list[Shift]) -> Effect:
    if any(shift.changes_verdict for shift in shifts):
        return Effect.VERDICT_CHANGES
    if any(shift.beyond_U for shift in shifts):
        return Effect.BEYOND_U
    return Effect.WITHIN_U if any(shift.moves for shift in shifts) else Effect.UNMOVED


def _set_effect(row: AffectedRecord, effect: Effect) -> None:
    row.effect, row.rank = effect, effect.rank
