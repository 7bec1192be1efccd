from collections.abc import Sequence

from django import forms
from django.db.models import QuerySet

from labcal.audit_log import display
from labcal.audit_log.services import request_check
from labcal.audit_log.tables import EventFilters, EventTable
from labcal.hashing import canonical_json
from labcal.jobs.services import latest_job
from labcal.models import AuditCheck, AuditEvent, Job
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import FormPage, Link, OnRecord, Page


class EventList(ListPage[AuditEvent]):
    access = Permission.READ_AUDIT
    title = "Audit trail"
    when_empty = "Every change will be listed here."
    links = [Link("Check the trail", "audit-check-list")]
    records = AuditEvent.objects.all()
    table_class = EventTable
    filters_class = EventFilters

    def export_header(self) -> Sequence[str]:
        return [*super().export_header(), "Before", "After", "Previous hash", "Hash"]

    def export_row(self, record: AuditEvent) -> Sequence[object]:
        states = map(canonical_json, (record.before, record.after))
        return [*super().export_row(record), *states, record.previous_hash, record.hash]


class EventDetail(OnRecord[AuditEvent], Page):
    access = Permission.READ_AUDIT
    template_name = "labcal/audit/event.html"
    records = AuditEvent.objects.all()

    def title(self) -> str:
        return self.record.action_name

    def subject_url(self) -> str | None:
        return display.subject_url(self.record)

    def changes(self) -> list[display.Change]:
        return list(display.changes_of(self.record))


class CheckForm(forms.ModelForm[AuditCheck]):
    class Meta:
        model = AuditCheck
        fields = ["known_head"]


class Checks(FormPage[CheckForm]):
    access = Permission.READ_AUDIT
    template_name = "labcal/audit/checks.html"
    form_class = CheckForm
    title = "Check the audit trail"
    intro = (
        "A check finds events that were altered, removed or reordered, records that differ from "
        "their events, and files that have changed or gone. The lab works on meanwhile."
    )
    submit_label = "Check now"
    done_message = ""

    def checks(self) -> QuerySet[AuditCheck]:
        return AuditCheck.objects.select_related("requested_by")[:20]

    def perform(self, form: CheckForm) -> AuditCheck:
        return request_check(self.actor, **form.cleaned_data)


class CheckDetail(OnRecord[AuditCheck], Page):
    access = Permission.READ_AUDIT
    template_name = "labcal/audit/check.html"
    records = AuditCheck.objects.all()

    def job(self) -> Job | None:
        return latest_job(self.record)
