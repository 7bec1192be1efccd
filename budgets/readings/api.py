"""Readings over REST: the part of `runs/` that takes and gives them, and files of them."""

from dataclasses import asdict, fields
from typing import Any

import django_filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.methods.cells import Cell
from budgets.models import ReadingImport, Run
from budgets.readings import imports
from budgets.readings.history import reading_log
from budgets.readings.provisional import so_far
from budgets.readings.serializers import (
    EntriesBody,
    PreviewBody,
    SavedReadings,
    SeriesBody,
    SoFarSerializer,
    entry_of,
    points_named,
)
from budgets.readings.services import save_readings
from budgets.runs.inputs import Inputs
from labcal.errors import Refusal
from labcal.files import read_upload
from labcal.readers.options import ReadOptions
from labcal.readers.readings import Readings
from labcal.rest.actions import download_action, get_action, post_action
from labcal.rest.serializers import Body, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission
from labcal.web.lists import KeyFilter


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

    @post_action(PreviewBody, responses=SoFarSerializer)
    def preview(self, request: Request, pk: str) -> Response:
        """Provisional figures and outliers. Nothing is stored."""
        asked = self.parsed(PreviewBody)
        typed = [entry_of(fields) for fields in asked["readings"]]
        inputs = Inputs(self.get_object())
        found = so_far(inputs, asked["set"], typed, points_named(asked["points"]))
        outliers = [{**vars(cell), "message": message} for cell, message in found.outliers.items()]
        return Response(SoFarSerializer({"points": found.points, "slips": outliers}).data)


MOST_PICKS = 1000


class ReadingFileSerializer(RecordSerializer[ReadingImport]):
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")

    class Meta:
        model = ReadingImport
        fields = ["id", "sitting", "name", "sha256", "uploaded_by"]


class NewReadingFileBody(Body):
    run = serializers.PrimaryKeyRelatedField(queryset=Run.objects.all())
    file = serializers.FileField(required=False)
    text = serializers.CharField(required=False, trim_whitespace=False, help_text="Or paste it.")


class ReadingOptions(Body):
    """Needed only where an answer says that the file can be read in more than one way."""

    encoding = serializers.CharField(required=False, max_length=40)
    separator = serializers.CharField(required=False)
    decimal = serializers.CharField(required=False)
    date_order = serializers.CharField(required=False)
    sheet = serializers.CharField(required=False)
    across = serializers.BooleanField(default=False, help_text="Each series is a row.")


class PickBody(SeriesBody):
    column = serializers.IntegerField(help_text="From 0, as in `columns`.")
    unit = serializers.CharField(default=None, allow_null=True, max_length=60)
    first_row = serializers.IntegerField(default=None, allow_null=True, min_value=1)
    last_row = serializers.IntegerField(default=None, allow_null=True, min_value=1)
    every = serializers.IntegerField(default=1, min_value=1, max_value=100_000)
    summarise = serializers.BooleanField(default=False, help_text="Take only mean, s and n.")


class PicksBody(ReadingOptions):
    run = serializers.PrimaryKeyRelatedField(queryset=Run.objects.all())
    picks = serializers.ListField(child=PickBody(), max_length=MOST_PICKS)


class ReadingFileFilters(django_filters.FilterSet):
    sitting = KeyFilter()


class ReadingFiles(Records[ReadingImport]):
    write_access = Permission.CALIBRATE
    queryset = ReadingImport.objects.select_related("file")
    serializer_class = ReadingFileSerializer
    filterset_class = ReadingFileFilters

    @extend_schema(request=NewReadingFileBody)
    def create(self, request: Request) -> Response:
        sent = self.parsed(NewReadingFileBody)
        if ("file" in sent) == ("text" in sent):
            raise Refusal("Send either a file or text.", field="file")
        name = sent["file"].name if "file" in sent else imports.PASTED
        content = read_upload(sent["file"]) if "file" in sent else sent["text"].encode()
        return self.shown(imports.upload_readings(self.actor, sent["run"], name, content), 201)

    file = download_action("file")

    @get_action(OpenApiTypes.OBJECT, query=ReadingOptions)
    def columns(self, request: Request, pk: str) -> Response:
        """The columns with their units, values and row numbers, and the reader's warnings."""
        options = self.parsed_query(ReadingOptions)
        return Response(asdict(self._read(options)))

    @post_action(PicksBody, responses=SavedReadings)
    def take(self, request: Request, pk: str) -> Response:
        sent = self.parsed(PicksBody)
        picks = [_pick(each) for each in sent["picks"]]
        source, read = self.get_object(), self._read(sent)
        rows = imports.import_readings(self.actor, sent["run"], source, read, picks)
        return Response(SavedReadings({"readings": rows}).data)

    def _read(self, answers: dict[str, Any]) -> Readings:
        options = ReadOptions.from_answers(answers)
        return imports.columns_of(self.get_object(), options, across=answers["across"])


def _pick(sent: dict[str, Any]) -> imports.Pick:
    target = Cell(**{each.name: sent.pop(each.name, None) for each in fields(Cell)})
    return imports.Pick(target=target, **sent)
