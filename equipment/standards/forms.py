from decimal import Decimal
from typing import Any, cast

from django import forms

from equipment.analysis.history import StudyPoint
from equipment.models import CalibrationRecord, Equipment, Study
from equipment.standards.pasted import Pasted, as_table, read_points
from equipment.standards.services import OutsideCertificate
from labcal.errors import Refusal
from labcal.numbers import decimal_text, plain_characters
from labcal.readers.options import Unclear
from labcal.web.forms import NumberField

_EXAMPLE = "Reading; Correction; U\n0; 0.02; 0.04\n100; -0.01; 0.05"
_DETAILS = ["number", "laboratory", "accreditation", "is_national_institute"]
_DATES = ["calibrated_on", "issued_on", "valid_until"]


class CertificateForm(forms.ModelForm[CalibrationRecord]):
    table = forms.CharField(
        label="Points",
        required=False,
        strip=False,
        max_length=200_000,
        widget=forms.Textarea(
            {"class": "tall", "spellcheck": "false", "wrap": "off", "placeholder": _EXAMPLE}
        ),
        help_text="Paste the table with its headings: reading or nominal; correction, error or "
        "reference value; U; and if there are any, channel, k, dof and “as found correction”. "
        "Without headings the columns are reading, correction, U, k. For a resistance "
        "thermometer's curve: temperature, resistance.",
    )
    k = NumberField(label="Coverage factor k", initial="2", help_text="Where the table has none.")
    decimal = forms.ChoiceField(
        label="Decimal mark",
        required=False,
        choices=[("", "Work it out"), ("point", "Point"), ("comma", "Comma")],
    )
    upload = forms.FileField(label="The certificate's file", required=False)

    sections = {
        "Certificate": [*_DETAILS, *_DATES, "replaces", "upload"],
        "Results": ["table", "unit", "k", "decimal", "as_found_verdict", "verdict", "notes"],
    }

    class Meta:
        model = CalibrationRecord
        fields = [*_DETAILS, *_DATES, "replaces", "unit", "as_found_verdict", "verdict", "notes"]
        labels = {"replaces": "Amends"}

    def __init__(self, equipment: Equipment, **options: Any) -> None:
        super().__init__(**options)
        self.equipment, record = equipment, self.instance
        self.initial["table"] = as_table(record.calibration_points, record.resistance_points)
        self.fields["replaces"] = forms.ModelChoiceField(
            equipment.records.filter(origin="outside", status__in=["accepted", "withdrawn"]),
            label="Amends",
            required=False,
            help_text="Only for a corrected version of the same calibration.",
        )

    def certificate(self) -> OutsideCertificate:
        details = {name: self.cleaned_data[name] for name in self.Meta.fields}
        pasted = self._pasted(details["unit"] or self.equipment.unit)
        details["notes"] = "\n".join(filter(None, [details["notes"], *pasted.notes]))
        return OutsideCertificate(points=pasted.points, resistances=pasted.resistances, **details)

    def _pasted(self, unit: str) -> Pasted:
        text = self.cleaned_data["table"]
        if text.splitlines() == self.initial["table"].splitlines():
            record = self.instance
            return Pasted(points=record.calibration_points, resistances=record.resistance_points)
        if not text.strip():
            return Pasted()
        try:
            k, decimal = self.cleaned_data["k"], self.cleaned_data["decimal"]
            return read_points(text, unit=unit, k=k, decimal=decimal)
        except Unclear as unclear:
            if unclear.field != "decimal":
                raise Refusal(
                    f"{unclear.question.text} Paste it with tabs.", field="table"
                ) from None
            raise Refusal(unclear.question.text, field="decimal") from None
        except Refusal as refusal:
            raise Refusal(refusal.message, field="table") from None


class AcceptManyForm(forms.Form):
    """A tick names the revision that was shown, so a later correction is not accepted unseen."""

    MOST_SHOWN = 200

    seen = forms.MultipleChoiceField(
        error_messages={
            "required": "Tick the certificates to accept.",
            "invalid_choice": "A certificate changed after this page was opened. Look again.",
        }
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        pending = CalibrationRecord.objects.filter(status=CalibrationRecord.Status.PENDING)
        records = pending.select_related("equipment").order_by("pk")[: self.MOST_SHOWN]
        self.shown = {f"{record.pk}-{record.revision}": record for record in records}
        cast(forms.ChoiceField, self.fields["seen"]).choices = [(key, key) for key in self.shown]

    def clean_seen(self) -> list[tuple[CalibrationRecord, int]]:
        ticked = dict.fromkeys(self.cleaned_data["seen"])
        return [(self.shown[key], self.shown[key].revision) for key in ticked]


class DccForm(forms.Form):
    dcc = forms.FileField(label="DCC file (XML)")
    upload = forms.FileField(label="The certificate as a PDF, if there is one", required=False)


class StudyForm(forms.ModelForm[Study]):
    results = forms.CharField(
        max_length=20_000,
        widget=forms.Textarea,
        help_text="One line for each setting, with the setting and then the result, such as "
        "“−20 0.15”. A result alone holds at every setting.",
    )
    upload = forms.FileField(label="The study's file", required=False)

    sections = {
        "": ["name", "studied_on", "valid_until", "distribution", "unit", "at_unit", "results"]
    }

    class Meta:
        model = Study
        fields = ["name", "studied_on", "valid_until", "distribution", "unit", "at_unit", "notes"]

    def clean_results(self) -> list[StudyPoint]:
        points = []
        for number, line in enumerate(self.cleaned_data["results"].splitlines(), 1):
            words = plain_characters(line).replace(";", " ").replace("±", " ").split()
            try:
                figures = [Decimal(decimal_text(word)) for word in words]
                if len(figures) > 2:
                    raise Refusal("Give one setting and one result.")
                if figures:
                    points.append(
                        StudyPoint(at=figures[0] if figures[1:] else None, value=figures[-1])
                    )
            except Refusal as refusal:
                raise forms.ValidationError(f"Line {number}: {refusal.message}") from None
        return points


class LookupForm(forms.Form):
    value = NumberField(label="Reading or nominal value", required=False)
    unit = forms.CharField(required=False, max_length=60)
    channel = forms.CharField(label="Channel or piece", required=False, max_length=500)
    on = forms.DateField(label="Date", required=False)
