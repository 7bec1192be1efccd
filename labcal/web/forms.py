"""One look for every form, and the fields that many of them share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django.forms.renderers import TemplatesSetting
from django_filters.fields import ChoiceIteratorMixin

from labcal.errors import Refusal
from labcal.numbers import decimal_text


class BoundField(forms.BoundField):
    def as_widget(
        self,
        widget: forms.Widget | None = None,
        attrs: dict[str, str | bool] | None = None,
        only_initial: bool = False,
    ) -> Any:
        # Every date gets the browser's picker, without each form having to ask for it.
        if type(self.field.widget) is forms.DateInput:
            self.field.widget.input_type = "date"
        # Such a field is a filter, where no choice means either, not "Unknown".
        if isinstance(self.field.widget, forms.NullBooleanSelect):
            self.field.widget.choices = [("unknown", "Any"), ("true", "Yes"), ("false", "No")]
        elif isinstance(self.field.widget, forms.Select):
            self._name_blank_choice(self.field.widget)
        return super().as_widget(widget, attrs, only_initial)

    def _name_blank_choice(self, select: forms.Select) -> None:
        if isinstance(self.field, ChoiceIteratorMixin):
            blank = "Any"
        else:
            blank = "Choose …" if self.field.required else "—"
        select.choices = [
            ("", blank) if choice in BLANK_CHOICE_DASH else choice for choice in select.choices
        ]


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"
    bound_field_class = BoundField


@contextmanager
def as_field_error() -> Iterator[None]:
    """While a field is cleaned, a refusal is that field's error."""
    try:
        yield
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message, code="invalid") from refusal


class NumberField(forms.CharField):
    """A typed number, cleaned to decimal text. Either decimal mark will do."""

    def to_python(self, value: object) -> str:
        text = super().to_python(value)
        with as_field_error():
            return decimal_text(text) if text else ""


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea)


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    """Put a refusal beside its field, or above the form where it has none in view."""
    visible = {field.name for field in form.visible_fields()}
    form.add_error(refusal.field if refusal.field in visible else None, refusal.message)


def sections_of(form: forms.BaseForm) -> Iterable[tuple[str, list[forms.BoundField]]]:
    """The visible fields under the headings of the form's `sections`, where it has any."""
    sections: dict[str, Iterable[str]] = getattr(form, "sections", {})
    placed = {name for names in sections.values() for name in names}
    for heading, names in sections.items():
        if fields := [form[name] for name in names if name in form.fields]:
            yield heading, fields
    if rest := [field for field in form.visible_fields() if field.name not in placed]:
        yield "", rest
