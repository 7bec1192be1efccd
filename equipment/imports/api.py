from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.imports import services
from equipment.imports.answers import OPTIONS
from equipment.imports.tables import ImportFilters
from equipment.models import Import
from labcal.files import download, read_upload
from labcal.rest.actions import download_action, get_action, post_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import Body, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission
from labcal.system.api import JobSerializer


def _texts(help_text: str, **options: Any) -> serializers.DictField:
    child = serializers.CharField(allow_blank=True, max_length=200)
    return serializers.DictField(child=child, help_text=help_text, **options)


class ImportSerializer(RecordSerializer[Import]):
    file_name = serializers.CharField(source="file.name")
    preview = serializers.DictField(
        help_text="columns (heading, target, samples), questions (option, text, choices), "
        "question (the first), problems (row, column, message), problem_count, has_faulty_rows, "
        "remembered (file_name, answers, mapping), notes, "
        "counts (new, updated, unchanged, kept), and the first rows under their headings."
    )

    class Meta:
        model = Import
        fields = [
            *("id", "kind", "file_name", "state", "outcome", "answers", "mapping", "preview"),
            *("started_by", "started_at", "revision"),
        ]


class UploadBody(Body):
    kind = serializers.ChoiceField(Import.Kind.choices, default=Import.Kind.REGISTER)
    file = serializers.FileField()


class ImportRevisionBody(Body):
    revision = serializers.IntegerField(required=False)


class ReadingBody(ImportRevisionBody):
    answers = _texts(
        f"By a question's option, or: {', '.join(OPTIONS)}. A key such as “status:Current” or "
        "“any:TBD” says what a cell's text means, which may be “(empty)”. Earlier answers stay.",
        required=False,
    )
    mapping = _texts('Targets by heading; "" leaves a column out. They add too.', required=False)


class Imports(Records[Import]):
    """Upload a file, PATCH until its preview has no question and no problem, then confirm it."""

    write_access = Permission.EDIT_REGISTER
    queryset = Import.objects.select_related("file")
    serializer_class = ImportSerializer
    filterset_class = ImportFilters
    parser_classes = [JSONParser, MultiPartParser]

    file = download_action("file")

    @extend_schema(request={"multipart/form-data": UploadBody})
    def create(self, request: Request) -> Response:
        body = self.parsed(UploadBody)
        name, content = body["file"].name, read_upload(body["file"])
        draft = services.start_import(self.actor, body["kind"], name, content, {}, {})
        return self.shown(draft, 201)

    @extend_schema(request={"application/json": ReadingBody})
    def partial_update(self, request: Request, pk: str) -> Response:
        draft, body = self.get_object(), self.parsed(ReadingBody)
        answers = draft.answers | body.get("answers", {})
        mapping = draft.mapping | body.get("mapping", {})
        revision = body.get("revision")
        return self.shown(services.revise_import(self.actor, draft, answers, mapping, revision))

    @get_action(file_response(), url_path="faulty-rows")
    def faulty_rows(self, request: Request, pk: str) -> HttpResponse:
        """The rows to correct, each with its faults beside it."""
        file = services.faulty_rows(self.actor, self.get_object())
        return download(file.content, file.name)

    @post_action(ImportRevisionBody, responses={202: JobSerializer})
    def confirm(self, request: Request, pk: str) -> Response:
        """Have a worker write all rows or none. Follow the job under `jobs/`."""
        body = self.parsed(ImportRevisionBody)
        job = services.confirm_import(self.actor, self.get_object(), **body)
        return Response(JobSerializer(job).data, status=202)
