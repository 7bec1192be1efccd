from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from dashboard.panels import MOST_COUNTED, Panel, PanelLine, panels_for
from dashboard.search import LONGEST_SEARCH, Matches, search_lab
from labcal.rest.serializers import Body
from labcal.rest.views import Endpoint


class EntrySerializer(serializers.Serializer[PanelLine]):
    name = serializers.CharField()
    url = serializers.CharField(help_text="The record's page.")
    detail = serializers.CharField()
    day = serializers.DateField(allow_null=True)
    status = serializers.CharField()


class PanelSerializer(serializers.Serializer[Panel]):
    key = serializers.CharField()
    title = serializers.CharField()
    count = serializers.IntegerField(help_text=f"Counted up to {MOST_COUNTED}.")
    entries = EntrySerializer(many=True)


class DashboardSerializer(serializers.Serializer[dict[str, list[Panel]]]):
    panels = PanelSerializer(many=True)


class MatchesSerializer(serializers.Serializer[Matches]):
    title = serializers.CharField()
    entries = EntrySerializer(many=True)
    more_url = serializers.CharField(allow_null=True)


class SearchSerializer(serializers.Serializer[dict[str, list[Matches]]]):
    groups = MatchesSerializer(many=True)


class SearchQuery(Body):
    q = serializers.CharField(max_length=LONGEST_SEARCH)


class DashboardEndpoint(Endpoint):
    @extend_schema(responses=DashboardSerializer)
    def get(self, request: Request) -> Response:
        """What the user's roles have to attend to."""
        return Response(DashboardSerializer({"panels": panels_for(self.actor)}).data)


class SearchEndpoint(Endpoint):
    @extend_schema(parameters=[SearchQuery], responses=SearchSerializer)
    def get(self, request: Request) -> Response:
        """Items, certificates and customers that hold every word of `q`."""
        query = self.parsed_query(SearchQuery)
        return Response(SearchSerializer({"groups": search_lab(query["q"])}).data)
