"""What each role has to attend to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils import timezone

from budgets.models import Procedure, Run
from certificates.models import Certificate, Nonconformity
from dashboard import entries
from dashboard.entries import PanelLine
from equipment.history.due import due_soon, expiring_standards, overdue
from equipment.models import CalibrationRecord
from equipment.models.schedule import DUE_SOON
from labcal.models import Job, User
from labcal.roles import Permission, Role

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
    return [*panels, *_due_dates()]


def _open_runs(user: User) -> Panel:
    runs = Run.objects.filter(state=Run.State.OPEN, sitting__contributors__user=user)
    url = f"{reverse('run-list')}?state=open"
    runs = runs.select_related("equipment", "sitting")
    return panel("my_open_runs", "My open runs", url, runs, entries.of_run)


def _waiting_for_review() -> Panel:
    drafts = Certificate.objects.awaiting_review().select_related("equipment", "run").order_by("id")
    url = reverse("review-queue")
    return panel("waiting_for_review", "Waiting for review", url, drafts, entries.of_certificate)


def _decisions() -> Iterator[Panel]:
    pending = CalibrationRecord.objects.filter(status=CalibrationRecord.Status.PENDING)
    yield panel(
        "certificates_to_accept",
        "Outside certificates to accept",
        f"{reverse('record-list')}?status=pending",
        pending.select_related("equipment"),
        entries.of_record,
    )
    due = Procedure.objects.approved().filter(review_due__lte=timezone.localdate() + DUE_SOON)
    yield panel(
        "procedures_to_review",
        "Procedures due for review",
        reverse("procedure-list"),
        due.order_by("review_due"),
        entries.of_procedure,
    )


def _nonconformities() -> Panel:
    findings = Nonconformity.objects.filter(status=Nonconformity.Status.OPEN)
    url = f"{reverse('nonconformity-list')}?status=open"
    findings = findings.select_related("standard")
    return panel("nonconformities", "Open nonconformities", url, findings, entries.of_nonconformity)


def _newest_certificates() -> Panel:
    since = timezone.now() - DUE_SOON
    issued = Certificate.objects.listed().filter(issued_at__gte=since).order_by("-issued_at")
    return panel(
        "recently_issued",
        f"Issued in the last {DUE_SOON.days} days",
        f"{reverse('certificate-list')}?sort=-issued_at",
        issued.select_related("equipment"),
        entries.of_certificate,
    )


def _failed_jobs() -> Panel:
    failed = Job.objects.filter(state=Job.State.FAILED)
    url = reverse("system-status")
    return panel("failed_jobs", "Failed jobs", url, failed, entries.of_failed_job)


def _due_dates() -> Iterator[Panel]:
    today, schedules = timezone.localdate(), reverse("schedule-list")
    late, soon = overdue(today), due_soon(today)
    yield panel("overdue", "Overdue", f"{schedules}?state=overdue", late, entries.of_schedule)
    yield panel("due_soon", "Due soon", f"{schedules}?state=due_soon", soon, entries.of_schedule)
    yield panel(
        "expiring_standards",
        "Standards about to expire",
        f"{reverse('equipment-list')}?due=expiring",
        expiring_standards(today),
        entries.of_expiring,
    )
