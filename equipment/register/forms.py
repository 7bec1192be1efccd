from typing import Any

from django import forms
from django.db.models import QuerySet

from equipment.analysis.periods import LONGEST
from equipment.history.events import PLAIN_KINDS
from equipment.models import Equipment, InstrumentModel, Schedule
from equipment.register import lists_as_text
from labcal.errors import Refusal
from labcal.web.forms import NumberField, ReasonForm

SECTIONS = {
    "Identity": [
        *("asset_tag", "instrument_model", "name", "kind", "use"),
        *("maker", "model", "serial", "firmware"),
    ],
    "Keeping": ["owner", "location", "custodian", "acquired_on", "part_of"],
    "Measuring": [
        *("range_min", "range_max", "unit", "resolution"),
        *("other_ranges", "channels", "properties"),
    ],
    "Tolerance (the terms add up)": [
        *("tolerance", "tolerance_of_reading", "tolerance_of_range", "tolerance_digits"),
    ],
    "As a standard": [
        *("used_by", "drift_method", "declared_drift", "drift_scale"),
        *("drift_basis", "margin", "discrete"),
    ],
}
FORM_FIELDS = [name for names in SECTIONS.values() for name in names] + ["own_fields", "notes"]
# The columns of a spreadsheet, in which maker and model stand for the instrument model.
RECORD_FIELDS = [
    name for name in FORM_FIELDS if name not in ("instrument_model", "used_by", "own_fields")
]
_WITH_DEFAULTS = ("use", "used_by", "drift_method", "drift_scale")
NUMBER_FIELDS = [
    *("range_min", "range_max", "resolution", "declared_drift", "margin"),
    *SECTIONS["Tolerance (the terms add up)"],
]


class ChannelsField(forms.Field):
    def prepare_value(self, value: list[str] | str | None) -> str | None:
        return lists_as_text.channels_text(value) if isinstance(value, list) else value

    def to_python(self, value: str | None) -> list[str]:
        return lists_as_text.parse_channels(value or "")


class PropertiesField(forms.Field):
    def prepare_value(self, value: dict[str, str] | str | None) -> str | None:
        return lists_as_text.properties_text(value) if isinstance(value, dict) else value

    def to_python(self, value: str | None) -> dict[str, str]:
        try:
            return lists_as_text.parse_properties(value or "")
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message) from refusal


class OwnFieldsField(forms.Field):
    widget = forms.Textarea

    def prepare_value(self, value: dict[str, str] | str | None) -> str | None:
        return lists_as_text.own_fields_text(value) if isinstance(value, dict) else value

    def to_python(self, value: str | None) -> dict[str, str]:
        try:
            return lists_as_text.parse_own_fields(value or "")
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message) from refusal


class ItemField(forms.ModelChoiceField[Equipment]):
    """An item by its asset tag: a register is too long for a list of choices."""

    widget = forms.TextInput

    def __init__(self, **options: Any) -> None:
        unknown = {"invalid_choice": "No item has this asset tag."}
        super().__init__(
            Equipment.objects.all(), to_field_name="asset_tag", error_messages=unknown, **options
        )


class EquipmentForm(forms.ModelForm[Equipment]):
    sections = SECTIONS

    part_of = ItemField(label="Member of the set", required=False, help_text="The set's asset tag.")
    channels = ChannelsField(
        label="Channels or probes", required=False, help_text="Their names (A; B) or their number."
    )
    properties = PropertiesField(
        label="Further figures",
        required=False,
        help_text="What a procedure asks for, such as “volume = 250 l”, with semicolons between.",
    )
    own_fields = OwnFieldsField(
        required=False, help_text="A line for each, such as “Cost centre = 4711”."
    )

    class Meta:
        model = Equipment
        fields = FORM_FIELDS
        field_classes = dict.fromkeys(NUMBER_FIELDS, NumberField)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.part_of:
            self.initial["part_of"] = self.instance.part_of.asset_tag
        for name in _WITH_DEFAULTS:
            self.fields[name].required = False
        if not InstrumentModel.objects.exists():
            del self.fields["instrument_model"]

    def clean(self) -> dict[str, Any]:
        for name in _WITH_DEFAULTS:
            self.cleaned_data[name] = self.cleaned_data.get(name) or getattr(self.instance, name)
        super().clean()
        return self.cleaned_data


class NewEquipmentForm(EquipmentForm):
    sections = {**SECTIONS, "Calibration schedule": ["every", "period", "last_done_on"]}

    every = forms.IntegerField(
        label="Calibrate every",
        required=False,
        min_value=1,
        max_value=max(LONGEST.values()),
        help_text="Further schedules can be added afterwards.",
    )
    period = forms.ChoiceField(choices=Schedule.Period, initial="months", required=False)
    last_done_on = forms.DateField(label="Last calibrated", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A known model gives the name. Without one, the service asks for it.
        self.fields["name"].required = "instrument_model" not in self.fields


class ChangedEquipmentForm(EquipmentForm):
    reason = forms.CharField(label="Reason for the change", required=False, max_length=2000)


class StatusForm(ReasonForm):
    field_order = ["status", "day", "reason"]

    status = forms.ChoiceField(label="New status", choices=Equipment.Status)
    day = forms.DateField(label="Since")

    def offer(self, statuses: list[Equipment.Status]) -> None:
        choices = [(status.value, status.label) for status in statuses]
        self.fields["status"] = forms.ChoiceField(label="New status", choices=choices)


class MoveForm(forms.Form):
    location = forms.CharField(label="New location", max_length=200)
    day = forms.DateField()
    text = forms.CharField(label="Remark", required=False, max_length=2000, widget=forms.Textarea)
    makes_due = forms.BooleanField(
        label="A calibration is due at once",
        required=False,
        help_text="A schedule that is set to fall due after a move does so anyway.",
    )


class EventForm(forms.Form):
    kind = forms.ChoiceField(choices=[(kind.value, kind.label) for kind in PLAIN_KINDS])
    day = forms.DateField()
    text = forms.CharField(label="What happened", max_length=2000, widget=forms.Textarea)
    makes_due = forms.BooleanField(
        label="A calibration is due at once",
        required=False,
        help_text="A schedule that is set to fall due after a repair or adjustment does so anyway.",
    )
    takes_out_of_use = forms.BooleanField(label="Quarantine the item", required=False)

    def offer(self, schedules: QuerySet[Schedule]) -> None:
        if schedules:
            label = "Fulfils the schedule"
            self.fields["schedule"] = forms.ModelChoiceField(schedules, label=label, required=False)
            self.order_fields(["kind", "day", "schedule"])


class AttachmentForm(forms.Form):
    file = forms.FileField()
    description = forms.CharField(max_length=200, required=False)
