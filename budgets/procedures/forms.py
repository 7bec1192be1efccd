from typing import Any

from django import forms

from budgets.models import Agreement, Authorisation, Comparison, Procedure, Validation
from budgets.models.procedure import CODE
from equipment.models import Equipment
from labcal.models import User
from labcal.roles import Permission

_TOLERANCE = ("tolerance", "tolerance_of_reading", "tolerance_of_range", "tolerance_digits")


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=40, validators=[CODE], help_text="The lab's name for it, such as CP-01."
    )


class ImportForm(CodeForm):
    new_version = forms.BooleanField(
        required=False, label="It is the next version of the procedure with this code"
    )
    file = forms.FileField(label="TOML file", required=False)
    text = forms.CharField(
        label="Or paste its text",
        required=False,
        strip=False,
        widget=forms.Textarea({"class": "tall formula", "spellcheck": "false"}),
    )


class TextForm(forms.Form):
    text = forms.CharField(
        label="TOML",
        strip=False,
        widget=forms.Textarea({"class": "source formula", "spellcheck": "false"}),
    )
    revision = forms.IntegerField(widget=forms.HiddenInput)


class ApprovalForm(forms.Form):
    changes = forms.CharField(
        label="What changed and why", max_length=2000, required=False, widget=forms.Textarea
    )
    revision = forms.IntegerField(widget=forms.HiddenInput)


class ReviewForm(forms.Form):
    finding = forms.CharField(
        max_length=2000, widget=forms.Textarea, help_text="Why it is still fit for its use."
    )
    review_due = forms.DateField(
        label="Next review", required=False, help_text="In a year if empty."
    )


class ValidationForm(forms.ModelForm[Validation]):
    class Meta:
        model = Validation
        fields = ["validated_on", "scope", "limitations", "conditions", "critical_aspects", "data"]


class ComparisonForm(forms.ModelForm[Comparison]):
    class Meta:
        model = Comparison
        fields = ["scheme", "compared_on", "point", "value", "U", "reference_value", "reference_U"]


class AuthorisationForm(forms.ModelForm[Authorisation]):
    class Meta:
        model = Authorisation
        fields = ["user", "valid_from", "valid_until", "basis"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        able = [user.pk for user in User.objects.allowed_to(Permission.CALIBRATE)]
        self.fields["user"] = forms.ModelChoiceField(
            User.objects.filter(pk__in=able), label="Technician"
        )


class AgreementForm(forms.ModelForm[Agreement]):
    equipment = forms.ModelChoiceField(
        Equipment.objects.all(),
        to_field_name="asset_tag",
        label="Item",
        required=False,
        widget=forms.TextInput,
        help_text="Its asset tag. Leave it empty for all of the customer's items.",
        error_messages={"invalid_choice": "No item has this asset tag."},
    )
    upload = forms.FileField(label="The customer's confirmation", required=False)

    sections = {
        "For": ["customer", "equipment", "code"],
        "Tolerance: the sum of these": ["unit", *_TOLERANCE],
        "Or one-sided or asymmetric limits": ["lower", "upper"],
        "Decision": ["rule", "r", "min_probability", "states_conformity"],
        "The customer's agreement": ["agreed_by", "agreed_on", "evidence", "upload"],
    }

    class Meta:
        model = Agreement
        fields = [
            *("customer", "equipment", "code", "unit", "lower", "upper"),
            *_TOLERANCE,
            *("rule", "r", "min_probability", "states_conformity"),
            *("agreed_by", "agreed_on", "evidence"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        procedures = Procedure.objects.approved().values_list("code", "title")
        choices = [
            ("", "Every procedure"),
            *((code, f"{code} {name}") for code, name in procedures),
        ]
        self.fields["code"] = forms.ChoiceField(choices=choices, label="Procedure", required=False)
