"""Runs as JSON. What a sitting shares appears on each of its runs."""

from rest_framework import serializers

from budgets.methods.cells import MOST_POINTS
from budgets.models import Deviation, Procedure, Result, ResultBasis, Run, Sitting, StandardUse
from budgets.runs.results import why_stale
from budgets.runs.setup import MOST_STANDARDS
from equipment.analysis.ranges import MAX_POINTS
from equipment.history.time_of_use import Order
from equipment.models import Equipment
from labcal.rest.serializers import Body, EditableSerializer, NumberField, RecordSerializer

OWN_FIELDS = ("received_on", "order", "item_condition", "supplied", "remarks", "adjustment")


class RunPointSerializer(Body):
    test = serializers.CharField(max_length=40)
    key = serializers.CharField(
        required=False,
        help_text="It follows from nominal and label. A row of the datasheet is named by it alone.",
    )
    nominal = NumberField(required=False)
    function = serializers.CharField(read_only=True, required=False)
    range = serializers.CharField(read_only=True, required=False)
    conditions = serializers.CharField(read_only=True, required=False)
    unit = serializers.CharField(read_only=True, required=False)
    limits = serializers.CharField(read_only=True, required=False)
    standards = serializers.ListField(
        child=serializers.CharField(max_length=300),
        required=False,
        max_length=MOST_STANDARDS,
        help_text="The probe or the weights here. Worked out if left empty.",
    )

    def get_fields(self) -> dict[str, serializers.Field]:  # type: ignore[type-arg]
        # Not declared above, where it would hide the `label` that every serializer has.
        label = serializers.CharField(required=False, allow_blank=True)
        return super().get_fields() | {"label": label}


class StandardUseSerializer(RecordSerializer[StandardUse]):
    class Meta:
        model = StandardUse
        fields = ["role", "equipment", "channel", "function", "conditions"]


class DeviationSerializer(RecordSerializer[Deviation]):
    class Meta:
        model = Deviation
        fields = ["id", "breach", "text", "recorded_by", "recorded_at"]


class RunSerializer(EditableSerializer[Run]):
    procedure = serializers.IntegerField(source="sitting.procedure_id", read_only=True)
    day = serializers.DateField(source="sitting.day", required=False)
    place = serializers.CharField(
        source="sitting.place", required=False, allow_blank=True, max_length=300
    )
    conditions = serializers.DictField(
        child=NumberField(), source="sitting.conditions", required=False
    )
    standards = StandardUseSerializer(source="sitting.uses", many=True, required=False)
    sitting_revision = serializers.IntegerField(
        source="sitting.revision",
        required=False,
        help_text="Like `revision`, for day, place, conditions and standards.",
    )
    inspection = serializers.DictField(child=serializers.BooleanField(), required=False)
    parameters = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="Numbers as decimal text, or words where the procedure asks for a text.",
    )
    points = serializers.ListField(
        child=RunPointSerializer(), required=False, max_length=MOST_POINTS + MAX_POINTS
    )
    order_of_use = serializers.DictField(
        child=serializers.ChoiceField(Order.values),
        required=False,
        help_text="By a standard's ID: whether it was used before or after what befell it on the "
        "day of measurement. A breach `order/ID` asks for it.",
    )
    deviations = DeviationSerializer(many=True, read_only=True)
    reason = serializers.CharField(
        write_only=True, required=False, max_length=2000, help_text="Why the inspection failed."
    )

    class Meta:
        model = Run
        read_only_fields = [
            *("sitting", "equipment", "state", "comment", "result", "record"),
            *("started_by", "started_at", "submitted_by", "submitted_at"),
        ]
        fields = [
            *("id", "procedure", *read_only_fields, "day", "place", "conditions", "standards"),
            *("inspection", "reason", "parameters", "points", *OWN_FIELDS, "deviations"),
            *("order_of_use", "takes_corrected_entries", "revision", "sitting_revision"),
        ]


class NewRunBody(RunSerializer):
    equipment = serializers.PrimaryKeyRelatedField(queryset=Equipment.objects.all())
    procedure = serializers.PrimaryKeyRelatedField(  # type: ignore[assignment]
        queryset=Procedure.objects.all(), required=False, help_text="Not needed with `joins`."
    )
    joins = serializers.PrimaryKeyRelatedField(
        queryset=Sitting.objects.all(), required=False, help_text="A sitting to add this run to."
    )

    class Meta(RunSerializer.Meta):
        read_only_fields = [f for f in RunSerializer.Meta.read_only_fields if f != "equipment"]
        fields = [*RunSerializer.Meta.fields, "joins"]


class DeviationBody(Body):
    text = serializers.CharField(max_length=2000)
    breaches = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="The keys of those that it covers."
    )


class BreachSerializer(Body):
    key = serializers.CharField()
    stage = serializers.CharField()
    message = serializers.CharField()
    waivable = serializers.BooleanField(help_text="Whether a deviation can cover it.")


class CautionSerializer(Body):
    message = serializers.CharField()


class CandidateSerializer(Body):
    role = serializers.CharField()
    equipment = serializers.IntegerField()
    channel = serializers.CharField()
    suggested = serializers.BooleanField()
    problem = serializers.CharField(help_text="Why it cannot be used.")
    shortfall = serializers.CharField(help_text="How it falls short of the procedure.")


class FittingProcedureSerializer(RecordSerializer[Procedure]):
    class Meta:
        model = Procedure
        fields = ["id", "code", "version", "title"]


class ItemQuery(Body):
    equipment = serializers.PrimaryKeyRelatedField(queryset=Equipment.objects.all())


class BasisSerializer(RecordSerializer[ResultBasis]):
    class Meta:
        model = ResultBasis
        fields = ["role", "equipment", "record"]


class RunResultSerializer(RecordSerializer[Result]):
    facts = serializers.DictField(source="stored_facts")
    outcome = serializers.DictField(source="stored_outcome")
    deviations = serializers.ListField(child=serializers.CharField())
    inputs_sha256 = serializers.CharField()
    bases = BasisSerializer(many=True)
    stale = serializers.SerializerMethodField(help_text="What has changed since; empty if nothing.")

    class Meta:
        model = Result
        fields = [
            *("id", "run", "format", "engine_version", "computed_at", "inputs_sha256", "stale"),
            *("verdict", "agreement", "deviations", "bases", "outcome", "facts"),
        ]

    def get_stale(self, result: Result) -> list[str]:
        return why_stale(result)
