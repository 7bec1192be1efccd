from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.checks import services
from equipment.checks.tables import CheckFilters, SeriesFilters
from equipment.models import Check, CheckSeries
from labcal.rest.actions import post_action
from labcal.rest.serializers import EditableSerializer, ReasonBody, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission


class CheckSeriesSerializer(EditableSerializer[CheckSeries]):
    class Meta:
        model = CheckSeries
        fields = [
            "id", "equipment", "name", "schedule", "unit", "nominal", "tolerance", "centre", "s",
            "instructions", "is_active", "revision",
        ]  # fmt: skip


class CheckSerializer(RecordSerializer[Check]):
    checked_on = serializers.DateField(required=False, help_text="By default today.")

    class Meta:
        model = Check
        read_only_fields = [
            "outcome",
            "finding",
            "checked_by",
            "entered_at",
            "is_void",
            "void_reason",
        ]
        fields = ["id", "series", "value", "checked_on", "note", *read_only_fields]


class Series(Records[CheckSeries]):
    write_access = Permission.EDIT_REGISTER
    queryset = CheckSeries.objects.all()
    serializer_class = CheckSeriesSerializer
    filterset_class = SeriesFilters
    ordering_fields = ("id", "name")

    def create(self, request: Request) -> Response:
        return self.shown(
            services.add_series(self.actor, **self.parsed(self.serializer_class)), 201
        )

    def partial_update(self, request: Request, pk: str) -> Response:
        """For quality managers."""
        series = self.get_object()
        return self.shown(services.update_series(self.actor, series, *self.parsed_changes(series)))

    @post_action(url_path="set-limits", write_access=Permission.APPROVE)
    def set_limits(self, request: Request, pk: str) -> Response:
        """Take the centre line and the standard deviation from the latest readings."""
        return self.shown(services.set_limits_from_checks(self.actor, self.get_object()))


class Checks(Records[Check]):
    write_access = Permission.CALIBRATE
    queryset = Check.objects.all()
    serializer_class = CheckSerializer
    filterset_class = CheckFilters
    ordering_fields = ("id", "checked_on")

    def create(self, request: Request) -> Response:
        """A reading out of tolerance quarantines the item."""
        return self.shown(services.record_check(self.actor, **self.parsed(CheckSerializer)), 201)

    @post_action(ReasonBody)
    def void(self, request: Request, pk: str) -> Response:
        body = self.parsed(ReasonBody)
        return self.shown(services.void_check(self.actor, self.get_object(), **body))
