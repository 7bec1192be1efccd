from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.accredited_scope.achieved import achieved_under
from budgets.accredited_scope.services import record_accredited_scope
from budgets.models import AccreditedScope
from labcal.rest.actions import get_action
from labcal.rest.serializers import Body, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission


class AccreditedLineSerializer(Body):
    function = serializers.CharField(help_text="The quantity.")
    range = serializers.CharField()
    conditions = serializers.CharField(required=False, allow_blank=True)
    cmc = serializers.CharField()
    remarks = serializers.CharField(required=False, allow_blank=True)


class AccreditedScopeSerializer(RecordSerializer[AccreditedScope]):
    lines = AccreditedLineSerializer(many=True, read_only=True)

    class Meta:
        model = AccreditedScope
        fields = ["id", "holds_from", "reference", "lines", "recorded_by", "recorded_at"]


class NewAccreditedScope(Body):
    holds_from = serializers.DateField()
    reference = serializers.CharField(max_length=200)
    lines = AccreditedLineSerializer(many=True, required=False)
    table = serializers.CharField(
        required=False, trim_whitespace=False, help_text="With headings, in place of `lines`."
    )
    suspended = serializers.BooleanField(required=False, help_text="Then nothing is covered.")


class AchievedSerializer(Body):
    run = serializers.IntegerField()
    point = serializers.CharField()
    unit = serializers.CharField()
    U_before_floor = serializers.CharField()
    U_stated = serializers.CharField()
    cmc = serializers.CharField()
    ratio = serializers.FloatField(help_text="U before the floor, over the CMC.")


class LineAchievedSerializer(Body):
    line = AccreditedLineSerializer()
    results = serializers.IntegerField()
    raised = serializers.IntegerField(help_text="The results whose own U was below the CMC.")
    best = AchievedSerializer(allow_null=True)
    worst = AchievedSerializer(allow_null=True)


class ScopeAchievedSerializer(Body):
    lines = LineAchievedSerializer(many=True)


class AccreditedScopes(Records[AccreditedScope]):
    write_access = Permission.APPROVE
    queryset = AccreditedScope.objects.all()
    serializer_class = AccreditedScopeSerializer
    filterset_fields = ["holds_from"]
    ordering_fields = ("id", "holds_from")

    @extend_schema(request=NewAccreditedScope)
    def create(self, request: Request) -> Response:
        """Record an edition of the whole scope. It cannot be changed afterwards."""
        body = self.parsed(NewAccreditedScope)
        return self.shown(record_accredited_scope(self.actor, **body), 201)

    @get_action(ScopeAchievedSerializer)
    def achieved(self, request: Request, pk: str) -> Response:
        """The U of the latest issued results, against each line's CMC."""
        return Response(ScopeAchievedSerializer({"lines": achieved_under(self.get_object())}).data)
