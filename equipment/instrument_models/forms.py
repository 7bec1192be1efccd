from collections.abc import Callable
from typing import Any, TypeVar

from django import forms

from equipment.analysis import range_tables
from equipment.analysis.proposal import propose_datasheet
from equipment.analysis.ranges import DatasheetRow, Range
from equipment.models import InstrumentModel
from labcal.errors import Refusal
from labcal.readers.options import Unclear

R = TypeVar("R", Range, DatasheetRow)

NO_RANGES = range_tables.as_text((), range_tables.RANGE_COLUMNS)
NO_POINTS = range_tables.as_text((), range_tables.DATASHEET_COLUMNS)


class TableField(forms.CharField):
    """A table as text. In the browser, `table-editor.js` shows it as cells too."""

    def __init__(self, label: str, help_text: str) -> None:
        attrs = {"data-table": label, "wrap": "off", "spellcheck": "false"}
        widget = forms.Textarea(attrs)
        super().__init__(
            label=label, help_text=help_text, required=False, strip=False, widget=widget
        )


class RangesForm(forms.Form):
    sections: dict[str, list[str]] = {"Ranges": ["ranges"]}

    ranges = TableField(
        "Ranges",
        "Type in the cells, or replace this text by a table with headings from a spreadsheet. "
        "Write a specification as its maker does: 0.09 % + 2 digits.",
    )
    decimal = forms.ChoiceField(
        label="Decimal mark of the pasted numbers",
        choices=[("", "As the table shows"), ("point", "Point"), ("comma", "Comma")],
        required=False,
    )
    reason = forms.CharField(label="Reason for the change", max_length=2000, required=False)

    def clean(self) -> dict[str, Any]:
        self.cleaned_data["ranges"] = self._read("ranges", range_tables.read_ranges)
        return self.cleaned_data

    def _read(self, name: str, read: Callable[..., tuple[R, ...]], *known: object) -> tuple[R, ...]:
        text = self.cleaned_data.get(name, "")
        try:
            decimal = self.cleaned_data.get("decimal", "")
            return read(text, *known, decimal=decimal) if text.strip() else ()
        except Unclear as unclear:
            self.add_error("decimal" if unclear.field == "decimal" else name, unclear.question.text)
        except Refusal as refusal:
            self.add_error(name, forms.ValidationError(refusal.message.splitlines()))
        return ()


class InstrumentModelForm(RangesForm):
    sections = {
        "Model": ["maker", "model", "kind", "procedure_code", "every", "period"],
        "Ranges": ["ranges"],
        "Datasheet": ["datasheet", "propose"],
    }

    datasheet = TableField(
        "Test points", "A row for each point. Its limits, if any, replace the range's."
    )
    propose = forms.BooleanField(
        label="If there are no test points, propose them from the ranges", required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= forms.fields_for_model(InstrumentModel, self.sections["Model"])

    def clean(self) -> dict[str, Any]:
        ranges = super().clean()["ranges"]
        points = self._read("datasheet", range_tables.read_datasheet, ranges)
        if self.cleaned_data.pop("propose", False) and not points:
            points = propose_datasheet(ranges)
        self.cleaned_data.pop("decimal", None)
        tables = {"ranges": range_tables.as_json(ranges), "datasheet": range_tables.as_json(points)}
        return self.cleaned_data | tables


class ImportForm(forms.Form):
    file = forms.FileField(help_text="A model exported from LabCal.")
    reason = forms.CharField(
        max_length=2000, required=False, help_text="Needed if the model is entered already."
    )
