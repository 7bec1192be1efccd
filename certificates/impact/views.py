from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from certificates.impact import amendments, decisions, forms, services, tables
from certificates.impact.decisions import decide
from certificates.impact.shifts import SHIFTS, Shift
from certificates.models import AffectedRecord, ImpactDecision, Nonconformity
from equipment.models import CalibrationRecord, Equipment
from labcal.jobs.services import latest_job
from labcal.lab.clock import lab_today
from labcal.models import Job
from labcal.numbers import written
from labcal.roles import Permission
from labcal.units import unit_symbol
from labcal.web.lists import ListPage, Table
from labcal.web.pages import Action, EditPage, FormPage, Link, OnRecord, Page

FINDINGS = Nonconformity.objects.select_related("standard", "void_record", "evidence")
AFFECTED = AffectedRecord.objects.select_related(
    "record__equipment", "record__customer", "decision"
)


class NonconformityList(ListPage[Nonconformity]):
    title = "Nonconformities"
    when_empty = (
        "None so far. Open one when a standard is found out of tolerance or its certificate is "
        "withdrawn: it lists every certificate that depended on it."
    )
    links = [Link("Open a nonconformity", "nonconformity-open", "primary")]
    table_class = tables.NonconformityTable
    filters_class = tables.NonconformityFilters
    records = FINDINGS


class Open(FormPage[forms.NewFindingForm]):
    """Asks for the standard first, as the form offers that standard's certificates."""

    access = Permission.APPROVE
    form_class = forms.NewFindingForm
    intro = (
        "Every certificate that depended on the standard is listed. With an error, or a "
        "certificate that shows it, they are recomputed through every level. None is changed."
    )
    submit_label = "Open and assess"
    done_message = ""
    standard: Equipment

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        choice = forms.StandardForm(request.GET or None)
        if not choice.is_valid():
            return render(request, "certificates/impact/choose.html", {"form": choice})
        self.standard = choice.cleaned_data["standard"]
        opened = self.standard.nonconformities.filter(evidence=self.shown_record, void_record=None)
        if request.method == "GET" and self.shown_record and (finding := opened.first()):
            return redirect(finding)
        self.title = f"Nonconformity of {self.standard}"
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"standard": self.standard}

    @cached_property
    def shown_record(self) -> CalibrationRecord | None:
        key = self.request.GET.get("record", "")
        records = services.records_of(self.standard)
        return records.filter(pk=key).first() if key.isdecimal() and len(key) < 19 else None

    def get_initial(self) -> dict[str, Any]:
        record = self.shown_record
        if record is None:
            return {"found_on": lab_today(), "quarantine": True}
        if record.status not in services.VOID:
            return {"found_on": record.calibrated_on, "evidence": record}
        corrected = record.replacements.filter(status=CalibrationRecord.Status.ACCEPTED).first()
        return {
            "found_on": lab_today(),
            "description": record.reason,
            "void_record": record,
            "evidence": corrected,
        }

    def perform(self, form: forms.NewFindingForm) -> Nonconformity:
        fields = {**form.cleaned_data, "standard": self.standard}
        quarantine = bool(fields.pop("quarantine", False))
        return services.open_nonconformity(self.actor, fields, quarantine_standard=quarantine)


class NonconformityPage(ListPage[AffectedRecord]):
    title = "Affected certificates"
    table_class = tables.AffectedTable
    template_name = "certificates/impact/nonconformity.html"
    filters_class = tables.AffectedFilters
    when_empty = "No certificate has been found to depend on it."

    @cached_property
    def record(self) -> Nonconformity:
        return get_object_or_404(FINDINGS, pk=self.kwargs["pk"])

    @cached_property
    def table(self) -> Table:
        table = super().table
        if self.may_decide:
            table.columns.show("tick")
        return table

    def get_records(self) -> QuerySet[AffectedRecord]:
        return AFFECTED.filter(nonconformity=self.record).defer("shifts", "record__points")

    def export_header(self) -> list[str]:
        return list(tables.EXPORTED)

    def export_row(self, record: AffectedRecord) -> list[object]:
        return [cell(record) for cell in tables.EXPORTED.values()]

    @property
    def error(self) -> str:
        return f"{written(self.record.error, signed=True)} {unit_symbol(self.record.standard.unit)}"

    @property
    def may_decide(self) -> bool:
        # While a job runs the page reloads itself, which would lose a reason half typed.
        is_assessed = not (self.job and self.job.is_pending)
        return is_assessed and self.record.is_open and self.actor.can(Permission.APPROVE)

    @property
    def has_amendments_to_start(self) -> bool:
        return amendments.to_amend(self.record).exists()

    @cached_property
    def job(self) -> Job | None:
        return latest_job(self.record)

    @cached_property
    def effects(self) -> list[decisions.EffectCount]:
        return decisions.by_effect(self.record)

    @cached_property
    def customers(self) -> list[decisions.CustomerCount]:
        return decisions.by_customer(self.record)

    @property
    def decision_form(self) -> forms.BulkDecisionForm:
        return forms.BulkDecisionForm(counts=self.effects, auto_id="decide_%s")


class Revise(EditPage[Nonconformity, forms.FindingForm]):
    access = Permission.APPROVE
    records = FINDINGS
    form_class = forms.FindingForm
    title = "Revise the finding"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"standard": self.record.standard}

    def save(self, changes: dict[str, object], revision: int) -> Nonconformity:
        return services.revise_nonconformity(self.actor, self.record, changes, revision)


class ByManager(OnRecord[Nonconformity]):
    access = Permission.APPROVE
    records = FINDINGS


class SearchAgain(ByManager, Action):
    done_message = "Certificates issued since the last search are being added."

    def perform(self) -> Nonconformity:
        services.search_again(self.actor, self.record)
        return self.record


class StartAmendments(ByManager, Action):
    def perform(self) -> Nonconformity:
        started = len(amendments.start_amendments(self.actor, self.record))
        self.done_message = (
            f"Amendments started: {started}. Their runs are open, with the finding in their "
            "figures. Submit and sign them, the lab's own standards first."
        )
        return self.record


class Decide(ByManager, FormPage[forms.BulkDecisionForm]):
    form_class = forms.BulkDecisionForm
    title = "Record a decision"
    submit_label = "Record the decision"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"counts": decisions.by_effect(self.record)}

    def perform(self, form: forms.BulkDecisionForm) -> Nonconformity:
        action, reason = form.cleaned_data["action"], form.cleaned_data["reason"]
        count = decide(self.actor, self.record, form.rows_in(self.record), action, reason)
        self.done_message = f"Recorded for {count} certificate{'s' * (count != 1)}."
        return self.record


class Close(ByManager, FormPage[forms.ConclusionForm]):
    form_class = forms.ConclusionForm
    title = "Close the nonconformity"
    submit_label = "Close it"
    done_message = "The nonconformity is closed."

    def perform(self, form: forms.ConclusionForm) -> Nonconformity:
        return services.close_nonconformity(self.actor, self.record, **form.cleaned_data)


class AffectedPage(OnRecord[AffectedRecord], Page):
    records = AFFECTED.select_related("nonconformity__standard")
    template_name = "certificates/impact/affected.html"
    decision_form = forms.DecisionForm

    def title(self) -> str:
        return f"Impact on certificate {self.record}"

    @property
    def shifts(self) -> list[Shift]:
        return SHIFTS.validate_python(self.record.shifts)

    @cached_property
    def decisions(self) -> QuerySet[ImpactDecision]:
        decisions = self.record.nonconformity.decisions.filter(record=self.record.record)
        return decisions.select_related("decided_by")
