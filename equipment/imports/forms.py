from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import capfirst

from equipment.imports.answers import ANY, EMPTY, RESHAPING, cell_key, names_columns, options_for
from equipment.imports.checking import keyed_option
from equipment.imports.preview import ImportPreview, MappedColumn
from equipment.imports.targets import LABELS
from equipment.models import Import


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
    cell_text = forms.CharField(label="Where a cell holds", max_length=200, required=False)
    cell_meaning = forms.CharField(
        label="Read it as", max_length=200, required=False, help_text="Empty for a placeholder."
    )

    def __init__(self, draft: Import, preview: ImportPreview, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.draft, self.preview = draft, preview
        self._options = options_for(draft.kind)
        self._asked = {question.option: question for question in preview.all_questions}
        # A key can hold any text of the file, and so cannot be a field's name.
        keys = sorted((draft.answers.keys() | self._asked.keys()) - self._options.keys())
        self._names = {name: name for name in self._options}
        self._names |= {key: f"answer_{at}" for at, key in enumerate(keys)}
        self.initial = {self._names[key]: text for key, text in draft.answers.items()}
        self.initial["revision"] = draft.revision
        for key, name in self._names.items():
            self.fields[name] = self._answer_field(key)
        labels = LABELS[draft.kind]
        mapped = {
            column.target: labels[column.target] for column in preview.columns if column.target
        }
        self.fields["cell_target"] = forms.ChoiceField(
            label="In the column for", choices={"": "Any column", **mapped}, required=False
        )
        for at, column in enumerate(preview.columns):
            self.fields[f"column_{at}"] = forms.ChoiceField(
                label=column.heading,
                choices={"": "Not imported", **labels},
                initial=column.target,
                required=False,
            )

    def _answer_field(self, key: str) -> forms.Field:
        if question := self._asked.get(key):
            return forms.ChoiceField(
                label=question.text,
                choices=[(c.value, capfirst(c.label)) for c in question.choices],
                widget=forms.RadioSelect,
                required=False,
            )
        option = self._options.get(key) or keyed_option(self.draft.kind, key)
        is_remembered = key in self.preview.remembered.answers
        texts: dict[str, Any] = {
            "label": option.label,
            "help_text": "Remembered." if is_remembered else option.help_text,
        }
        if not option.choices:
            return forms.CharField(max_length=200, required=False, **texts)
        given = self.draft.answers.get(key)
        choices = {"": option.default, **({given: given} if given else {}), **option.choices}
        return forms.ChoiceField(choices=choices, required=False, **texts)

    def questions(self) -> list[forms.BoundField]:
        return [self[self._names[key]] for key in self._asked]

    def options(self) -> list[forms.BoundField]:
        return [self[name] for name in self._options if name not in self._asked]

    def keyed_answers(self) -> list[forms.BoundField]:
        given = self._names.keys() - self._options.keys() - self._asked.keys()
        return [self[self._names[key]] for key in sorted(given)]

    def columns(self) -> list[tuple[MappedColumn, forms.BoundField]]:
        return [(column, self[f"column_{at}"]) for at, column in enumerate(self.preview.columns)]

    def answers(self) -> Mapping[str, str]:
        typed = self.cleaned_data
        answers = {key: typed[name] for key, name in self._names.items()}
        if text := typed["cell_text"]:
            answers[cell_key(typed["cell_target"] or ANY, text)] = typed["cell_meaning"] or EMPTY
        if self._is_reshaped():
            return {key: text for key, text in answers.items() if not names_columns(key)}
        return answers

    def mapping(self) -> Mapping[str, str]:
        """Only what a person chose, so that an answer can still change the other columns."""
        if self._is_reshaped():
            return {}
        mapping = dict(self.draft.mapping)
        for column, field in self.columns():
            if self.cleaned_data[field.name] != column.target:
                mapping[column.heading] = self.cleaned_data[field.name]
        return mapping

    def _is_reshaped(self) -> bool:
        return any(self.cleaned_data[n] != self.draft.answers.get(n, "") for n in RESHAPING)

    def is_as_previewed(self) -> bool:
        return not set(self.changed_data) - {"revision"}
