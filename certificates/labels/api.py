from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from certificates.labels.printing import MOST_LABELS, STOCKS, labels_pdf
from labcal.files import download
from labcal.rest.schema import file_response
from labcal.rest.serializers import Body
from labcal.rest.views import Endpoint


class LabelsQuery(Body):
    equipment = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1),
        min_length=1,
        max_length=MOST_LABELS,
        help_text="An item's id; repeat it for each label.",
    )
    stock = serializers.ChoiceField(list(STOCKS), default="a4")
    skip = serializers.IntegerField(min_value=0, default=0, help_text="Labels already used.")


class Labels(Endpoint):
    @extend_schema(parameters=[LabelsQuery], responses=file_response("application/pdf"))
    def get(self, request: Request) -> HttpResponse:
        """Printable labels, each with a QR code to its item."""
        chosen = self.parsed_query(LabelsQuery)
        pdf = labels_pdf(chosen.pop("equipment"), STOCKS[chosen.pop("stock")], **chosen)
        return download(pdf, "labels.pdf", "application/pdf")
