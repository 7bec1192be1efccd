from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from equipment.imports import services
from equipment.imports.forms import MappingForm, UploadForm
from equipment.imports.preview import ImportPreview
from equipment.imports.tables import ImportFilters, ImportTable
from equipment.models import Import
from labcal.errors import Refusal
from labcal.files import download, read_upload
from labcal.jobs.services import latest_job
from labcal.models import Job
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import Download, FormPage, Link, OnRecord, Page


class ImportList(ListPage[Import]):
    title = "Imports"
    when_empty = "Bring in the lab's spreadsheet register, and then its standards' certificates."
    links = [Link("Import a file", "import-add", "primary")]
    records = Import.objects.select_related("file", "started_by").defer("preview")
    table_class = ImportTable
    filters_class = ImportFilters


class StartImport(FormPage[UploadForm]):
    access = Permission.EDIT_REGISTER
    form_class = UploadForm
    title = "Import a file"
    intro = "You will see how the file is read before anything is imported."
    submit_label = "Read the file"
    done_message = ""

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def perform(self, form: UploadForm) -> Import:
        kind, upload = form.cleaned_data["kind"], form.cleaned_data["file"]
        return services.start_import(self.actor, kind, upload.name, read_upload(upload), {}, {})


class OnImport(OnRecord[Import]):
    records = Import.objects.select_related("file", "started_by")

    def title(self) -> str:
        return str(self.record)

    @cached_property
    def preview(self) -> ImportPreview:
        return services.preview_of(self.record)

    def summary(self) -> str:
        return services.summary(self.record.kind, self.preview.counts)

    def job(self) -> Job | None:
        return latest_job(self.record) if self.record.state == Import.State.CONFIRMED else None

    def is_open(self) -> bool:
        return services.is_open(self.record)


class ImportPage(OnImport, Page):
    template_name = "equipment/imports/import.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(form=MappingForm(self.record, self.preview), **kwargs)


class ReviseImport(OnImport, FormPage[MappingForm]):
    access = Permission.EDIT_REGISTER
    template_name = ImportPage.template_name
    form_class = MappingForm
    done_message = ""

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"draft": self.record, "preview": self.preview}

    def perform(self, form: MappingForm) -> Import:
        draft, revision = self.record, form.cleaned_data["revision"]
        if revision != draft.revision:
            raise Refusal("Someone else changed this import. Open it again from the list.")
        confirmed = "confirm" in self.request.POST
        if confirmed and form.is_as_previewed():
            services.confirm_import(self.actor, draft, revision)
            return draft
        services.revise_import(self.actor, draft, form.answers(), form.mapping(), revision)
        if confirmed:
            messages.warning(self.request, "Your changes give a new preview. Look at it first.")
        return draft


class FaultyRows(Download[Import]):
    records = Import.objects.select_related("file")

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        try:
            file = services.faulty_rows(self.actor, self.record)
        except Refusal as refusal:
            messages.warning(request, refusal.message)
            return redirect(self.record)
        return download(file.content, file.name)


class ImportedFile(Download[Import]):
    records = Import.objects.select_related("file")
