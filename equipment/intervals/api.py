from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.intervals.services import Advice, advise, decide_on_advice
from equipment.intervals.tables import AdviceFilters, DecisionFilters, with_last_calibration
from equipment.models import IntervalDecision, Schedule
from labcal.rest.actions import post_action
from labcal.rest.serializers import ReasonBody, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission


class OpinionSerializer(serializers.Serializer[object]):
    method = serializers.CharField()
    evidence = serializers.CharField()
    days = serializers.FloatField(allow_null=True, help_text="Null with too little to go on.")
    limit_on = serializers.DateField(allow_null=True)


class AdviceSerializer(serializers.Serializer[Advice]):
    id = serializers.IntegerField(source="schedule.pk", help_text="The schedule's.")
    equipment = serializers.IntegerField(source="schedule.equipment_id")
    interval = serializers.CharField(source="schedule.interval")
    advised = serializers.CharField(source="interval")
    opinions = OpinionSerializer(many=True)
    has_evidence = serializers.BooleanField()
    is_decided = serializers.BooleanField()


class AdvisableSerializer(RecordSerializer[Schedule]):
    interval = serializers.CharField()
    last_calibrated_on = serializers.DateField()
    last_as_found = serializers.CharField(allow_blank=True)
    decision = serializers.CharField(allow_null=True)

    class Meta:
        model = Schedule
        fields = ["id", "equipment", "interval", "last_calibrated_on", "last_as_found", "decision"]


class IntervalDecisionSerializer(RecordSerializer[IntervalDecision]):
    evidence = OpinionSerializer(many=True)

    class Meta:
        model = IntervalDecision
        fields = [
            "id", "schedule", "record", "outcome", "interval_before", "interval_advised",
            "evidence", "reason", "decided_by", "decided_at",
        ]  # fmt: skip


class AdviceAnswerBody(ReasonBody):
    advised = serializers.CharField(
        required=False, help_text="To get 409 if the advice has changed."
    )


class IntervalAdvice(Records[Schedule]):
    write_access = Permission.APPROVE
    queryset = Schedule.objects.filter(kind=Schedule.Kind.CALIBRATION)
    serializer_class = AdvisableSerializer
    filterset_class = AdviceFilters

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(with_last_calibration(queryset))

    @extend_schema(responses=AdviceSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(AdviceSerializer(advise(self.get_object())).data)

    @post_action(AdviceAnswerBody, responses={201: IntervalDecisionSerializer})
    def accept(self, request: Request, pk: str) -> Response:
        return self._decide(accept=True)

    @post_action(AdviceAnswerBody, responses={201: IntervalDecisionSerializer})
    def decline(self, request: Request, pk: str) -> Response:
        return self._decide(accept=False)

    def _decide(self, *, accept: bool) -> Response:
        body = self.parsed(AdviceAnswerBody)
        decision = decide_on_advice(self.actor, self.get_object(), accept=accept, **body)
        return Response(IntervalDecisionSerializer(decision).data, status=201)


class IntervalDecisions(Records[IntervalDecision]):
    queryset = IntervalDecision.objects.all()
    serializer_class = IntervalDecisionSerializer
    filterset_class = DecisionFilters
