"""Readings as JSON, for programs and for the bench grid."""

from typing import Any

from rest_framework import serializers

from budgets.methods.cells import MOST_AT_ONCE, SET_NAMES, Cell, CellValue
from budgets.models import Reading
from labcal.rest.serializers import Body, RecordSerializer


def set_field() -> serializers.ChoiceField:
    return serializers.ChoiceField(list(SET_NAMES.items()), default="as_found")


class ReadingSerializer(RecordSerializer[Reading]):
    entered_by_name = serializers.CharField(source="entered_by.full_name")

    class Meta:
        model = Reading
        fields = [
            *("id", "run", "set", "test", "point", "channel", "series", "index"),
            *("value", "s", "n", "excluded", "replaces", "reason", "source", "origin"),
            *("entered_by", "entered_by_name", "entered_at"),
        ]


class SavedReadings(Body):
    readings = ReadingSerializer(many=True)


class SeriesBody(Body):
    set = set_field()
    test = serializers.CharField(max_length=40)
    point = serializers.CharField(max_length=300, help_text="The key of one of the run's points.")
    channel = serializers.CharField(max_length=200, default="", allow_blank=True)
    series = serializers.CharField(max_length=40)


class EntryBody(SeriesBody):
    index = serializers.IntegerField(
        default=None, allow_null=True, help_text="From 0. Leave it out with `s` and `n`."
    )
    value = serializers.CharField(
        default="", allow_blank=True, max_length=200, help_text="With `s` and `n`, the mean."
    )
    s = serializers.CharField(default="", allow_blank=True, max_length=200)
    n = serializers.IntegerField(default=None, allow_null=True)
    excluded = serializers.BooleanField(default=False)
    replaces = serializers.IntegerField(
        default=None, allow_null=True, help_text="The `id` of the reading that the cell holds now."
    )
    reason = serializers.CharField(default="", allow_blank=True)


def entry_of(fields: dict[str, Any]) -> CellValue:
    place = ("test", "point", "series", "index", "channel", "set")
    content = {name: value for name, value in fields.items() if name not in place}
    return CellValue(Cell(*(fields[name] for name in place)), **content)


class EntriesBody(Body):
    readings = serializers.ListField(child=EntryBody(), max_length=MOST_AT_ONCE)


class PointName(Body):
    test = serializers.CharField(max_length=40)
    point = serializers.CharField(max_length=300)


class PreviewBody(Body):
    set = set_field()
    readings = serializers.ListField(
        child=EntryBody(),
        max_length=MOST_AT_ONCE,
        default=list,
        help_text="Readings to try in addition to the saved ones. They are not stored.",
    )
    points = serializers.ListField(
        child=PointName(), default=None, allow_null=True, help_text="All of them by default."
    )


def points_named(points: list[dict[str, str]] | None) -> set[tuple[str, str]] | None:
    return None if points is None else {(each["test"], each["point"]) for each in points}


class SeriesSoFarSerializer(Body):
    name = serializers.CharField()
    n = serializers.IntegerField()
    mean = serializers.CharField()
    s = serializers.CharField()


class PointSoFarSerializer(PointName):
    channel = serializers.CharField()
    series = SeriesSoFarSerializer(many=True, source="figures.series")
    value = serializers.CharField(source="figures.result.value_text", allow_null=True)
    U = serializers.CharField(source="figures.result.U_text", allow_null=True)
    unit = serializers.CharField(source="figures.unit")
    verdict = serializers.CharField(source="figures.verdict", allow_null=True)
    waiting = serializers.CharField(source="figures.waiting")
    problem = serializers.CharField(source="figures.problem")


class SlipSerializer(SeriesBody):
    index = serializers.IntegerField(allow_null=True)
    message = serializers.CharField()


class SoFarSerializer(Body):
    points = PointSoFarSerializer(many=True)
    slips = SlipSerializer(many=True)
