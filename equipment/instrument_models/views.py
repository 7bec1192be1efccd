from typing import Any, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import slugify

from equipment.analysis.range_tables import DATASHEET_COLUMNS, RANGE_COLUMNS, as_text
from equipment.instrument_models import services
from equipment.instrument_models.forms import (
    NO_POINTS,
    NO_RANGES,
    ImportForm,
    InstrumentModelForm,
    RangesForm,
)
from equipment.instrument_models.tables import ModelFilters, ModelTable
from equipment.models import Equipment, InstrumentModel, ModelRevision
from labcal.files import download, read_upload
from labcal.roles import Permission
from labcal.web.lists import PAGE_SIZE, ListPage
from labcal.web.pages import E, EditPage, FormPage, Link, OnRecord, Page

F = TypeVar("F", bound=RangesForm)

TABLES_FORM = "equipment/instrument_models/form.html"


class ModelList(ListPage[InstrumentModel]):
    title = "Instrument models"
    when_empty = "Enter a model's ranges once, and each item of it needs only a tag and a serial."
    links = [
        Link("Add a model", "instrument-model-add", "primary"),
        Link("Import", "instrument-model-import"),
    ]
    records = InstrumentModel.objects.defer("ranges", "datasheet")
    table_class = ModelTable
    filters_class = ModelFilters


class ModelPage(OnRecord[InstrumentModel], Page):
    template_name = "equipment/instrument_models/model.html"
    records = InstrumentModel.objects.all()
    shown = PAGE_SIZE

    def title(self) -> str:
        return str(self.record)

    def equipment(self) -> QuerySet[Equipment]:
        return self.record.equipment.all()[: self.shown]

    def revisions(self) -> QuerySet[ModelRevision]:
        return self.record.revisions.select_related("revised_by").defer("ranges", "datasheet")


class RevisionPage(OnRecord[ModelRevision], Page):
    template_name = "equipment/instrument_models/revision.html"
    records = ModelRevision.objects.select_related("instrument_model", "revised_by")

    def title(self) -> str:
        return str(self.record)


class ExportModel(OnRecord[InstrumentModel]):
    access = Permission.READ
    records = InstrumentModel.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return model_download(self.record)


def model_download(model: InstrumentModel) -> HttpResponse:
    name = f"{slugify(str(model)) or 'model'}.json"
    return download(services.model_file(model), name, "application/json")


class AddModel(FormPage[InstrumentModelForm]):
    access = Permission.EDIT_REGISTER
    template_name = TABLES_FORM
    form_class = InstrumentModelForm
    title = "Add an instrument model"
    initial = {"ranges": NO_RANGES, "datasheet": NO_POINTS, "propose": True}

    def get_form(self, form_class: type[InstrumentModelForm] | None = None) -> InstrumentModelForm:
        form = super().get_form(form_class)
        del form.fields["reason"]
        return form

    def perform(self, form: InstrumentModelForm) -> InstrumentModel:
        return services.add_model(self.actor, **form.cleaned_data)


class EditTables(EditPage[E, F]):
    """Its form holds tables as text, and so is no model form."""

    access = Permission.EDIT_REGISTER
    template_name = TABLES_FORM

    def get_form_kwargs(self) -> dict[str, Any]:
        return {key: each for key, each in super().get_form_kwargs().items() if key != "instance"}


class ReviseModel(EditTables[InstrumentModel, InstrumentModelForm]):
    form_class = InstrumentModelForm
    records = InstrumentModel.objects.all()
    title = "Revise an instrument model"
    intro = "Its items follow the new revision. Earlier revisions and results stay as they are."

    def get_form(self, form_class: type[InstrumentModelForm] | None = None) -> InstrumentModelForm:
        form = super().get_form(form_class)
        form.fields["reason"].required = True
        return form

    def get_initial(self) -> dict[str, Any]:
        return self.record.content | {
            "ranges": as_text(self.record.all_ranges, RANGE_COLUMNS),
            "datasheet": as_text(self.record.datasheet_rows, DATASHEET_COLUMNS),
        }

    def save(self, changes: dict[str, object], revision: int) -> InstrumentModel:
        reason = str(changes.pop("reason"))
        return services.revise_model(self.actor, self.record, changes, reason, revision)


class ImportModel(FormPage[ImportForm]):
    access = Permission.EDIT_REGISTER
    form_class = ImportForm
    title = "Import an instrument model"
    submit_label = "Import"
    done_message = "The model is imported."

    def perform(self, form: ImportForm) -> InstrumentModel:
        content = read_upload(form.cleaned_data["file"])
        return services.import_model(self.actor, content, form.cleaned_data["reason"])
