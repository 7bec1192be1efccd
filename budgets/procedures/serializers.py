from typing import Any

from rest_framework import serializers

from budgets.methods import parse_mapping, to_mapping, to_toml
from budgets.models import Agreement, Authorisation, Comparison, Procedure, Validation
from budgets.procedures.agreements import terms_in_words
from equipment.instrument_models.serializers import datasheet_rows
from equipment.models import Equipment, InstrumentModel
from labcal.errors import Refusal
from labcal.readers.options import DECIMAL_MARKS
from labcal.rest.serializers import Body, RecordSerializer


class ProcedureSummary(RecordSerializer[Procedure]):
    class Meta:
        model = Procedure
        fields = [
            *("id", "code", "version", "status", "title", "kind", "template", "changes"),
            *("prepared_by", "approved_by", "approved_at", "reviewed_on", "review_due", "revision"),
        ]


class ProcedureSerializer(ProcedureSummary):
    definition = serializers.SerializerMethodField(help_text="The TOML text as JSON.")

    class Meta(ProcedureSummary.Meta):
        fields = [*ProcedureSummary.Meta.fields, "text", "definition"]

    def get_definition(self, procedure: Procedure) -> dict[str, Any]:
        return to_mapping(procedure.method)


class ContentBody(Body):
    """A procedure's content in one of its forms. It comes out as `text`."""

    sources: tuple[str, ...] = ("text", "definition")

    text = serializers.CharField(required=False, trim_whitespace=False, help_text="TOML.")
    definition = serializers.DictField(required=False, help_text="The same as JSON.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if sum(name in attrs for name in self.sources) != 1:
            raise serializers.ValidationError(f"Give exactly one of: {', '.join(self.sources)}.")
        if "definition" in attrs:
            try:
                attrs["text"] = to_toml(parse_mapping(attrs.pop("definition")))
            except Refusal as refusal:
                raise Refusal(refusal.message, field="definition") from refusal
        return attrs


class NewProcedureBody(ContentBody):
    sources = ("template", "text", "definition")

    code = serializers.CharField(max_length=40)
    template = serializers.CharField(required=False, help_text="The key of a template to adopt.")
    instrument_model = serializers.PrimaryKeyRelatedField(
        queryset=InstrumentModel.objects.all(),
        pk_field=serializers.IntegerField(max_value=2**63 - 1),
        required=False,
        help_text="With a template that takes a datasheet: the model that it is for.",
    )
    datasheet = datasheet_rows()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name, needed in (("instrument_model", "template"), ("datasheet", "instrument_model")):
            if name in attrs and needed not in attrs:
                raise serializers.ValidationError({name: f"This goes with “{needed}”."})
        return super().validate(attrs)


class DatasheetBody(Body):
    datasheet = datasheet_rows()
    table = serializers.CharField(
        required=False, trim_whitespace=False, help_text="Or the rows as a table with headings."
    )
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False)
    revision = serializers.IntegerField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("datasheet" in attrs) == ("table" in attrs):
            raise serializers.ValidationError("Give exactly one of: datasheet, table.")
        return attrs


class DraftBody(ContentBody):
    revision = serializers.IntegerField(required=False)


class ApproveProcedureBody(Body):
    changes = serializers.CharField(max_length=2000, required=False, allow_blank=True)
    revision = serializers.IntegerField(required=False)


class ProcedureReviewBody(Body):
    finding = serializers.CharField(max_length=2000)
    review_due = serializers.DateField(required=False)


class ApplySchedulesBody(Body):
    equipment = serializers.PrimaryKeyRelatedField(
        queryset=Equipment.objects.all(), pk_field=serializers.IntegerField(max_value=2**63 - 1)
    )


class ProcedureTemplateSerializer(Body):
    key = serializers.CharField()
    title = serializers.CharField()
    kind = serializers.CharField()
    text = serializers.CharField()


class KnownFaultSerializer(Body):
    key = serializers.CharField()
    template = serializers.CharField(help_text="The template that has it mended.")
    message = serializers.CharField()
    runs = serializers.ListField(child=serializers.IntegerField(), help_text="Those affected.")


class DifferenceSerializer(Body):
    place = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class ValidationSerializer(RecordSerializer[Validation]):
    class Meta:
        model = Validation
        fields = [
            *("id", "procedure", "validated_on", "scope", "limitations", "conditions"),
            *("critical_aspects", "data", "recorded_by"),
        ]
        read_only_fields = ["recorded_by"]


class ComparisonSerializer(RecordSerializer[Comparison]):
    En = serializers.FloatField(read_only=True)
    satisfactory = serializers.BooleanField(read_only=True)

    class Meta:
        model = Comparison
        fields = [
            *("id", "procedure", "compared_on", "scheme", "point", "value", "U"),
            *("reference_value", "reference_U", "En", "satisfactory", "recorded_by"),
        ]
        read_only_fields = ["recorded_by"]


class AuthorisationSerializer(RecordSerializer[Authorisation]):
    class Meta:
        model = Authorisation
        fields = [
            *("id", "code", "user", "valid_from", "valid_until", "basis"),
            *("granted_by", "revoked_at"),
        ]
        read_only_fields = ["granted_by", "revoked_at"]
        extra_kwargs = {"valid_from": {"required": False}}


class AgreementSerializer(RecordSerializer[Agreement]):
    terms = serializers.SerializerMethodField()
    upload = serializers.FileField(write_only=True, required=False)

    class Meta:
        model = Agreement
        fields = [
            *("id", "customer", "equipment", "code", "states_conformity", "unit"),
            *("tolerance", "tolerance_of_reading", "tolerance_of_range", "tolerance_digits"),
            *("lower", "upper", "rule", "r", "min_probability", "terms"),
            *("agreed_by", "agreed_on", "evidence", "upload", "file", "recorded_by", "ended_on"),
        ]
        read_only_fields = ["file", "recorded_by", "ended_on"]
        # In a multipart body, an absent flag would otherwise read as false.
        extra_kwargs = {"states_conformity": {"default": True}}

    def get_terms(self, agreement: Agreement) -> str:
        return terms_in_words(agreement)
