import base64
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.design import services
from certificates.design.example import preview_snapshot
from certificates.design.forms import DESIGN_FIELDS
from certificates.document.rendering import render_specimen
from certificates.models import CertificateDesign, SealingKey
from labcal.files import download, read_file
from labcal.models import StoredFile
from labcal.rest.actions import post_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import Body, EditableSerializer, RecordSerializer
from labcal.rest.views import Endpoint, Records
from labcal.roles import Permission


@extend_schema_field(OpenApiTypes.BYTE)
class Base64Field(serializers.Field[Any, object, str, Any]):
    def to_internal_value(self, data: object) -> bytes:
        try:
            return base64.b64decode("".join(str(data).split()), validate=True)
        except ValueError:
            raise serializers.ValidationError("Give the file's bytes in Base64.") from None

    def to_representation(self, value: StoredFile) -> str:
        return base64.b64encode(read_file(value)).decode()


class DesignSerializer(EditableSerializer[CertificateDesign]):
    logo = Base64Field(allow_null=True, required=False, help_text="A PNG or JPEG; null for none.")

    class Meta:
        model = CertificateDesign
        fields = [*DESIGN_FIELDS, "logo", "revision"]


class Design(Endpoint):
    write_access = Permission.CONFIGURE
    serializer_class = DesignSerializer

    def get(self, request: Request) -> Response:
        return Response(DesignSerializer(CertificateDesign.current()).data)

    def patch(self, request: Request) -> Response:
        changes = self.parsed(DesignSerializer, partial=True)
        revision, logo = changes.pop("revision", None), _new_logo(changes)
        design = services.update_design(self.actor, changes, revision, logo=logo)
        return Response(DesignSerializer(design).data)


class Preview(Endpoint):
    access = write_access = Permission.CONFIGURE

    @extend_schema(request=DesignSerializer, responses=file_response("application/pdf"))
    def post(self, request: Request) -> HttpResponse:
        """A specimen certificate in the present design with these changes, which are not saved."""
        changes = self.parsed(DesignSerializer, partial=True)
        design, logo = CertificateDesign.current(), _new_logo(changes)
        for name, value in changes.items():
            setattr(design, name, value)
        pdf = render_specimen(preview_snapshot(design, logo))
        return download(pdf, "specimen.pdf", "application/pdf")


def _new_logo(changes: dict[str, object]) -> bytes | None:
    """Take an image out of the changes. A null stays in them, and removes the logo."""
    logo = changes.get("logo")
    if not isinstance(logo, bytes):
        return None
    del changes["logo"]
    return logo


class SealingKeySerializer(RecordSerializer[SealingKey]):
    class Meta:
        model = SealingKey
        fields = [
            *("id", "holder", "issuer", "fingerprint", "certificate"),
            *("origin", "valid_until", "added_at"),
        ]


class KeyBody(Body):
    pkcs12 = Base64Field(help_text="The .p12 or .pfx file.")
    password = serializers.CharField(default="", allow_blank=True, trim_whitespace=False)


class SealingKeys(Records[SealingKey]):
    """The newest key seals new certificates. Private keys are never given out."""

    write_access = Permission.CONFIGURE
    queryset = SealingKey.objects.all()
    serializer_class = SealingKeySerializer

    @extend_schema(request=KeyBody)
    def create(self, request: Request) -> Response:
        return self.shown(services.upload_key(self.actor, **self.parsed(KeyBody)), 201)

    @post_action(responses={201: SealingKeySerializer}, detail=False)
    def generate(self, request: Request) -> Response:
        return self.shown(services.generate_key(self.actor), 201)
