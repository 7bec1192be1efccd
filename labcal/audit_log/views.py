from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms
from django.apps import apps
from django.db import models
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import capfirst

from labcal.audit_log import views
from labcal.audit_log.services import request_check
from labcal.audit_log.tables import EventFilters, EventTable
from labcal.hashing import canonical_json
from labcal.jobs.services import latest_job
from labcal.models import AuditCheck, AuditEvent, Job
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import FormPage, Link, OnRecord, Page


@dataclass(frozen=True)
class Change:
    field: str
    before: str
    after: str


def model_of(event: AuditEvent) -> type[models.Model] | None:
    try:
        return apps.get_model(event.subject_type)
    except (LookupError, ValueError):
        return None


def subject_url(event: AuditEvent) -> str | None:
    model = model_of(event)
    if model is None or not hasattr(model, "get_absolute_url"):
        return None
    subject = model._default_manager.filter(pk=event.subject_id).first()
    return subject.get_absolute_url() if subject else None


def changes_of(event: AuditEvent) -> Iterator[Change]:
    model = model_of(event)
    fields = {field.attname: field for field in model._meta.concrete_fields} if model else {}
    before, after = event.before or {}, event.after or {}
    # In the model's order, then any field that the model has since lost.
    for name in dict.fromkeys([*fields, *before, *after]):
        field = fields.get(name)
        old, new = (_in_words(state.get(name), field) for state in (before, after))
        if old or new:
            yield Change(capfirst(str(field.verbose_name) if field else name), old, new)


def _in_words(value: object, field: "models.Field[Any, Any] | None" = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, dict):
        return _mapping_in_words(value)
    if isinstance(value, list):
        joint = "\n" if any(isinstance(member, dict) for member in value) else ", "
        return joint.join(_in_words(member) for member in value)
    if isinstance(field, models.ForeignKey):
        return str(field.related_model._default_manager.filter(pk=value).first() or value)
    if isinstance(field, models.DateTimeField):
        return f"{timezone.localtime(datetime.fromisoformat(str(value))):%Y-%m-%d %H:%M:%S}"
    return str(dict(field.flatchoices).get(value, value) if field else value)


def _mapping_in_words(mapping: dict[str, object]) -> str:
    if list(mapping) == ["sha256"]:
        return f"A long value with the SHA-256 hash {mapping['sha256']}"
    described = ((key.replace("_", " "), _in_words(member)) for key, member in mapping.items())
    return "; ".join(f"{key} {words}" for key, words in described if words)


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
        return views.subject_url(self.record)

    def changes(self) -> list[views.Change]:
        return list(views.changes_of(self.record))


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
