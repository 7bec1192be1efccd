"""Forms for readings that are not typed into the grid: summaries and imports."""

import json
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from django import forms
from django.conf import settings
from django.http import QueryDict

from budgets.methods.cells import Cell
from budgets.methods.outcome import ReadingSet
from budgets.models import Run
from budgets.readings.imports import Pick
from budgets.runs.addresses import series_title, unit_of
from labcal.readers.options import MAX_ROWS
from labcal.readers.readings import ReadingColumn
from labcal.units import unit_symbol
from labcal.web.forms import NumberField


class SeriesChoices:
    """Every series of a run, for a list to choose from."""

    def __init__(self, run: Run) -> None:
        found = list(_series_of(run))
        self.cells = {key_of(cell): cell for cell, _ in found}
        self.labels = [
            (key_of(cell), series_title(run, cell) + (f" ({unit})" if unit else ""))
            for cell, unit in found
        ]

    def field(self, empty: str, **options: Any) -> forms.TypedChoiceField:
        choices = [("", empty), *self.labels]
        return forms.TypedChoiceField(choices=choices, coerce=self.cells.__getitem__, **options)


def key_of(cell: Cell) -> str:
    return json.dumps(astuple(cell))


def _series_of(run: Run) -> Iterator[tuple[Cell, str]]:
    sets: list[ReadingSet] = ["as_found", "as_left"] if run.adjustment else ["as_found"]
    tests = {test.name: test for test in run.procedure.method.tests}
    for reading_set in sets:
        for point in run.chosen_points:
            test = tests[point.test]
            for series in test.series:
                by_channel = test.per_channel and not series.shared
                for channel in (by_channel and run.equipment.channels) or [""]:
                    cell = Cell(test.name, point.key, series.name, None, channel, reading_set)
                    yield cell, unit_symbol(unit_of(run, test, series, point.key))


class SummaryForm(forms.Form):
    value = NumberField(label="Mean", required=False)
    s = NumberField(label="Standard deviation s", required=False)
    n = forms.IntegerField(label="Number of readings n", required=False)
    reason = forms.CharField(
        required=False, max_length=500, help_text="Needed to change or exclude a saved summary."
    )
    excluded = forms.BooleanField(label="Exclude the saved summary instead", required=False)
    newest = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, series: SeriesChoices, **options: Any) -> None:
        super().__init__(**options)
        self.fields["series"] = series.field("Choose a series")
        self.order_fields(["series"])

    def clean(self) -> dict[str, Any]:
        for name in () if self.cleaned_data.get("excluded") else ("value", "s", "n"):
            if name not in self.errors and self.cleaned_data.get(name) in ("", None):
                self.add_error(name, "Give the mean, s and n.")
        return self.cleaned_data


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        help_text="CSV, text or a workbook, as the instrument or logger wrote it: up to "
        f"{settings.MAX_UPLOAD_BYTES // 2**20} MB and {MAX_ROWS:,} rows.",
    )
    text = forms.CharField(
        label="Or paste the text",
        required=False,
        strip=False,
        widget=forms.Textarea({"class": "tall"}),
    )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and bool(given["file"]) == bool(given["text"].strip()):
            raise forms.ValidationError("Either choose a file or paste text.")
        return given


class PickForm(forms.Form):
    """What to do with one column of the file."""

    unit = forms.CharField(required=False, max_length=60)
    first_row = forms.IntegerField(required=False, min_value=1)
    last_row = forms.IntegerField(required=False, min_value=1)
    every = forms.IntegerField(required=False, min_value=1, max_value=100_000)
    summarise = forms.BooleanField(label="As mean, s, n", required=False)

    def __init__(
        self, position: int, column: ReadingColumn, series: SeriesChoices, data: QueryDict | None
    ) -> None:
        super().__init__(data, prefix=str(position), initial={"unit": column.unit})
        self.column = position
        self.fields["target"] = series.field("Leave out", required=False, label="Series")
        self.order_fields(["target"])
        for name, row in (("first_row", column.rows[0]), ("last_row", column.rows[-1])):
            self.fields[name].widget.attrs["placeholder"] = row
        for each in self:
            each.field.widget.attrs["aria-label"] = f"{column.name}: {str(each.label).lower()}"

    def pick(self) -> Pick:
        return Pick(self.column, **{name: v for name, v in self.cleaned_data.items() if v})
