"""The part of `runs/` that takes and gives readings."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.models import Run
from budgets.readings.history import reading_log
from budgets.readings.provisional import so_far
from budgets.readings.serializers import (
    EntriesBody,
    PreviewBody,
    SavedReadings,
    SoFarSerializer,
    entry_of,
    points_named,
)
from budgets.readings.services import save_readings
from budgets.runs.inputs import Inputs
from labcal.rest.views import Records


class ReadingActions(Records[Run]):
    @extend_schema(responses=SavedReadings)
    @action(["get"], detail=True)
    def readings(self, request: Request, pk: str) -> Response:
        """Every row, oldest first. The last one in a cell stands, and counts unless excluded."""
        rows = [entry.row for entry in reading_log(self.get_object())]
        return Response(SavedReadings({"readings": rows}).data)

    @extend_schema(request=EntriesBody, responses=SavedReadings)
    @readings.mapping.post
    def save(self, request: Request, pk: str) -> Response:
        """Save all of them or none. A cell that holds something unseen is a conflict (409)."""
        entries = [entry_of(fields) for fields in self.parsed(EntriesBody)["readings"]]
        rows = save_readings(self.actor, self.get_object(), entries)
        return Response(SavedReadings({"readings": rows}).data)

    @extend_schema(request=PreviewBody, responses=SoFarSerializer)
    @action(["post"], detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """Provisional figures and outliers. Nothing is stored."""
        asked = self.parsed(PreviewBody)
        typed = [entry_of(fields) for fields in asked["readings"]]
        inputs = Inputs(self.get_object())
        found = so_far(inputs, asked["set"], typed, points_named(asked["points"]))
        outliers = [{**vars(cell), "message": message} for cell, message in found.outliers.items()]
        return Response(SoFarSerializer({"points": found.points, "slips": outliers}).data)
