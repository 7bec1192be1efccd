from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.calculator.schema import inline_schema
from budgets.examples.report import REPORT, Report
from budgets.models import SelfCheck
from budgets.selfcheck import services
from budgets.selfcheck.views import SelfCheckFilters
from labcal.rest.actions import get_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission


class SelfCheckSerializer(RecordSerializer[SelfCheck]):
    report = serializers.SerializerMethodField()

    class Meta:
        model = SelfCheck
        fields = ["id", "made_at", "made_by", "version", "passed", "report"]

    @extend_schema_field(inline_schema(Report))
    def get_report(self, record: SelfCheck) -> object:
        return REPORT.dump_python(record.report, mode="json")


class SelfChecks(Records[SelfCheck]):
    write_access = Permission.CONFIGURE
    queryset = SelfCheck.objects.select_related("made_by")
    serializer_class = SelfCheckSerializer
    filterset_class = SelfCheckFilters
    ordering_fields = ("id", "made_at")

    @extend_schema(request=None)
    def create(self, request: Request) -> Response:
        """Recompute the published examples on this installation, and keep the report."""
        return self.shown(services.run_selfcheck(self.actor), 201)

    @get_action(file_response("application/pdf"))
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return services.pdf_download(self.get_object())
