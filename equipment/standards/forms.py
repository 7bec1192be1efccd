from contextlib import suppress
from decimal import Decimal
from hashlib import sha256
from typing import Any, cast

from django import forms

from equipment.analysis.history import StudyPoint
from equipment.analysis.ranges import MAX_CELL, RangeKey
from equipment.models import CalibrationRecord, Equipment, Schedule, Study
from equipment.standards.acceptance_checks import point_in_words
from equipment.standards.columns import DoubtfulColumns, is_measure
from equipment.standards.curve_forms import CurveFields
from equipment.standards.first_interval import lacks_interval
from equipment.standards.headings import MEANINGS
from equipment.standards.pasted import Pasted, as_table, column_names, read_points
from equipment.standards.services import OutsideCertificate
from labcal.errors import Refusal
from labcal.numbers import decimal_text, plain_characters
from labcal.readers.options import Unclear
from labcal.web.forms import NumberField

_EXAMPLE = "Reading; Correction; U\n0; 0.02; 0.04\n100; -0.01; 0.05"
_LONGEST_TABLE = 200_000
_MOST_COLUMNS = 50
_DETAILS = ["number", "laboratory", "accreditation", "is_national_institute"]
_DATES = ["calibrated_on", "issued_on", "valid_until"]


class CertificateForm(forms.ModelForm[CalibrationRecord]):
    table = forms.CharField(
        label="Points",
        required=False,
        strip=False,
        max_length=_LONGEST_TABLE,
        widget=forms.Textarea(
            {"class": "tall", "spellcheck": "false", "wrap": "off", "placeholder": _EXAMPLE}
        ),
        help_text="Paste the table with its headings: reading or nominal; correction, error or "
        "reference value; U; and if there are any, function, range, frequency, channel, k, dof "
        "and figures as found. "
        "Without headings the columns are reading, correction, U, k. To check the fit of "
        "a resistance thermometer: temperature, resistance. Enter its coefficients below.",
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
        self._offer_curves()
        self.column_fields: dict[str, str] = {}
        if text := self.data.get("table", "")[:_LONGEST_TABLE]:
            # A table that cannot be read at all is refused when its points are read.
            with suppress(Refusal):
                self._offer_meanings(column_names(text)[:_MOST_COLUMNS])

    def _offer_curves(self) -> None:
        """Those that the record has, and room for one more."""
        stored = self.instance.certified_curves
        self.curve_fields = [CurveFields(n, each) for n, each in enumerate((*stored, None), 1)]
        for number, curve in enumerate(self.curve_fields, 1):
            self.fields.update(fields := curve.fields())
            self.initial = {**self.initial, **curve.initial()}
            heading = f"Curve {number}" if stored else "Or a curve, with its coefficients"
            self.sections = self.sections | {heading: list(fields)}

    def _offer_meanings(self, names: list[str]) -> None:
        for name in names:
            # Named after the heading, so that an answer cannot pass to another table's column.
            key = self.column_fields[name] = f"column_{sha256(name.encode()).hexdigest()[:12]}"
            self.fields[key] = forms.ChoiceField(
                label=name, required=False, choices=[("", "Work it out"), *MEANINGS.items()]
            )
        self.sections = self.sections | {"What each column holds": [*self.column_fields.values()]}

    def certificate(self) -> OutsideCertificate:
        details = {name: self.cleaned_data[name] for name in self.Meta.fields}
        pasted = self._pasted(details["unit"] or self.equipment.unit)
        details["notes"] = "\n".join(filter(None, [details["notes"], *pasted.notes]))
        curves = (each.curve(self.cleaned_data) for each in self.curve_fields)
        details["curves"] = tuple(filter(None, curves))
        details["limited"] = self.instance.limitations
        return OutsideCertificate(points=pasted.points, resistances=pasted.resistances, **details)

    def _pasted(self, unit: str) -> Pasted:
        text = self.cleaned_data["table"]
        answers = {name: self.cleaned_data[key] for name, key in self.column_fields.items()}
        columns = {name: meaning for name, meaning in answers.items() if meaning}
        if not columns and text.splitlines() == self.initial["table"].splitlines():
            record = self.instance
            return Pasted(points=record.calibration_points, resistances=record.resistance_points)
        if not text.strip():
            return Pasted()
        try:
            k, decimal = self.cleaned_data["k"], self.cleaned_data["decimal"]
            measure = is_measure(self.equipment)
            return read_points(
                text, unit=unit, k=k, decimal=decimal, columns=columns, measure=measure
            )
        except DoubtfulColumns as doubtful:
            keys = dict(enumerate(self.column_fields.values()))
            for doubt in doubtful.doubts:
                self.add_error(keys.get(doubt.column, "table"), doubt.text)
            raise Refusal("Say below what the marked columns hold.", field="table") from None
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
    every = forms.IntegerField(label="Calibrate them every", min_value=1, required=False)
    period = forms.ChoiceField(
        choices=Schedule.Period.choices, initial=Schedule.Period.MONTHS, required=False
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        pending = CalibrationRecord.objects.filter(status=CalibrationRecord.Status.PENDING)
        records = pending.select_related("equipment").order_by("pk")[: self.MOST_SHOWN]
        self.shown = {f"{record.pk}-{record.revision}": record for record in records}
        cast(forms.ChoiceField, self.fields["seen"]).choices = [(key, key) for key in self.shown]

    def rows(self) -> list[tuple[str, CalibrationRecord, str]]:
        return [(key, record, point_in_words(record)) for key, record in self.shown.items()]

    def without_interval(self) -> list[Equipment]:
        return list(dict.fromkeys(r.equipment for r in self.shown.values() if lacks_interval(r)))

    def clean_period(self) -> str:
        return str(self.cleaned_data["period"] or Schedule.Period.MONTHS)

    def clean_seen(self) -> list[tuple[CalibrationRecord, int]]:
        ticked = dict.fromkeys(self.cleaned_data["seen"])
        return [(self.shown[key], self.shown[key].revision) for key in ticked]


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
    function = forms.CharField(required=False, max_length=MAX_CELL)
    range = forms.CharField(required=False, max_length=MAX_CELL)
    conditions = forms.CharField(required=False, max_length=MAX_CELL)
    on = forms.DateField(label="Date", required=False)

    KEY_FIELDS = ("function", "range", "conditions")

    @property
    def key(self) -> RangeKey:
        return RangeKey(*(self.cleaned_data[name] for name in self.KEY_FIELDS))
