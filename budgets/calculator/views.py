from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from budgets.calculator import services
from budgets.calculator.display import Display
from budgets.calculator.document_form import CalculatorForm
from budgets.calculator.exports import CONTENT_TYPES, export
from budgets.calculator.files import read_document
from budgets.calculator.presentation import Figure
from budgets.calculator.risk_form import RiskForm, risk_figures
from budgets.calculator.tables import SavedBudgetFilters, SavedBudgetTable
from budgets.engine import parse_budget
from budgets.engine.functions import FUNCTIONS
from budgets.engine.risk_document import assess_risk
from budgets.examples.catalogue import Example, examples
from budgets.models import SavedBudget
from labcal.errors import Forbidden, Refusal
from labcal.files import read_upload
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import Link, OnRecord, Page

SAVED = SavedBudget.objects.select_related("prepared_by")


class CalculatorPage(Page):
    template_name = "budgets/calculator/calculator.html"
    title = "Calculator"
    calculator: CalculatorForm

    @property
    def examples(self) -> list[Example]:
        return [example for example in examples() if example.kind == "budget"]

    @property
    def function_names(self) -> str:
        return ", ".join(name for name, each in FUNCTIONS.items() if name == each.name)

    def show(self) -> HttpResponse:
        return self.render_to_response(self.get_context_data())


class Calculator(CalculatorPage):
    """Anyone may calculate and export. Saving takes the permission that its service asks for."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        chosen = next((e for e in self.examples if e.key == request.GET.get("example")), None)
        self.calculator = CalculatorForm()
        if chosen:
            title = f"{chosen.title} ({chosen.source})"
            self.calculator = CalculatorForm(
                document={"monte_carlo": {}, **chosen.document, "title": title}
            )
        return self.show()

    def post(self, request: HttpRequest) -> HttpResponse:
        self.calculator = CalculatorForm(request.POST)
        if not (document := self.calculator.document):
            messages.error(
                request, "The budget is not complete yet. Its problems are listed below."
            )
            return self.show()
        about = {
            key: self.calculator.settings.cleaned_data[key]
            for key in ("title", "procedure", "notes")
        }
        try:
            if (kind := request.POST.get("export", "")) in CONTENT_TYPES:
                about["title"] = about["title"] or "Uncertainty budget"
                return export(services.prepare_budget(self.actor, document, **about), kind)
            saved = services.save_budget(self.actor, document, **about)
        except Forbidden:
            raise
        except Refusal as refusal:
            self.calculator.refuse(refusal)
            messages.error(request, refusal.message)
            return self.show()
        messages.success(request, "The budget is saved.")
        return redirect(saved)


class OpenDocument(CalculatorPage):
    """From an uploaded `file`, or from the text in `document` that another page posts."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("calculator")

    def post(self, request: HttpRequest) -> HttpResponse:
        upload = next(iter(request.FILES.getlist("file")), None)
        try:
            content = read_upload(upload) if upload else request.POST.get("document", "").encode()
            document = read_document(content)
            parse_budget(document)
            self.calculator = CalculatorForm(document=document)
        except Refusal as refusal:
            messages.error(request, f"The budget could not be opened. {refusal.message}")
            return redirect("calculator")
        return self.show()


class OpenSaved(OnRecord[SavedBudget], CalculatorPage):
    records = SAVED

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        saved = self.record
        try:
            self.calculator = CalculatorForm(
                document=saved.document, procedure=saved.procedure, notes=saved.notes
            )
        except Refusal as refusal:
            messages.error(request, refusal.message)
            return redirect(saved)
        return self.show()


class BudgetPreview(Page):
    """The part of the calculator that follows the typing."""

    template_name = "budgets/calculator/preview.html"
    http_method_names = ["post"]
    stores_nothing = True

    def post(self, request: HttpRequest) -> HttpResponse:
        calculator = CalculatorForm(request.POST)
        result = calculator.evaluate()
        display = Display(calculator.document, result) if result and calculator.document else None
        return self.render_to_response(
            {"display": display, "problems": list(calculator.problems())}
        )


class Risk(Page):
    template_name = "budgets/calculator/risk.html"
    title = "Calculator"

    @cached_property
    def form(self) -> RiskForm:
        return RiskForm(self.request.GET or None)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(figures=self._figures(), **kwargs)

    def _figures(self) -> list[Figure]:
        if not self.form.is_valid():
            return []
        try:
            return list(
                risk_figures(assess_risk(self.form.document()), self.form.cleaned_data["u"])
            )
        except Refusal as refusal:
            self.form.refuse(refusal)
            return []


class SavedBudgetList(ListPage[SavedBudget]):
    title = "Saved budgets"
    when_empty = "No budget has been saved yet. Build one in the calculator and save it there."
    links = [Link("New budget", "calculator", "primary")]
    table_class = SavedBudgetTable
    filters_class = SavedBudgetFilters
    records = SAVED.defer("document_json", "answer_json")


class SavedBudgetDetail(OnRecord[SavedBudget], Page):
    template_name = "budgets/calculator/saved.html"
    records = SAVED


class ExportSaved(OnRecord[SavedBudget]):
    access = Permission.READ
    records = SAVED

    def get(self, request: HttpRequest, pk: int, kind: str) -> HttpResponse:
        if kind not in CONTENT_TYPES:
            raise Http404
        return export(self.record, kind)
