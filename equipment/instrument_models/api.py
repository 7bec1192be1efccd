from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.analysis.proposal import propose_datasheet
from equipment.analysis.range_tables import read_datasheet, read_ranges
from equipment.instrument_models import serializers as bodies
from equipment.instrument_models import services
from equipment.instrument_models.tables import ModelFilters
from equipment.instrument_models.views import model_download
from equipment.models import InstrumentModel
from labcal.files import read_upload
from labcal.rest.actions import get_action, post_action
from labcal.rest.schema import file_response
from labcal.rest.views import Records
from labcal.roles import Permission


class InstrumentModels(Records[InstrumentModel]):
    write_access = Permission.EDIT_REGISTER
    queryset = InstrumentModel.objects.all()
    serializer_class = bodies.InstrumentModelSerializer
    filterset_class = ModelFilters
    ordering_fields = ("id", "maker", "model", "kind")

    def create(self, request: Request) -> Response:
        fields = self.parsed(bodies.InstrumentModelSerializer)
        return self.shown(services.add_model(self.actor, **fields), 201)

    @extend_schema(request=bodies.InstrumentModelChangeBody)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Revise a model, with a reason. The earlier revision is kept."""
        model = self.get_object()
        changes = self.parsed(bodies.InstrumentModelChangeBody, instance=model, partial=True)
        revision, reason = changes.pop("revision", None), changes.pop("reason", "")
        return self.shown(services.revise_model(self.actor, model, changes, reason, revision))

    @get_action(bodies.ModelRevisionSerializer(many=True), filter_backends=[])
    def revisions(self, request: Request, pk: str) -> Response:
        """Every revision, newest first."""
        page: Any = self.paginate_queryset(self.get_object().revisions.all())  # type: ignore[arg-type]
        return self.get_paginated_response(bodies.ModelRevisionSerializer(page, many=True).data)

    @get_action(file_response("application/json"))
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The model as a file that another LabCal can import."""
        return model_download(self.get_object())

    @post_action(
        bodies.ModelFileBody, detail=False, url_path="import", parser_classes=[MultiPartParser]
    )
    def import_file(self, request: Request) -> Response:
        """Add the model in an exported file, or revise it."""
        fields = self.parsed(bodies.ModelFileBody)
        content = read_upload(fields.pop("file"))
        return self.shown(services.import_model(self.actor, content, **fields))

    @post_action(
        bodies.PastedTablesBody, bodies.ReadTablesSerializer, detail=False, url_path="read-tables"
    )
    def read_tables(self, request: Request) -> Response:
        """Pasted tables as the rows that a model or an item takes. Nothing is stored."""
        pasted = self.parsed(bodies.PastedTablesBody)
        decimal = pasted.get("decimal", "")
        ranges = read_ranges(pasted["ranges"], decimal=decimal)
        if "datasheet" in pasted:
            points = read_datasheet(pasted["datasheet"], ranges, decimal=decimal)
        else:
            points = propose_datasheet(ranges)
        return Response(bodies.ReadTablesSerializer({"ranges": ranges, "datasheet": points}).data)
