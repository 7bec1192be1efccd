"""One line of the dashboard or of a search's answer, the same in pages and in REST."""

from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils import timezone

from budgets.models import Procedure, Run
from certificates.models import Certificate, Nonconformity
from equipment.models import CalibrationRecord, Customer, Equipment, Schedule
from equipment.models.schedule import due_state
from labcal.models import Job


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
