from collections.abc import Mapping
from typing import Any

from django import forms

from equipment.imports.answers import options_for
from equipment.imports.preview import ImportPreview, MappedColumn
from equipment.imports.targets import LABELS
from equipment.models import Import

# Another answer to one of these gives other columns, to which the mapping no longer applies.
_RESHAPING = ("sheet", "encoding", "separator")


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label="The file holds",
        initial=Import.Kind.REGISTER,
        widget=forms.RadioSelect,
        choices=[
            (Import.Kind.REGISTER, "An equipment register: a row for each item"),
            (Import.Kind.HISTORY, "Past certificates of registered items: a row for each point"),
        ],
    )
    file = forms.FileField(help_text="CSV, XLSX, XLS or ODS, with headings above the columns.")


class MappingForm(forms.Form):
    """The answers and the mapping of one import."""

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, draft: Import, preview: ImportPreview, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.draft, self.preview = draft, preview
        self.initial = {"revision": draft.revision, **draft.answers}
        self._options = options_for(draft.kind)
        for name, option in self._options.items():
            given = draft.answers.get(name)
            choices = {"": option.default, **({given: given} if given else {}), **option.choices}
            self.fields[name] = (
                forms.ChoiceField(label=option.label, choices=choices, required=False)
                if option.choices
                else forms.CharField(label=option.label, max_length=100, required=False)
            )
        if question := preview.question:
            self.fields[question.option] = forms.ChoiceField(
                label=question.text,
                choices=[(c.value, c.label[:1].upper() + c.label[1:]) for c in question.choices],
                widget=forms.RadioSelect,
                required=False,
            )
        targets = {"": "Not imported", **LABELS[draft.kind]}
        for at, column in enumerate(preview.columns):
            self.fields[f"column_{at}"] = forms.ChoiceField(
                label=column.heading, choices=targets, initial=column.target, required=False
            )

    def question(self) -> forms.BoundField | None:
        return self[self.preview.question.option] if self.preview.question else None

    def options(self) -> list[forms.BoundField]:
        asked = self.preview.question and self.preview.question.option
        return [self[name] for name in self._options if name != asked]

    def columns(self) -> list[tuple[MappedColumn, forms.BoundField]]:
        return [(column, self[f"column_{at}"]) for at, column in enumerate(self.preview.columns)]

    def answers(self) -> Mapping[str, str]:
        return {name: self.cleaned_data[name] for name in self._options}

    def mapping(self) -> Mapping[str, str]:
        if any(self.cleaned_data[n] != self.draft.answers.get(n, "") for n in _RESHAPING):
            return {}
        return {column.heading: self.cleaned_data[field.name] for column, field in self.columns()}

    def is_as_previewed(self) -> bool:
        return not set(self.changed_data) - {"revision"}
