"""What each role has to attend to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils import timezone

from budgets.models import Procedure, Run
from certificates.impact.services import unassessed_failures
from certificates.models import Certificate, Nonconformity
from dashboard import panels
from equipment.history.due import due_soon, expiring_standards, overdue
from equipment.models import CalibrationRecord, Customer, Equipment, Schedule
from equipment.models.schedule import DUE_SOON, due_state
from labcal.models import Job, User
from labcal.roles import Permission, Role


@dataclass(frozen=True)
class PanelLine:
    name: str
    url: str
    detail: str = ""
    day: date | None = None
    status: str = ""
    status_label: str = ""


def of_schedule(schedule: Schedule) -> PanelLine:
    item = schedule.equipment
    return PanelLine(
        str(item), item.get_absolute_url(), schedule.name, schedule.due_on, schedule.state
    )


def of_expiring(standard: Equipment) -> PanelLine:
    day = standard.expires_on
    expired = due_state(day, timezone.localdate()) == "overdue"
    status, label = ("expired", "Expired") if expired else ("due_soon", "Expires soon")
    return PanelLine(
        str(standard), standard.get_absolute_url(), standard.location, day, status, label
    )


def of_item(item: Equipment) -> PanelLine:
    detail = ", ".join(filter(None, [f"{item.maker} {item.model}".strip(), item.serial]))
    return PanelLine(
        str(item), item.get_absolute_url(), detail, None, item.status, item.get_status_display()
    )


def of_run(run: Run) -> PanelLine:
    status = "returned" if run.comment else "open"
    return PanelLine(str(run), run.get_absolute_url(), str(run.equipment), run.day, status)


def of_certificate(certificate: Certificate) -> PanelLine:
    state = certificate.state
    item, day = str(certificate.equipment), certificate.calibrated_on
    return PanelLine(
        str(certificate), certificate.get_absolute_url(), item, day, state, state.label
    )


def of_record(record: CalibrationRecord) -> PanelLine:
    item, label = str(record.equipment), record.get_status_display()
    return PanelLine(
        str(record), record.get_absolute_url(), item, record.calibrated_on, record.status, label
    )


def of_customer(customer: Customer) -> PanelLine:
    return PanelLine(str(customer), customer.get_absolute_url(), customer.contact)


def of_procedure(procedure: Procedure) -> PanelLine:
    day = procedure.review_due
    status = due_state(day, timezone.localdate())
    return PanelLine(
        procedure.reference, procedure.get_absolute_url(), procedure.title, day, status
    )


def of_nonconformity(finding: Nonconformity) -> PanelLine:
    standard = str(finding.standard)
    return PanelLine(str(finding), finding.get_absolute_url(), standard, finding.found_on, "open")


def of_failed_job(job: Job) -> PanelLine:
    day = timezone.localdate(job.requested_at)
    return PanelLine(job.title, reverse("system-status"), job.error[:200], day, "failed")


M = TypeVar("M", bound=Model)

SHOWN = 6
# Counting stops here, so that the dashboard is as quick in a large lab as in a small one.
MOST_COUNTED = 1000


@dataclass(frozen=True)
class Panel:
    key: str
    title: str
    url: str
    count: int
    entries: list[PanelLine]

    @property
    def count_text(self) -> str:
        return f"{self.count - 1}+" if self.count == MOST_COUNTED else str(self.count)


def panel(
    key: str, title: str, url: str, records: QuerySet[M], entry_of: Callable[[M], PanelLine]
) -> Panel:
    shown = [entry_of(record) for record in records[:SHOWN]]
    count = records.order_by()[:MOST_COUNTED].count()
    return Panel(key, title, url, count, shown)


def panels_for(user: User) -> list[Panel]:
    panels: list[Panel] = []
    if user.can(Permission.ADMINISTER):
        panels.append(_failed_jobs())
    if user.can(Permission.APPROVE):
        panels += [_waiting_for_review(), *_decisions()]
    if user.can(Permission.CALIBRATE):
        panels.append(_open_runs(user))
    if not user.can(Permission.APPROVE):
        panels.append(_waiting_for_review())
    if Role.AUDITOR in user.roles:
        panels.append(_newest_certificates())
    if user.can(Permission.APPROVE) or Role.AUDITOR in user.roles:
        panels.append(_nonconformities())
        if (unassessed := _unassessed_failures()).count:
            panels.append(unassessed)
    return [*panels, *_due_dates()]


def _open_runs(user: User) -> Panel:
    runs = Run.objects.filter(state=Run.State.OPEN, sitting__contributors__user=user)
    url = f"{reverse('run-list')}?state=open"
    runs = runs.select_related("equipment", "sitting")
    return panel("my_open_runs", "My open runs", url, runs, panels.of_run)


def _waiting_for_review() -> Panel:
    drafts = Certificate.objects.awaiting_review().select_related("equipment", "run").order_by("id")
    url = reverse("review-queue")
    return panel("waiting_for_review", "Waiting for review", url, drafts, panels.of_certificate)


def _decisions() -> Iterator[Panel]:
    pending = CalibrationRecord.objects.filter(status=CalibrationRecord.Status.PENDING)
    yield panel(
        "certificates_to_accept",
        "Outside certificates to accept",
        f"{reverse('record-list')}?status=pending",
        pending.select_related("equipment"),
        panels.of_record,
    )
    due = Procedure.objects.approved().filter(review_due__lte=timezone.localdate() + DUE_SOON)
    yield panel(
        "procedures_to_review",
        "Procedures due for review",
        reverse("procedure-list"),
        due.order_by("review_due"),
        panels.of_procedure,
    )


def _nonconformities() -> Panel:
    findings = Nonconformity.objects.filter(status=Nonconformity.Status.OPEN)
    url = f"{reverse('nonconformity-list')}?status=open"
    findings = findings.select_related("standard")
    return panel("nonconformities", "Open nonconformities", url, findings, panels.of_nonconformity)


def _unassessed_failures() -> Panel:
    """Only an earlier release leaves any."""
    failures = unassessed_failures().select_related("equipment")
    title, url = "Found out of tolerance, not assessed", reverse("nonconformity-list")
    return panel("unassessed_failures", title, url, failures, panels.of_record)


def _newest_certificates() -> Panel:
    since = timezone.now() - DUE_SOON
    issued = Certificate.objects.listed().filter(issued_at__gte=since).order_by("-issued_at")
    return panel(
        "recently_issued",
        f"Issued in the last {DUE_SOON.days} days",
        f"{reverse('certificate-list')}?sort=-issued_at",
        issued.select_related("equipment"),
        panels.of_certificate,
    )


def _failed_jobs() -> Panel:
    failed = Job.objects.filter(state=Job.State.FAILED)
    url = reverse("system-status")
    return panel("failed_jobs", "Failed jobs", url, failed, panels.of_failed_job)


def _due_dates() -> Iterator[Panel]:
    today, schedules = timezone.localdate(), reverse("schedule-list")
    late, soon = overdue(today), due_soon(today)
    yield panel("overdue", "Overdue", f"{schedules}?state=overdue", late, panels.of_schedule)
    yield panel("due_soon", "Due soon", f"{schedules}?state=due_soon", soon, panels.of_schedule)
    yield panel(
        "expiring_standards",
        "Standards about to expire",
        f"{reverse('equipment-list')}?due=expiring",
        expiring_standards(today),
        panels.of_expiring,
    )
