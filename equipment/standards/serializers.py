"""REST bodies of calibration records and studies."""

from rest_framework import serializers

from equipment.analysis.history import MAX_CURVES, MAX_POINTS, Point, ResistancePoint, StudyPoint
from equipment.analysis.ranges import MAX_CELL
from equipment.models import CalibrationRecord, Equipment, Schedule, Study, TraceLink
from equipment.standards.acceptance_checks import point_in_words
from equipment.standards.curve_serializers import CertifiedCurveSerializer
from equipment.standards.figures_body import FiguresBody
from equipment.standards.headings import MEANINGS
from labcal.models import StoredFile
from labcal.rest.serializers import (
    Body,
    EditableSerializer,
    NumberField,
    ReasonBody,
    RecordSerializer,
)


class PointSerializer(FiguresBody):
    made = Point

    channel = serializers.CharField(required=False, allow_blank=True, max_length=100)
    reading = NumberField(help_text="The indication, or a weight's nominal value.")
    correction = NumberField(help_text="As left: reference − reading.")
    as_found = NumberField(required=False, allow_null=True, help_text="Before an adjustment.")
    U = NumberField()
    as_found_U = NumberField(required=False, allow_null=True)
    k = NumberField(required=False, help_text="By default 2.")
    dof = NumberField(required=False, allow_null=True)
    unit = serializers.CharField(required=False, allow_blank=True, max_length=60)
    function = serializers.CharField(required=False, allow_blank=True, max_length=MAX_CELL)
    range = serializers.CharField(required=False, allow_blank=True, max_length=MAX_CELL)
    conditions = serializers.CharField(required=False, allow_blank=True, max_length=MAX_CELL)
    test = serializers.CharField(read_only=True, required=False, help_text="If issued here.")


class ResistancePointSerializer(FiguresBody):
    made = ResistancePoint

    temperature = NumberField(help_text="In °C.")
    resistance = NumberField(help_text="In ohms.")
    U = NumberField(required=False, allow_null=True, help_text="In ohms.")
    k = NumberField(required=False)


class StudyPointSerializer(FiguresBody):
    made = StudyPoint

    at = NumberField(required=False, allow_null=True, help_text="Left out: at every setting.")
    value = NumberField()


class RecordFileSerializer(RecordSerializer[StoredFile]):
    class Meta:
        model = StoredFile
        fields = ["name", "size", "sha256"]


class TraceLinkSerializer(RecordSerializer[TraceLink]):
    class Meta:
        model = TraceLink
        fields = ["role", "standard_record"]


class CalibrationRecordSerializer(EditableSerializer[CalibrationRecord]):
    points = serializers.ListField(child=PointSerializer(), required=False, max_length=MAX_POINTS)
    table = serializers.CharField(
        write_only=True,
        required=False,
        trim_whitespace=False,
        max_length=200_000,
        help_text="The points as a pasted table with headings, in place of `points`.",
    )
    decimal = serializers.ChoiceField(["point", "comma"], write_only=True, required=False)
    columns = serializers.DictField(
        child=serializers.ChoiceField(list(MEANINGS)),
        write_only=True,
        required=False,
        help_text="What columns of `table` hold, by heading, where that is not clear.",
    )
    point_in_words = serializers.SerializerMethodField(
        help_text="One point as a sentence, to be checked against the certificate."
    )
    resistances = serializers.ListField(
        child=ResistancePointSerializer(), required=False, max_length=MAX_POINTS
    )
    curves = serializers.ListField(
        child=CertifiedCurveSerializer(), required=False, max_length=MAX_CURVES
    )
    file = RecordFileSerializer(read_only=True, allow_null=True)
    dcc = RecordFileSerializer(read_only=True, allow_null=True)
    certificate = serializers.IntegerField(source="certificate_pk", read_only=True, allow_null=True)
    tests_without_function = serializers.ListField(child=serializers.CharField(), read_only=True)
    standards = TraceLinkSerializer(source="links_up", many=True, read_only=True)

    class Meta:
        model = CalibrationRecord
        read_only_fields = [
            "origin", "purpose", "status", "procedure_code", "customer",
            "decided_by", "decided_at", "reason", "test_functions", "limited", "disposition",
        ]  # fmt: skip
        fields = [
            "id", "equipment", "number", "laboratory", "accreditation", "is_national_institute",
            "calibrated_on", "issued_on", "valid_until", "verdict", "as_found_verdict", "unit",
            "points", "table", "decimal", "resistances", "notes", "replaces", "file", "dcc",
            "columns", "point_in_words", "certificate", "standards", "tests_without_function",
            "curves", *read_only_fields, "revision",
        ]  # fmt: skip

    def get_point_in_words(self, record: CalibrationRecord) -> str:
        return point_in_words(record)


class AcceptanceBody(Body):
    revision = serializers.IntegerField(required=False, help_text="The one that was looked at.")
    every = serializers.IntegerField(
        required=False, min_value=1, help_text="The calibration interval, if the item has none."
    )
    period = serializers.ChoiceField(
        Schedule.Period.choices, required=False, help_text="Of `every`; months if left out."
    )


class FunctionsBody(ReasonBody):
    functions = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        help_text='By test, or by "" for points without one. An empty name takes it back.',
    )


class RecordFileBody(Body):
    file = serializers.FileField()


class DccBody(Body):
    equipment = serializers.PrimaryKeyRelatedField(queryset=Equipment.objects.all())
    dcc = serializers.FileField()
    file = serializers.FileField(required=False, help_text="The same certificate as a PDF.")
    columns = serializers.JSONField(
        required=False, help_text="What columns hold, by name, as a JSON object."
    )

    def validate_columns(self, columns: object) -> object:
        meanings = serializers.DictField(child=serializers.ChoiceField(list(MEANINGS)))
        return meanings.run_validation(columns)


class StudySerializer(RecordSerializer[Study]):
    points = serializers.ListField(child=StudyPointSerializer(), max_length=MAX_POINTS)
    file = RecordFileSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Study
        read_only_fields = ["is_withdrawn"]
        fields = [
            "id", "equipment", "name", "studied_on", "valid_until", "unit", "at_unit",
            "distribution", "points", "notes", "file", "is_withdrawn",
        ]  # fmt: skip


class ResidualSerializer(serializers.Serializer[object]):
    temperature = serializers.FloatField()
    resistance = serializers.FloatField()
    ohms = serializers.FloatField()
    kelvins = serializers.FloatField()


class CurveSerializer(serializers.Serializer[object]):
    R0 = serializers.FloatField()
    A = serializers.FloatField()
    B = serializers.FloatField()
    C = serializers.FloatField()
    s = serializers.FloatField(allow_null=True)
    dof = serializers.IntegerField()
    residuals = ResidualSerializer(many=True)
