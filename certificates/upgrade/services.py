"""Upgrade checks that a person asks for, and a worker carries out."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils import timezone

from certificates.models import Certificate, Suspect, UpgradeCheck
from certificates.models.certificate import Status
from certificates.upgrade.examination import Examination, Failures
from certificates.upgrade.pasted_tables import entered_in_release_1, what_to_compare
from labcal.audit import trail
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue, latest_job
from labcal.models import Job, User
from labcal.roles import Permission
from labcal.service import service, writing

_AT_ONCE = 200


@service(Permission.READ_AUDIT)
def request_upgrade_check(actor: User) -> UpgradeCheck:
    """One that is still under way is given again."""
    last = UpgradeCheck.objects.filter(finished_at=None).first()
    if last and (job := latest_job(last)) and job.is_pending:
        return last
    check = trail.create(actor, "upgrade_check.requested", UpgradeCheck(requested_by=actor))
    enqueue(actor, f"{__name__}.run_upgrade_check", check, str(check))
    return check


def finished_checks() -> QuerySet[UpgradeCheck]:
    return UpgradeCheck.objects.exclude(finished_at=None)


def current_suspects() -> QuerySet[Suspect]:
    """Those of the newest check that has finished."""
    suspects = Suspect.objects.filter(upgrade_check=finished_checks().values("pk")[:1])
    return suspects.select_related("record__equipment", "record__customer")


def run_upgrade_check(job: Job) -> None:
    check = UpgradeCheck.objects.get(pk=job.subject_id)
    # Release 1 did not store what it knew of the chain.
    valid = Certificate.objects.filter(status=Status.ISSUED)
    earlier = valid.exclude(snapshot__has_key="traceability")
    keys = list(earlier.order_by("pk").values_list("pk", flat=True))
    suspects = [*_among_issued(job, keys), *_among_outside()]
    # An interrupted attempt may have left rows. None shows until the check has finished.
    with writing():
        check.refresh_from_db()
        if check.finished_at:
            return
        check.suspects.all().delete()
    for start in range(0, len(suspects), _AT_ONCE):
        with writing():
            rows = suspects[start : start + _AT_ONCE]
            Suspect.objects.bulk_create(
                Suspect(upgrade_check=check, record_id=record, kind=kind, reason=reason)
                for record, kind, reason in rows
            )
    counts = {"examined": len(keys), "suspect_count": len({record for record, *_ in suspects})}
    with writing():
        trail.change(
            None, "upgrade_check.finished", check, counts | {"finished_at": timezone.now()}
        )
        Suspect.objects.filter(upgrade_check__lt=check.pk).delete()


def _among_issued(job: Job, keys: list[int]) -> Iterator[tuple[int, str, str]]:
    failures = Failures()
    certificates = Certificate.objects.listed().select_related(
        "record", "result__run__equipment", "result__run__sitting__procedure"
    )
    for start in range(0, len(keys), _AT_ONCE):
        report_progress(job, 100 * start // len(keys), f"{start} of {len(keys)} certificates")
        for each in certificates.filter(pk__in=keys[start : start + _AT_ONCE]).order_by("pk"):
            if each.result and each.record_id:
                for kind, reason in Examination(each, each.result, failures).reasons():
                    yield each.record_id, kind, reason


def _among_outside() -> Iterator[tuple[int, str, str]]:
    for record in entered_in_release_1().order_by("pk").iterator():
        for reason in what_to_compare(record):
            yield record.pk, Suspect.Kind.PASTED_TABLE, reason
