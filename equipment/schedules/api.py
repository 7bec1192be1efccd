from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.models import Reminders, Schedule
from equipment.schedules import services
from equipment.schedules.tables import ScheduleFilters
from labcal.rest.serializers import Body, EditableSerializer
from labcal.rest.views import Endpoint, Records
from labcal.roles import Permission


class ScheduleSerializer(EditableSerializer[Schedule]):
    state = serializers.CharField(
        read_only=True, help_text="overdue, due_soon or in_date; empty without a due date."
    )

    class Meta:
        model = Schedule
        fields = [
            *("id", "equipment", "name", "kind", "every", "period", "procedure_code"),
            *("after_move", "after_repair", "last_done_on", "first_due_on", "is_active"),
            *("counted_from", "due_on", "due_because", "state", "revision"),
        ]


class ScheduleChangeBody(ScheduleSerializer):
    reason = serializers.CharField(max_length=2000, help_text="Always needed.")
    corrects = serializers.BooleanField(
        required=False, help_text="The entry was wrong: this holds for past days too."
    )

    class Meta(ScheduleSerializer.Meta):
        fields = [*ScheduleSerializer.Meta.fields, "reason", "corrects"]


class Schedules(Records[Schedule]):
    write_access = Permission.EDIT_REGISTER
    queryset = Schedule.objects.all()
    serializer_class = ScheduleSerializer
    filterset_class = ScheduleFilters
    ordering_fields = ("id", "due_on")

    def create(self, request: Request) -> Response:
        return self.shown(services.add_schedule(self.actor, **self.parsed(ScheduleSerializer)), 201)

    @extend_schema(request=ScheduleChangeBody)
    def partial_update(self, request: Request, pk: str) -> Response:
        schedule = self.get_object()
        changes = self.parsed(ScheduleChangeBody, instance=schedule, partial=True)
        revision, reason = changes.pop("revision", None), changes.pop("reason", "")
        corrects = changes.pop("corrects", False)
        services.update_schedule(self.actor, schedule, changes, revision, reason, corrects=corrects)
        return self.shown(schedule)


class RemindersSerializer(Body):
    wants_digest = serializers.BooleanField()
    has_feed = serializers.BooleanField(read_only=True)


class OwnReminders(Endpoint):
    write_access = Permission.READ
    serializer_class = RemindersSerializer

    def get(self, request: Request) -> Response:
        return Response(RemindersSerializer(Reminders.of(self.actor)).data)

    def put(self, request: Request) -> Response:
        chosen = services.choose_digest(self.actor, **self.parsed(RemindersSerializer))
        return Response(RemindersSerializer(chosen).data)


class FeedSerializer(Body):
    address = serializers.URLField(help_text="Shown this once.", allow_null=True)


class OwnFeed(Endpoint):
    write_access = Permission.READ
    secret_fields = ("address",)

    @extend_schema(request=None, responses={201: FeedSerializer})
    def post(self, request: Request) -> Response:
        """Make a secret calendar address. Any earlier one stops working."""
        return Response({"address": services.issue_feed(self.actor)}, status=201)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        services.revoke_feed(self.actor)
        return Response(status=204)
