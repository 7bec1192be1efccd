"""From a submitted run to a draft certificate in review, and back to the bench."""

from collections.abc import Callable

from django.conf import settings
from django.dispatch import Signal

from budgets.models import Result, Run
from budgets.runs.results import compute_result
from budgets.runs.workflow import return_run
from certificates.models import Certificate
from certificates.models.certificate import UNDER_WAY, Status
from certificates.review.snapshots import draft_snapshot
from certificates.snapshot.model import Snapshot
from labcal.audit import trail
from labcal.errors import Conflict
from labcal.files import read_file, store_file
from labcal.hashing import digest
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue, latest_job
from labcal.models import Job, User
from labcal.roles import Permission
from labcal.service import required_text, service, writing

Progress = Callable[[int, str], None]

# Sent with `actor` and `run` before a submitted run is calculated, inside a transaction.
drafting = Signal()


def prepare_draft(job: Job) -> None:
    """The job for a submitted run. One that has since left review needs nothing."""
    run = Run.objects.get(pk=job.subject_id)
    try:
        _prepare(job.requested_by, run, lambda percent, step: report_progress(job, percent, step))
    except Conflict:
        if not _is_overtaken(run, job):
            raise


def put_in_review(actor: User, run: Run) -> Certificate:
    """What the job does, but at once. The draft PDF is rendered when it is asked for."""
    certificate = _open_draft(actor, run)
    result = compute_result(actor, run)
    return _present(actor, certificate, result, draft_snapshot(certificate, result), None)


@service(Permission.APPROVE)
def prepare_again(actor: User, certificate: Certificate) -> Job:
    """Bring a draft up to date with what has changed since it was prepared."""
    run = _submitted_run(certificate)
    if (job := latest_job(run)) and job.state == Job.State.QUEUED:
        return job
    title = f"Draft certificate for run {run.pk}"
    return enqueue(actor, settings.SUBMITTED_RUN_HANDLER, run, title)


@service(Permission.APPROVE)
def return_draft(actor: User, certificate: Certificate, comment: str) -> Certificate:
    comment = required_text(comment, "comment")
    return_run(actor, _submitted_run(certificate), comment)
    returned = {"status": Status.RETURNED}
    return trail.change(actor, "certificate.returned", certificate, returned, reason=comment)


def draft_pdf(certificate: Certificate) -> bytes:
    if certificate.draft_pdf:
        return read_file(certificate.draft_pdf)
    if not certificate.snapshot:
        raise Conflict(f"{certificate} has not been prepared yet.")
    return _rendered(Snapshot.from_json(certificate.snapshot))


def _prepare(actor: User, run: Run, progress: Progress) -> None:
    certificate = _open_draft(actor, run)
    progress(10, "computing the budgets and checking them by Monte Carlo")
    result = compute_result(actor, run)
    snapshot = draft_snapshot(certificate, result)
    if certificate.draft_pdf_id and _shows(certificate, result, snapshot):
        return
    progress(55, "rendering the draft PDF")
    # Rendered first, so that nobody can approve what then fails to render.
    _present(actor, certificate, result, snapshot, _rendered(snapshot))


def _open_draft(actor: User, run: Run) -> Certificate:
    with writing():
        _require_submitted(run)
        drafting.send(Run, actor=actor, run=run)
        certificate = run.certificates.filter(status__in=UNDER_WAY).first()
        if certificate is None:
            return trail.create(actor, "certificate.drafted", new_draft(run))
        if certificate.status == Status.RETURNED:
            trail.change(actor, "certificate.drafted", certificate, {"status": Status.DRAFT})
        return certificate


def new_draft(run: Run) -> Certificate:
    item = run.equipment
    return Certificate(run=run, equipment=item, customer=item.owner, calibrated_on=run.day)


def _present(
    actor: User, certificate: Certificate, result: Result, snapshot: Snapshot, pdf: bytes | None
) -> Certificate:
    with writing():
        run = _submitted_run(certificate)
        if run.result_id != result.pk:
            raise Conflict(f"{run} changed while its draft was being prepared.")
        if _shows(certificate, result, snapshot) and (certificate.draft_pdf_id or not pdf):
            return certificate
        changes = {
            "status": Status.IN_REVIEW,
            "result": result,
            "snapshot": snapshot.to_json(),
            "customer": run.equipment.owner,
            "calibrated_on": run.day,
            "verdict": result.verdict,
            "draft_pdf": store_file(actor, f"{certificate}.pdf", pdf) if pdf else None,
        }
        return trail.change(actor, "certificate.prepared", certificate, changes)


def _shows(certificate: Certificate, result: Result, snapshot: Snapshot) -> bool:
    return (
        certificate.status == Status.IN_REVIEW
        and certificate.result_id == result.pk
        and digest(certificate.snapshot) == digest(snapshot.to_json())
    )


def _rendered(snapshot: Snapshot) -> bytes:
    from certificates.document.rendering import render_draft

    return render_draft(snapshot)


def _is_overtaken(run: Run, job: Job) -> bool:
    run.refresh_from_db()
    return run.state != Run.State.SUBMITTED or latest_job(run) != job


def _submitted_run(certificate: Certificate) -> Run:
    certificate.refresh_from_db()
    if certificate.status not in UNDER_WAY:
        raise Conflict(f"{certificate} is {certificate.status}, so it is no longer in review.")
    _require_submitted(certificate.run)
    return certificate.run


def _require_submitted(run: Run) -> None:
    run.refresh_from_db()
    if run.state != Run.State.SUBMITTED:
        raise Conflict(f"{run} is not waiting for review: it is {run.get_state_display().lower()}.")
