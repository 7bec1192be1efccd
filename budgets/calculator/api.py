from collections.abc import Mapping
from dataclasses import asdict
from typing import IO, Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.calculator import schema, services
from budgets.calculator.exports import CONTENT_TYPES, export
from budgets.calculator.files import read_document
from budgets.calculator.tables import SavedBudgetFilters
from budgets.engine import Result, evaluate, result_to_json
from budgets.engine.limits import MAX_FILE_BYTES
from budgets.engine.risk_document import RiskAssessment, assess_risk
from budgets.models import SavedBudget
from labcal.errors import Refusal
from labcal.rest.actions import get_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import RecordSerializer
from labcal.rest.views import Endpoint, Records
from labcal.roles import Permission

_ANSWER = schema.inline_schema(Result)


class DocumentParser(parsers.JSONParser):
    """Reads a body as a budget file is read, so a key that is given twice is refused."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        return read_document(stream.read(MAX_FILE_BYTES + 1))


class Evaluate(Endpoint):
    write_access = Permission.READ
    parser_classes = [DocumentParser]

    @extend_schema(request={"application/json": schema.BUDGET}, responses={200: _ANSWER})
    def post(self, request: Request) -> Response:
        """Evaluate a budget document. Nothing is stored."""
        return Response(result_to_json(evaluate(dict(request.data))))


class AssessRisk(Endpoint):
    write_access = Permission.READ
    parser_classes = [DocumentParser]

    @extend_schema(
        request={"application/json": schema.RISK},
        responses={200: schema.inline_schema(RiskAssessment)},
    )
    def post(self, request: Request) -> Response:
        """Specific and global risks of a test, and the guard band for a target risk."""
        return Response(asdict(assess_risk(dict(request.data))))


@extend_schema_field(schema.BUDGET, component_name="BudgetDocument")
class DocumentField(serializers.DictField):
    pass


@extend_schema_field(_ANSWER, component_name="BudgetAnswer")
class AnswerField(serializers.JSONField):
    pass


class SavedBudgetSerializer(RecordSerializer[SavedBudget]):
    document = DocumentField()
    answer = AnswerField(read_only=True)

    class Meta:
        model = SavedBudget
        fields = [
            *("id", "title", "procedure", "notes", "prepared_by", "prepared_at"),
            *("document", "answer"),
        ]
        read_only_fields = ["prepared_by", "prepared_at"]


class SavedBudgets(Records[SavedBudget]):
    write_access = Permission.CALIBRATE
    parser_classes = [DocumentParser]
    queryset = SavedBudget.objects.select_related("prepared_by")
    serializer_class = SavedBudgetSerializer
    filterset_class = SavedBudgetFilters
    ordering_fields = ("id", "title", "prepared_at")

    def create(self, request: Request) -> Response:
        body = self.parsed(SavedBudgetSerializer)
        try:
            return self.shown(services.save_budget(self.actor, **body), 201)
        except Refusal as refusal:
            refusal.field = ".".join(filter(None, ["document", refusal.field]))
            raise

    @get_action(file_response(CONTENT_TYPES["xlsx"]))
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        return export(self.get_object(), "xlsx")

    @get_action(file_response(CONTENT_TYPES["pdf"]))
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return export(self.get_object(), "pdf")
