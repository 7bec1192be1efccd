"""The forms that start a run, and those that explain a step in it."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models.functions import Lower

from budgets.methods import Breach
from budgets.models import Procedure, Sitting
from budgets.runs.starting import MOST_ITEMS
from equipment.models import Equipment


class ItemsField(forms.CharField):
    """Items by their asset tags: a register is too long for a list of choices."""

    def clean(self, value: object) -> list[Equipment]:
        text = super().clean(value)
        # A tag may itself hold a comma, so the whole text is tried first.
        if whole := list(Equipment.objects.filter(asset_tag=text)):
            return whole
        tags = [tag.strip() for tag in re.split(r"[,;\t]", text) if tag.strip()]
        if len(tags) > MOST_ITEMS:
            raise forms.ValidationError(f"A sitting has at most {MOST_ITEMS} items.")
        return [_item_tagged(tag) for tag in tags]


def _item_tagged(tag: str) -> Equipment:
    items = Equipment.objects.alias(folded=Lower("asset_tag"))
    if item := items.filter(asset_tag=tag).first() or items.filter(folded=tag.lower()).first():
        return item
    raise forms.ValidationError("No item has the asset tag “%(tag)s”.", params={"tag": tag})


class StartForm(forms.Form):
    day = forms.DateField(label="Day of measurement")
    place = Sitting._meta.get_field("place").formfield()
    others = ItemsField(
        label="Further items in the same sitting",
        required=False,
        max_length=4000,
        help_text="Asset tags, with commas between them. They share the reference's readings.",
    )

    def __init__(self, procedures: Sequence[tuple[Procedure, str]], **options: Any) -> None:
        super().__init__(**options)
        self.fields["procedure"] = forms.TypedChoiceField(
            choices=[(procedure.pk, label) for procedure, label in procedures],
            coerce=int,
            widget=forms.RadioSelect,
        )
        self.order_fields(["procedure"])


class JoinForm(forms.Form):
    equipment = ItemsField(
        label="Asset tags", max_length=4000, help_text="One or several, with commas between them."
    )


class AdjustmentForm(forms.Form):
    adjustment = forms.CharField(
        label="What was adjusted",
        required=False,
        max_length=500,
        help_text="The certificate prints it. Empty it if the item was not adjusted after all.",
        widget=forms.TextInput({"autofocus": True}),
    )


class DeviationForm(forms.Form):
    text = forms.CharField(
        label="What was done differently, and why the results hold",
        max_length=2000,
        widget=forms.Textarea,
    )

    def __init__(self, breaches: Sequence[Breach], **options: Any) -> None:
        super().__init__(**options)
        if breaches:
            self.fields["breaches"] = forms.MultipleChoiceField(
                label="Breaches that it covers",
                choices=[(breach.key, breach.message) for breach in breaches],
                initial=[breaches[0].key] if len(breaches) == 1 else [],
                required=False,
                widget=forms.CheckboxSelectMultiple,
                error_messages={"invalid_choice": "The run has no such breach any more."},
            )
            self.order_fields(["breaches"])
