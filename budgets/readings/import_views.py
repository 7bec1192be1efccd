"""Importing readings: upload or paste, look at how it is read, and pick columns and rows."""

from dataclasses import dataclass
from functools import cached_property

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from budgets.models import ReadingImport, Run
from budgets.readings import imports
from budgets.readings.forms import PickForm, SeriesChoices, UploadForm
from budgets.runs.guards import live_runs
from budgets.runs.pages import OnOpenRun, OnRun
from labcal.errors import Forbidden, Refusal
from labcal.files import read_upload
from labcal.readers.options import Question, ReadOptions, Unclear
from labcal.readers.readings import ReadingColumn, Readings
from labcal.roles import Permission
from labcal.web.pages import Download, Page

SHOWN_ROWS = 15
MOST_COLUMNS = 200


class Upload(OnOpenRun[UploadForm]):
    form_class = UploadForm
    title = "Import readings"
    intro = "You will see how it is read before any reading is taken. It is kept with the run."
    submit_label = "Preview"
    done_message = ""

    def perform(self, form: UploadForm) -> str:
        file, text = form.cleaned_data["file"], form.cleaned_data["text"]
        name, content = (file.name, read_upload(file)) if file else (imports.PASTED, text.encode())
        source = imports.upload_readings(self.actor, self.record, name, content)
        return reverse("reading-import", args=[self.record.pk, source.pk])


@dataclass(frozen=True)
class Offered:
    column: ReadingColumn
    form: PickForm

    @property
    def count(self) -> int:
        return sum(value is not None for value in self.column.values)


class Take(OnRun, Page):
    """Answers about the file travel in the address, so that they outlast each import."""

    access = Permission.CALIBRATE
    template_name = "budgets/readings/import.html"
    refusal = ""

    def title(self) -> str:
        return f"Import for {self.record.equipment.asset_tag} from {self.source}"

    @cached_property
    def source(self) -> ReadingImport:
        return get_object_or_404(self.record.sitting.imports, pk=self.kwargs["file"])

    @property
    def other_runs(self) -> list[Run]:
        return [run for run in live_runs(self.record.sitting) if run.is_open and run != self.record]

    @property
    def across(self) -> bool:
        return bool(self.request.GET.get("across"))

    @cached_property
    def _outcome(self) -> Readings | Refusal:
        try:
            options = ReadOptions.from_answers(self.request.GET)
            return imports.columns_of(self.source, options, across=self.across)
        except Refusal as refusal:
            return refusal

    @property
    def read(self) -> Readings:
        return self._outcome if isinstance(self._outcome, Readings) else Readings((), ())

    @property
    def question(self) -> Question | None:
        return self._outcome.question if isinstance(self._outcome, Unclear) else None

    @property
    def unreadable(self) -> str:
        return (
            str(self._outcome) if isinstance(self._outcome, Refusal) and not self.question else ""
        )

    @cached_property
    def offered(self) -> list[Offered]:
        series, data = SeriesChoices(self.record), self.request.POST or None
        return [
            Offered(column, PickForm(position, column, series, data))
            for position, column in enumerate(self.read.columns[:MOST_COLUMNS])
        ]

    @property
    def sample(self) -> list[tuple[int, str, list[str | None]]]:
        """Some rows from the one that was asked for, by its number or its time."""
        columns = [each.column for each in self.offered]
        times = {row: time for c in columns for row, time in zip(c.rows, c.times, strict=False)}
        rows = sorted({row for column in columns for row in column.rows})
        asked = self.request.GET.get("from", "").strip()[:40]
        if asked.isdecimal():
            rows = [row for row in rows if row >= int(asked)]
        elif asked:
            first = next((row for row in rows if asked in times.get(row, "")), None)
            rows = [row for row in rows if first is not None and row >= first]
        values = [dict(zip(column.rows, column.values, strict=True)) for column in columns]
        return [
            (row, times.get(row, ""), [each.get(row, "") for each in values])
            for row in rows[:SHOWN_ROWS]
        ]

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        forms = [each.form for each in self.offered]
        self.refusal = "Nothing was imported. See the marked fields."
        if all(form.is_valid() for form in forms):
            picked = [form for form in forms if form.cleaned_data["target"]]
            picks = [form.pick() for form in picked]
            try:
                rows = imports.import_readings(
                    self.actor, self.record, self.source, self.read, picks
                )
            except Forbidden:
                raise
            except Refusal as refusal:
                self.refusal = f"Nothing was imported. {refusal}"
            else:
                count = sum(row.n or 1 for row in rows)
                messages.success(request, f"Imported {count} reading{'s' * (count != 1)}.")
                bench = f"{reverse('bench', args=[self.record.pk])}?set={rows[0].set}"
                return redirect(request.get_full_path() if "more" in request.POST else bench)
        return self.get(request)


class SourceFile(Download[ReadingImport]):
    records = ReadingImport.objects.select_related("file")
