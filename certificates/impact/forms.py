from typing import Any

from django import forms
from django.db.models import Q

from certificates.impact.decisions import EffectCount, undecided
from certificates.impact.services import VOID, records_of
from certificates.models import ImpactDecision, Nonconformity
from certificates.models.nonconformity import Effect
from equipment.models import CalibrationRecord, Equipment
from labcal.units import unit_symbol
from labcal.web.forms import NumberField


class StandardForm(forms.Form):
    standard = forms.ModelChoiceField(Equipment.objects.exclude(use=Equipment.Use.ITEM))


class RecordField(forms.ModelChoiceField[CalibrationRecord]):
    def label_from_instance(self, record: CalibrationRecord) -> str:
        return f"{record} of {record.calibrated_on}"


class FindingForm(forms.ModelForm[Nonconformity]):
    sections = {
        "The finding": ["description", "found_on", "since", "void_record"],
        "The error, to recompute with": ["evidence", "error", "error_U", "channel"],
    }

    class Meta:
        model = Nonconformity
        fields = [
            "description",
            "found_on",
            "since",
            "void_record",
            "evidence",
            "error",
            "error_U",
            "channel",
        ]
        field_classes = {
            "error": NumberField,
            "error_U": NumberField,
            "void_record": RecordField,
            "evidence": RecordField,
        }

    def __init__(self, *args: Any, standard: Equipment, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        accepted = Q(status=CalibrationRecord.Status.ACCEPTED)
        for name, choices in [("void_record", Q(status__in=VOID)), ("evidence", accepted)]:
            if isinstance(field := self.fields[name], RecordField):
                field.queryset = records_of(standard).filter(choices)
        if standard.unit:
            self.fields["error"].label = f"Error found ({unit_symbol(standard.unit)})"


class NewFindingForm(FindingForm):
    quarantine = forms.BooleanField(label="Put the standard in quarantine", required=False)

    def __init__(self, *args: Any, standard: Equipment, **kwargs: Any) -> None:
        super().__init__(*args, standard=standard, **kwargs)
        if standard.status != Equipment.Status.IN_SERVICE:
            del self.fields["quarantine"]


class DecisionForm(forms.Form):
    action = forms.ChoiceField(label="Decision", choices=[("", ""), *ImpactDecision.Action.choices])
    reason = forms.CharField(max_length=2000, widget=forms.Textarea)


class KeysField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[int]:
        return [forms.IntegerField().clean(key) for key in value or []]


class BulkDecisionForm(DecisionForm):
    field_order = ["scope"]

    scope = forms.ChoiceField(label="For")
    affected = KeysField(required=False)

    def __init__(self, *args: Any, counts: list[EffectCount], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = [each for each in counts if each.undecided and each.effect != Effect.PENDING]
        choices = [("ticked", "The ticked certificates")]
        choices += [
            (g.effect.value, f"Undecided: {g.effect.label} ({g.undecided})") for g in groups
        ]
        if len(groups) > 1:
            choices.append(("all", f"All undecided ({sum(g.undecided for g in groups)})"))
        self.fields["scope"] = forms.ChoiceField(label="For", choices=choices)

    def rows_in(self, finding: Nonconformity) -> list[int]:
        scope = self.cleaned_data["scope"]
        if scope == "ticked":
            return list(self.cleaned_data["affected"])
        return undecided(finding, "" if scope == "all" else scope)


class ConclusionForm(forms.Form):
    conclusion = forms.CharField(
        max_length=4000,
        widget=forms.Textarea,
        help_text="The cause, what was done, and what will keep it from happening again.",
    )
