"""Listing, reading and creating procedures."""

from abc import ABC, abstractmethod
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from budgets.methods import Method
from budgets.methods.builtin import template, template_keys
from budgets.methods.builtin.faults import KnownFault
from budgets.methods.format.differences import Difference, differences
from budgets.models import Authorisation, Comparison, Procedure, Run, Validation
from budgets.procedures import forms, layout, services
from budgets.procedures.faults import affected_runs
from budgets.procedures.instruction import (
    Instruction,
    TestInstruction,
    instruction_for,
    instruction_of,
)
from budgets.procedures.schedules import Offer, apply_schedules, offers_for
from budgets.procedures.services import toml_download
from budgets.procedures.tables import ProcedureFilters, ProcedureTable
from budgets.procedures.trial import starting_sheet, try_on
from budgets.procedures.trial_form import TrialForm
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.files import read_upload
from labcal.lab.clock import lab_today
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import Action, FormPage, Link, OnRecord, Page


class OnProcedure(OnRecord[Procedure]):
    records = Procedure.objects.select_related("prepared_by", "approved_by")


class ByManager(OnProcedure):
    access = Permission.APPROVE


class ProcedureList(ListPage[Procedure]):
    title = "Procedures"
    when_empty = "No procedure yet. A quality manager adopts one of the templates and approves it."
    links = [
        Link("Templates", "procedure-templates", "primary"),
        Link("Make one for a model", "procedure-for-model"),
        Link("Import TOML", "procedure-import"),
        Link("Agreements with customers", "agreement-list"),
    ]
    records = Procedure.objects.select_related("approved_by").defer("text")
    table_class = ProcedureTable
    filters_class = ProcedureFilters


class Templates(Page):
    template_name = "budgets/procedures/templates.html"
    title = "Procedure templates"

    def templates(self) -> list[tuple[str, Method, list[Procedure]]]:
        in_use = Procedure.objects.filter(status__in=["draft", "approved"]).defer("text")
        adopted = list(in_use.exclude(template=""))
        return [
            (key, template(key), [each for each in adopted if each.template == key])
            for key in template_keys()
        ]


class ShowsInstruction(ABC):
    @cached_property
    @abstractmethod
    def method(self) -> Method: ...

    @cached_property
    def instruction(self) -> Instruction:
        return instruction_of(self.method)

    @cached_property
    def test_instructions(self) -> list[TestInstruction]:
        return [instruction_for(self.method, test) for test in self.method.tests]


class Adopt(ShowsInstruction, FormPage[forms.CodeForm]):
    access = Permission.APPROVE
    template_name = "budgets/procedures/adopt.html"
    form_class = forms.CodeForm
    submit_label = "Adopt as a draft"
    done_message = "This draft is yours now. Check it against your practice, then approve it."

    @cached_property
    def method(self) -> Method:
        if self.kwargs["key"] not in template_keys():
            raise Http404
        return template(self.kwargs["key"])

    def get_initial(self) -> dict[str, object]:
        return {"code": self.kwargs["key"]}

    def title(self) -> str:
        return self.method.title

    def perform(self, form: forms.CodeForm) -> Procedure:
        return services.adopt_template(self.actor, self.kwargs["key"], form.cleaned_data["code"])


class Import(FormPage[forms.ImportForm]):
    access = Permission.APPROVE
    template_name = "budgets/procedures/text.html"
    form_class = forms.ImportForm
    title = "Import a procedure"
    submit_label = "Import as a draft"
    done_message = "The procedure is imported as a draft."

    def perform(self, form: forms.ImportForm) -> Procedure:
        given = form.cleaned_data
        if bool(given["file"]) == bool(given["text"].strip()):
            raise Refusal("Either choose a file or paste its text.", field="file")
        content = read_upload(given["file"]) if given["file"] else given["text"].encode()
        return services.import_procedure(
            self.actor, given["code"], content, new_version=given["new_version"]
        )


class Detail(ShowsInstruction, OnProcedure, Page):
    template_name = "budgets/procedures/detail.html"

    def title(self) -> str:
        return str(self.record)

    @cached_property
    def method(self) -> Method:
        return self.record.method

    @cached_property
    def versions(self) -> list[Procedure]:
        others = Procedure.objects.filter(code=self.record.code).select_related("approved_by")
        return list(others.defer("text"))

    @cached_property
    def today(self) -> date:
        return lab_today()

    @cached_property
    def baseline(self) -> tuple[str, Method] | None:
        return services.baseline_of(self.record)

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.baseline[1], self.record.method) if self.baseline else []

    @cached_property
    def validation(self) -> Validation | None:
        """The newest, which may be that of an earlier version."""
        return (
            Validation.objects.filter(
                procedure__code=self.record.code, procedure__version__lte=self.record.version
            )
            .select_related("procedure", "recorded_by")
            .order_by("-procedure__version", "-id")
            .first()
        )

    def comparisons(self) -> QuerySet[Comparison]:
        comparisons = Comparison.objects.filter(procedure__code=self.record.code)
        return comparisons.select_related("procedure")

    def authorisations(self) -> QuerySet[Authorisation]:
        authorisations = Authorisation.objects.filter(code=self.record.code)
        return authorisations.select_related("user", "granted_by")


class Formulas(Detail):
    template_name = "budgets/procedures/formulas.html"

    def general(self) -> layout.Section:
        return layout.general(self.method)

    @cached_property
    def tests(self) -> list[layout.TestLayout]:
        return list(layout.tests_of(self.method))


class Changes(Detail):
    template_name = "budgets/procedures/changes.html"


class Faults(Detail):
    template_name = "budgets/procedures/faults.html"

    def affected(self) -> list[tuple[KnownFault, list[Run]]]:
        faults = self.record.known_faults
        return [(fault, list(affected_runs(self.record, fault))) for fault in faults]


class Evidence(Detail):
    template_name = "budgets/procedures/evidence.html"


class Export(OnProcedure):
    access = Permission.READ

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return toml_download(self.record)


class Offers(Page):
    template_name = "budgets/procedures/schedules.html"

    @cached_property
    def item(self) -> Equipment:
        key = self.request.GET.get("equipment", "")
        if not key.isdecimal() or len(key) > 18:
            raise Http404
        return get_object_or_404(Equipment, pk=key)

    def title(self) -> str:
        return f"Default schedules for {self.item.asset_tag}"

    def offers(self) -> list[Offer]:
        return offers_for(self.item)


class Apply(OnProcedure, Action):
    access = Permission.EDIT_REGISTER
    done_message = "The schedule is added."

    def perform(self) -> None:
        item = get_object_or_404(Equipment, pk=self.kwargs["item"])
        apply_schedules(self.actor, self.record, item)


class TrialPage(Detail):
    template_name = "budgets/procedures/trial.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        method = self.record.method
        form = TrialForm(method, starting_sheet(self.record), self.request.POST)
        context = super().get_context_data(form=form, **kwargs)
        try:
            context["trial"] = try_on(method, form.sheet) if form.sheet else None
        except Refusal as refusal:
            form.add_error(None, refusal.message)
        return context

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self.get(request, **kwargs)
