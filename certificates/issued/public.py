"""What anyone who holds a certificate may learn about it, and about nothing else."""

import hashlib
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Literal

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.models import Certificate
from certificates.models.certificate import Status
from certificates.snapshot.model import Snapshot
from certificates.snapshot.wording import reservations
from labcal.errors import Refusal
from labcal.files import read_upload
from labcal.rest.views import Endpoint
from labcal.roles import Permission
from labcal.web.forms import show_refusal
from labcal.web.pages import Page

Validity = Literal["valid", "superseded", "withdrawn"]

_VALIDITY: dict[str, Validity] = {
    Status.ISSUED: "valid",
    Status.SUPERSEDED: "superseded",
    Status.WITHDRAWN: "withdrawn",
}


@dataclass(frozen=True, kw_only=True)
class PublicCertificate:
    """Only what is printed on the certificate itself, less its customer and results."""

    number: str
    status: Validity
    status_since: date | None
    laboratory: str
    item: str
    serial: str
    calibrated_on: date
    issued_on: date
    pdf_sha256: str | None
    dcc_sha256: str | None
    reservations: list[str]

    def is_original(self, content: bytes) -> bool:
        """Whether this file is the issued PDF or its DCC."""
        return hashlib.sha256(content).hexdigest() in (self.pdf_sha256, self.dcc_sha256)


def public_certificate(token: str) -> PublicCertificate:
    certificate = (
        Certificate.objects.select_related("pdf", "dcc").filter(public_token=token).first()
    )
    snapshot = Snapshot.from_json(certificate.snapshot) if certificate else None
    if not (certificate and snapshot and snapshot.issue):
        raise Http404
    return PublicCertificate(
        number=snapshot.number,
        status=_VALIDITY[certificate.status],
        status_since=timezone.localdate(certificate.ended_at) if certificate.ended_at else None,
        laboratory=snapshot.laboratory.name,
        item=snapshot.item.description,
        serial=snapshot.item.serial,
        calibrated_on=snapshot.work.finished,
        issued_on=snapshot.issue.signed_at.date(),
        pdf_sha256=certificate.pdf.sha256 if certificate.pdf else None,
        dcc_sha256=certificate.dcc.sha256 if certificate.dcc else None,
        reservations=reservations(snapshot),
    )


class CopyForm(forms.Form):
    file = forms.FileField(
        label="Your copy", help_text="The PDF or its DCC file. It is compared, and not kept."
    )


@method_decorator(never_cache, "dispatch")
class PublicPage(Page):
    access = Permission.PUBLIC
    template_name = "certificates/issued/public.html"
    is_original: bool | None = None

    @cached_property
    def certificate(self) -> PublicCertificate:
        return public_certificate(self.kwargs["token"])

    @cached_property
    def form(self) -> CopyForm:
        return CopyForm()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.title = f"Certificate {self.certificate.number}"
        response = super().dispatch(request, *args, **kwargs)
        response["X-Robots-Tag"] = "noindex"
        return response

    def post(self, request: HttpRequest, token: str) -> HttpResponse:
        self.form = CopyForm(request.POST, request.FILES)
        if self.form.is_valid():
            try:
                copy = read_upload(self.form.cleaned_data["file"])
            except Refusal as refusal:
                show_refusal(self.form, refusal)
            else:
                self.is_original = self.certificate.is_original(copy)
        return self.get(request)


class PublicCertificateSerializer(serializers.Serializer[PublicCertificate]):
    number = serializers.CharField()
    status = serializers.CharField(help_text="valid, superseded or withdrawn.")
    status_since = serializers.DateField(allow_null=True)
    laboratory = serializers.CharField()
    item = serializers.CharField()
    serial = serializers.CharField(allow_blank=True)
    calibrated_on = serializers.DateField()
    issued_on = serializers.DateField()
    pdf_sha256 = serializers.CharField(allow_null=True, help_text="Compare it with your copy's.")
    dcc_sha256 = serializers.CharField(allow_null=True)
    reservations = serializers.ListField(
        child=serializers.CharField(), help_text="What was not judged, traced or accredited."
    )


class PublicEndpoint(Endpoint):
    access = Permission.PUBLIC

    @extend_schema(responses=PublicCertificateSerializer, auth=[])
    def get(self, request: Request, token: str) -> Response:
        return Response(PublicCertificateSerializer(public_certificate(token)).data)
