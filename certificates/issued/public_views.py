"""The page behind a certificate's QR code, and the same for programs. Neither needs a login."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issued.public import PublicCertificate, public_certificate
from labcal.errors import Refusal
from labcal.files import read_upload
from labcal.rest.views import Endpoint
from labcal.roles import Permission
from labcal.web.forms import show_refusal
from labcal.web.pages import Page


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


class PublicEndpoint(Endpoint):
    access = Permission.PUBLIC

    @extend_schema(responses=PublicCertificateSerializer, auth=[])
    def get(self, request: Request, token: str) -> Response:
        return Response(PublicCertificateSerializer(public_certificate(token)).data)
