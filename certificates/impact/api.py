from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.impact import amendments, decisions, services
from certificates.impact.shifts import Shift
from certificates.impact.tables import AffectedFilters, NonconformityFilters
from certificates.models import AffectedRecord, ImpactDecision, Nonconformity
from certificates.models.nonconformity import Effect
from labcal.jobs.services import latest_job
from labcal.rest.actions import get_action, post_action
from labcal.rest.serializers import Body, EditableSerializer, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission
from labcal.system.api import JobSerializer
from labcal.web.lists import KeyFilter

_FINDING = ["standard", "description", "found_on", "since", "void_record"]
_ERROR = ["evidence", "error", "error_U", "channel"]


class NonconformitySerializer(EditableSerializer[Nonconformity]):
    class Meta:
        model = Nonconformity
        read_only_fields = [
            *("status", "is_automatic", "opened_by", "opened_at"),
            *("closed_by", "closed_at", "conclusion"),
        ]
        fields = ["id", *_FINDING, *_ERROR, *read_only_fields, "revision"]


class NewNonconformityBody(RecordSerializer[Nonconformity]):
    found_on = serializers.DateField(required=False, help_text="By default today.")
    quarantine = serializers.BooleanField(default=False, help_text="Take the standard out of use.")

    class Meta:
        model = Nonconformity
        fields = [*_FINDING, *_ERROR, "quarantine"]


class EffectCountSerializer(serializers.Serializer[decisions.EffectCount]):
    effect = serializers.ChoiceField(Effect.choices)
    certificates = serializers.IntegerField()
    undecided = serializers.IntegerField()


class CustomerCountSerializer(serializers.Serializer[decisions.CustomerCount]):
    id = serializers.IntegerField(allow_null=True)
    name = serializers.CharField()
    email = serializers.CharField(allow_blank=True)
    certificates = serializers.IntegerField()
    verdict_changes = serializers.IntegerField()
    undecided = serializers.IntegerField()


class ImpactSummarySerializer(serializers.Serializer[dict[str, Any]]):
    job = JobSerializer(allow_null=True, help_text="The figures are complete once it is done.")
    effects = EffectCountSerializer(many=True)
    customers = CustomerCountSerializer(many=True)


class ImpactDecisionBody(Body):
    action = serializers.ChoiceField(ImpactDecision.Action.choices)
    reason = serializers.CharField(max_length=2000)
    affected = serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="Keys of affected records."
    )
    effect = serializers.ChoiceField(
        Effect.choices, required=False, help_text="Or else: all undecided ones with this effect."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("affected" in attrs) == ("effect" in attrs):
            raise serializers.ValidationError({"affected": "Give either `affected` or `effect`."})
        return attrs


class DecidedSerializer(serializers.Serializer[dict[str, int]]):
    decided = serializers.IntegerField()


class AmendmentsSerializer(serializers.Serializer[dict[str, Any]]):
    drafts = serializers.ListField(child=serializers.IntegerField(), help_text="Those started.")


class ConclusionBody(Body):
    conclusion = serializers.CharField(max_length=4000)


class Nonconformities(Records[Nonconformity]):
    write_access = Permission.APPROVE
    queryset = Nonconformity.objects.all()
    serializer_class = NonconformitySerializer
    filterset_class = NonconformityFilters
    ordering_fields = ("id", "found_on")

    @extend_schema(request=NewNonconformityBody)
    def create(self, request: Request) -> Response:
        fields = self.parsed(NewNonconformityBody)
        quarantine = fields.pop("quarantine")
        finding = services.open_nonconformity(self.actor, fields, quarantine_standard=quarantine)
        return self.shown(finding, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        finding = self.get_object()
        changes = self.parsed_changes(finding)
        return self.shown(services.revise_nonconformity(self.actor, finding, *changes))

    @get_action(ImpactSummarySerializer)
    def summary(self, request: Request, pk: str) -> Response:
        """The affected certificates, counted by effect and by customer."""
        finding = self.get_object()
        counts = {
            "job": latest_job(finding),
            "effects": decisions.by_effect(finding),
            "customers": decisions.by_customer(finding),
        }
        return Response(ImpactSummarySerializer(counts).data)

    @post_action(responses={202: JobSerializer})
    def search(self, request: Request, pk: str) -> Response:
        """Add the certificates that were issued after the last search."""
        job = services.search_again(self.actor, self.get_object())
        return Response(JobSerializer(job).data, status=202)

    @post_action(ImpactDecisionBody, responses=DecidedSerializer)
    def decide(self, request: Request, pk: str) -> Response:
        finding, body = self.get_object(), self.parsed(ImpactDecisionBody)
        if effect := body.pop("effect", ""):
            body["affected"] = decisions.undecided(finding, effect)
        return Response({"decided": decisions.decide(self.actor, finding, **body)})

    @post_action(responses=AmendmentsSerializer)
    def amend(self, request: Request, pk: str) -> Response:
        """Start the amendment of every certificate for which that was decided."""
        drafts = amendments.start_amendments(self.actor, self.get_object())
        return Response({"drafts": [draft.pk for draft in drafts]})

    @post_action(ConclusionBody)
    def close(self, request: Request, pk: str) -> Response:
        finding, body = self.get_object(), self.parsed(ConclusionBody)
        return self.shown(services.close_nonconformity(self.actor, finding, **body))


class ShiftSerializer(serializers.Serializer[Shift]):
    where = serializers.CharField()
    unit = serializers.CharField(allow_blank=True)
    certified = serializers.CharField(allow_blank=True)
    recomputed = serializers.CharField(allow_blank=True)
    U = serializers.CharField(allow_blank=True)
    recomputed_U = serializers.CharField(allow_blank=True)
    beyond_U = serializers.BooleanField()
    certified_verdict = serializers.CharField(allow_blank=True)
    recomputed_verdict = serializers.CharField(allow_blank=True)


class ImpactDecisionSerializer(RecordSerializer[ImpactDecision]):
    class Meta:
        model = ImpactDecision
        fields = ["action", "reason", "decided_by", "decided_at"]


class AffectedRecordSerializer(RecordSerializer[AffectedRecord]):
    number = serializers.CharField(source="record.number")
    certificate = serializers.IntegerField(source="record.certificate_pk", allow_null=True)
    equipment = serializers.IntegerField(source="record.equipment_id")
    customer = serializers.IntegerField(source="record.customer_id", allow_null=True)
    verdict = serializers.CharField(source="record.verdict", allow_blank=True)
    shifts = ShiftSerializer(many=True)
    decision = ImpactDecisionSerializer(allow_null=True)

    class Meta:
        model = AffectedRecord
        fields = [
            *("id", "nonconformity", "record", "number", "certificate", "equipment", "customer"),
            *("level", "effect", "verdict", "new_verdict", "shifts", "remark", "decision"),
        ]


class AnyAffectedFilters(AffectedFilters):
    nonconformity = KeyFilter()


class AffectedRecords(Records[AffectedRecord]):
    """What depended on a standard, the gravest first. Filter by `nonconformity`."""

    queryset = AffectedRecord.objects.select_related("record", "decision")
    serializer_class = AffectedRecordSerializer
    filterset_class = AnyAffectedFilters
    ordering_fields = ("id", "level")
