"""The pages on which a procedure is made for an instrument model, and its datasheet is edited."""

from functools import cached_property
from typing import Any

from django import forms
from django.utils.text import slugify

from budgets.models import Procedure
from budgets.procedures import datasheets
from budgets.procedures.editor_views import CHANGED
from budgets.procedures.forms import CodeForm
from budgets.procedures.services import ranges_served
from budgets.procedures.views import ByManager
from equipment.analysis.range_tables import DATASHEET_COLUMNS, as_text, read_datasheet
from equipment.analysis.ranges import DatasheetRow, Range
from equipment.instrument_models.forms import RangesForm, TableField
from equipment.models import InstrumentModel
from labcal.errors import Conflict, Refusal
from labcal.readers.options import Unclear
from labcal.roles import Permission
from labcal.web.pages import FormPage

TABLE_PAGE = "equipment/instrument_models/form.html"


class DatasheetForm(forms.Form):
    datasheet = TableField(
        "Test points",
        "Type in the cells, or paste a table with headings from a spreadsheet. A row's limits, if "
        "any, replace those of the item's range.",
    )
    decimal = RangesForm.base_fields["decimal"]

    def rows(self, ranges: tuple[Range, ...]) -> tuple[DatasheetRow, ...]:
        text, decimal = self.cleaned_data["datasheet"], self.cleaned_data["decimal"]
        try:
            return read_datasheet(text, ranges, decimal=decimal) if text.strip() else ()
        except Unclear as unclear:
            field = "decimal" if unclear.field == "decimal" else "datasheet"
            raise Refusal(unclear.question.text, field=field) from unclear
        except Refusal as refusal:
            raise Refusal(refusal.message, field="datasheet") from refusal


class EditDatasheetForm(DatasheetForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class ModelProcedureForm(CodeForm, DatasheetForm):
    sections = {
        "Procedure": ["template", "instrument_model", "code"],
        "Datasheet": ["datasheet", "decimal"],
    }

    template = forms.ChoiceField(
        choices=lambda: [(key, m.title) for key, m in datasheets.datasheet_templates().items()]
    )
    instrument_model = forms.ModelChoiceField(
        InstrumentModel.objects.defer("datasheet", "ranges"),
        help_text="Leave the test points empty to take the model's, or else proposed ones.",
    )


class AdoptForModel(FormPage[ModelProcedureForm]):
    access = Permission.APPROVE
    template_name = TABLE_PAGE
    form_class = ModelProcedureForm
    title = "Make a procedure for a model"
    submit_label = "Make the draft"
    done_message = "Check this draft and its datasheet against your practice, then approve it."

    @cached_property
    def model(self) -> InstrumentModel | None:
        key = self.request.GET.get("instrument_model", "")
        known = key.isdecimal() and len(key) < 19
        return InstrumentModel.objects.filter(pk=key).first() if known else None

    def get_initial(self) -> dict[str, Any]:
        rows = datasheets.offered_rows(self.model) if self.model else ()
        initial = {"datasheet": as_text(rows, DATASHEET_COLUMNS)}
        if model := self.model:
            templates = datasheets.datasheet_templates().items()
            kind = f"{model.kind} ".casefold()
            initial["template"] = next((key for key, m in templates if m.kind in kind), "")
            initial |= {"instrument_model": str(model.pk), "code": slugify(model.model)[:40]}
        return {"template": self.request.GET.get("template", "")} | initial

    def perform(self, form: ModelProcedureForm) -> Procedure:
        given = form.cleaned_data
        model = given["instrument_model"]
        rows = form.rows(model.all_ranges)
        return datasheets.adopt_for_model(self.actor, given["template"], model, given["code"], rows)


class EditDatasheet(ByManager, FormPage[EditDatasheetForm]):
    template_name = TABLE_PAGE
    form_class = EditDatasheetForm
    done_message = "The draft is saved."

    def title(self) -> str:
        return f"Datasheet of {self.record}"

    def get_initial(self) -> dict[str, Any]:
        text = as_text(self.record.method.datasheet, DATASHEET_COLUMNS)
        return {"datasheet": text, "revision": self.record.revision}

    def perform(self, form: EditDatasheetForm) -> Procedure:
        rows = form.rows(ranges_served(self.record))
        try:
            revision = form.cleaned_data["revision"]
            return datasheets.set_datasheet(self.actor, self.record, rows, revision)
        except Conflict as conflict:
            if conflict.field != "revision":
                raise
            form.data = self.request.POST.copy()
            form.data["revision"] = str(self.record.revision)
            raise Refusal(CHANGED) from conflict
