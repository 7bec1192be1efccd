"""REST for standards: which can be used on a day, and their figures at any value."""

import datetime as dt
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.analysis.ranges import RangeKey
from equipment.analysis.standard import property_at
from equipment.history.lookup import Lookup, look_up
from equipment.history.terms import Term
from equipment.history.validity import Standing, standings_on
from equipment.models import Equipment
from equipment.standards.tables import StandardFilters
from equipment.trace.api import ImpactQuery, ImpactSerializer
from equipment.trace.impact import impact_of_standard
from labcal.rest.actions import get_action
from labcal.rest.serializers import NumberField
from labcal.rest.views import Records


class DayQuery(serializers.Serializer[None]):
    on = serializers.DateField(required=False, help_text="By default today.")


class ValueQuery(DayQuery):
    value = NumberField()
    unit = serializers.CharField(required=False, help_text="By default the standard's.")


class FiguresQuery(ValueQuery):
    channel = serializers.CharField(required=False, help_text="Or pieces of a set, joined by +.")
    function = serializers.CharField(required=False, help_text="Needed where it has several.")
    range = serializers.CharField(required=False, help_text="By default the smallest that fits.")
    conditions = serializers.CharField(required=False, help_text="Such as 1 kHz.")


class PropertyQuery(ValueQuery):
    name = serializers.CharField(help_text="Such as uniformity.")


class CertificateTermSerializer(serializers.Serializer[Term]):
    record = serializers.IntegerField(source="record.pk")
    covers = serializers.ListField(child=serializers.CharField(allow_blank=True), source="keys")
    valid_until = serializers.DateField(allow_null=True)
    lapse = serializers.CharField(allow_blank=True, help_text="Why it no longer holds.")


class StandingSerializer(serializers.Serializer[Standing]):
    id = serializers.IntegerField(source="equipment.pk")
    asset_tag = serializers.CharField(source="equipment.asset_tag")
    name = serializers.CharField(source="equipment.name")
    unit = serializers.CharField(source="standard.unit", allow_blank=True)
    usable = serializers.BooleanField()
    problem = serializers.CharField(allow_blank=True)
    valid_until = serializers.DateField(allow_null=True)
    records = serializers.ListField(child=serializers.IntegerField(), source="record_ids")
    terms = CertificateTermSerializer(
        many=True,
        help_text="Where several certificates are each the newest for some channel or function.",
    )


class SourcedSerializer(serializers.Serializer[object]):
    u = serializers.FloatField()

    def get_fields(self) -> dict[str, Any]:
        # Declared here because a serializer has a `source` of its own.
        return super().get_fields() | {"source": serializers.CharField()}


class StandardCorrectionSerializer(SourcedSerializer):
    value = serializers.FloatField()
    U = serializers.FloatField()
    k = serializers.FloatField()
    dof = serializers.FloatField(allow_null=True)
    distribution = serializers.CharField(help_text="If rectangular, U is the half-width.")


class SpreadSerializer(SourcedSerializer):
    distribution = serializers.CharField(help_text="rectangular or normal.")
    size = serializers.FloatField(help_text="A half-width if rectangular, otherwise u.")


class ObservationSerializer(serializers.Serializer[object]):
    record = serializers.IntegerField(source="certificate.id")
    date = serializers.DateField()
    as_found = serializers.FloatField(source="figures.as_found")
    as_left = serializers.FloatField(source="figures.as_left")
    U = serializers.FloatField(source="figures.U")


class TrendSerializer(serializers.Serializer[object]):
    per_year = serializers.FloatField()
    u_per_year = serializers.FloatField()
    birge_ratio = serializers.FloatField()


class StandardFiguresSerializer(serializers.Serializer[Lookup]):
    value = serializers.FloatField()
    unit = serializers.CharField(allow_blank=True)
    function = serializers.CharField(source="key.function", allow_blank=True)
    range = serializers.CharField(source="key.range", allow_blank=True)
    conditions = serializers.CharField(source="key.conditions", allow_blank=True)
    correction = StandardCorrectionSerializer()
    drift = SpreadSerializer(allow_null=True)
    drift_problem = serializers.CharField(allow_blank=True)
    history = ObservationSerializer(source="track.observations", many=True, allow_null=True)
    trend = TrendSerializer(source="track.line", allow_null=True)


class Standards(Records[Equipment]):
    queryset = Equipment.objects.filter(use__in=[Equipment.Use.STANDARD, Equipment.Use.AUXILIARY])
    serializer_class = StandingSerializer  # type: ignore[assignment]
    filterset_class = StandardFilters
    ordering_fields = ("id", "asset_tag")

    def get_queryset(self) -> QuerySet[Equipment]:
        # An ordinary item is not listed, but it has a history to look at too.
        return Equipment.objects.all() if self.detail else super().get_queryset()

    @extend_schema(parameters=[DayQuery])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        standings = standings_on(page, self._day)
        return self.get_paginated_response([StandingSerializer(each).data for each in standings])

    @extend_schema(parameters=[DayQuery])
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(StandingSerializer(self._standing).data)

    @get_action(StandardFiguresSerializer, query=FiguresQuery)
    def figures(self, request: Request, pk: str) -> Response:
        """Correction, uncertainty and drift, whether or not the standard is usable that day."""
        asked = self.parsed_query(FiguresQuery)
        found = look_up(
            self._standing.standard,
            float(asked["value"]),
            day=self._day,
            unit=asked.get("unit", ""),
            channel=asked.get("channel", ""),
            key=RangeKey(*(asked.get(name, "") for name in ("function", "range", "conditions"))),
        )
        return Response(StandardFiguresSerializer(found).data)

    @get_action(SpreadSerializer, query=PropertyQuery)
    def studied(self, request: Request, pk: str) -> Response:
        """A studied property, such as a bath's uniformity, at a setting."""
        asked, standard = self.parsed_query(PropertyQuery), self._standing.standard
        unit = asked.get("unit", standard.unit)
        found = property_at(
            standard, asked["name"], float(asked["value"]), unit=unit, day=self._day
        )
        return Response(SpreadSerializer(found).data)

    @get_action(ImpactSerializer, query=ImpactQuery)
    def impact(self, request: Request, pk: str) -> Response:
        """Every calibration that depended on the standard since its last good calibration."""
        found_on = self.parsed_query(ImpactQuery).get("found_on", timezone.localdate())
        return Response(ImpactSerializer(impact_of_standard(self.get_object(), found_on)).data)

    @property
    def _day(self) -> dt.date:
        day: dt.date = self.parsed_query(DayQuery).get("on", timezone.localdate())
        return day

    @property
    def _standing(self) -> Standing:
        return standings_on([self.get_object()], self._day)[0]
