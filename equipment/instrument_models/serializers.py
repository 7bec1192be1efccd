from typing import Any

from rest_framework import serializers

from equipment.analysis.ranges import MAX_CELL, MAX_POINTS, MAX_RANGES
from equipment.models import InstrumentModel, ModelRevision
from equipment.models.instrument_model import MODEL_FIELDS
from labcal.readers.options import DECIMAL_MARKS
from labcal.rest.serializers import Body, EditableSerializer, RecordSerializer


def _text(example: str = "") -> Any:
    help_text = f"Such as `{example}`." if example else None
    return serializers.CharField(
        default="", allow_blank=True, max_length=MAX_CELL, help_text=help_text
    )


class RangeSerializer(Body):
    function = _text("DC voltage")
    name = _text("6 V")
    unit = _text()
    minimum = _text()
    maximum = _text()
    conditions = _text("45 Hz to 1 kHz")
    resolution = _text()
    specification = _text("0.09 % + 2 digits")
    period = _text("90 days")
    confidence = _text("99 %")
    drift = _text("5 ppm")


class DatasheetRowSerializer(Body):
    function = _text()
    range = _text()
    nominal = _text()
    unit = _text()
    conditions = _text("1 kHz")
    channel = _text()
    label = _text()
    limits = _text("+0.2/-0.1 mm")


def range_rows() -> serializers.ListField:
    return serializers.ListField(child=RangeSerializer(), max_length=MAX_RANGES, required=False)


def datasheet_rows() -> serializers.ListField:
    child = DatasheetRowSerializer()
    return serializers.ListField(child=child, max_length=MAX_POINTS, required=False)


class InstrumentModelSerializer(EditableSerializer[InstrumentModel]):
    ranges = range_rows()
    datasheet = datasheet_rows()

    class Meta:
        model = InstrumentModel
        fields = ["id", *MODEL_FIELDS, "revision"]


class InstrumentModelChangeBody(InstrumentModelSerializer):
    reason = serializers.CharField(max_length=2000)

    class Meta(InstrumentModelSerializer.Meta):
        fields = [*InstrumentModelSerializer.Meta.fields, "reason"]


class ModelRevisionSerializer(RecordSerializer[ModelRevision]):
    ranges = range_rows()
    datasheet = datasheet_rows()

    class Meta:
        model = ModelRevision
        fields = ["number", "reason", "revised_by", "revised_at", *MODEL_FIELDS]


class PastedTablesBody(Body):
    ranges = serializers.CharField(trim_whitespace=False, help_text="A table with headings.")
    datasheet = serializers.CharField(
        trim_whitespace=False, required=False, help_text="Without one, points are proposed."
    )
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False)


class ReadTablesSerializer(Body):
    ranges = range_rows()
    datasheet = datasheet_rows()


class ModelFileBody(Body):
    file = serializers.FileField()
    reason = serializers.CharField(
        max_length=2000, required=False, help_text="Needed if the model is entered already."
    )
