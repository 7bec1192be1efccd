"""Audit checks that a person asks for, and a worker carries out."""

from dataclasses import asdict

from django.utils import timezone

from labcal.audit import trail
from labcal.audit.heads import Head
from labcal.audit.verification import verify
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue
from labcal.models import AuditCheck, Job, User
from labcal.roles import Permission
from labcal.service import service, writing

MOST_FAULTS_KEPT = 200


@service(Permission.READ_AUDIT)
def request_check(actor: User, known_head: str = "") -> AuditCheck:
    known_head = str(Head.parse(known_head)) if known_head else ""
    check = AuditCheck(requested_by=actor, known_head=known_head)
    trail.create(actor, "audit_check.requested", check)
    enqueue(actor, f"{__name__}.run_check", check, str(check))
    return check


def run_check(job: Job) -> None:
    check = AuditCheck.objects.get(pk=job.subject_id)
    faults: list[str] = []

    def keep(fault: str) -> None:
        if len(faults) < MOST_FAULTS_KEPT:
            faults.append(fault)

    report_progress(job, 10, "reading every event, record and file")
    known = [("the head you gave", Head.parse(check.known_head))] if check.known_head else []
    tally = verify(keep, known)
    outcome = {"head": str(tally.head), "faults": faults, "finished_at": timezone.now()}
    with writing():
        check.refresh_from_db()
        if check.finished_at is None:
            trail.change(None, "audit_check.finished", check, asdict(tally) | outcome)
