from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issued import downloads, services, stamping
from certificates.issued.events import steps_of
from certificates.issued.services import replacement_of
from certificates.issued.tables import CertificateFilters
from certificates.models import Certificate, TimeStamp
from certificates.models.certificate import Status
from certificates.review import approval, drafts
from certificates.review.reviews import Review
from certificates.review.serializers import ReturnBody, ReviewSerializer, SignatureBody
from certificates.review.steps import HistoryStep
from equipment.trace.api import ChainSerializer
from equipment.trace.chain import chain_of
from labcal.errors import Conflict
from labcal.rest.actions import get_action, post_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import ReasonBody, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission
from labcal.system.api import JobSerializer


class CertificateSerializer(RecordSerializer[Certificate]):
    status = serializers.ChoiceField(Status.choices, source="state", read_only=True)
    public_url = serializers.URLField(read_only=True, allow_null=True)
    is_limited = serializers.BooleanField(
        read_only=True, help_text="Some ranges failed or were not tested: a pass is not of them."
    )

    class Meta:
        model = Certificate
        fields = read_only_fields = [
            *("id", "number", "status", "run", "equipment", "customer", "calibrated_on", "verdict"),
            *("approver", "issued_at", "record", "public_url", "is_limited"),
            *("replaces", "amendment_reason", "ended_at", "ended_by", "end_reason"),
        ]


class TimeStampSerializer(RecordSerializer[TimeStamp]):
    copy_sha256 = serializers.CharField(source="copy.sha256", read_only=True, allow_null=True)

    class Meta:
        model = TimeStamp
        read_only_fields = ["stamped_at", "authority", "fault"]
        fields = [*read_only_fields, "copy_sha256"]


class CertificateDetailSerializer(CertificateSerializer):
    time_stamp = TimeStampSerializer(read_only=True, allow_null=True)
    replaced_by = serializers.SerializerMethodField()
    pdf_sha256 = serializers.CharField(source="pdf.sha256", read_only=True, allow_null=True)
    dcc_sha256 = serializers.CharField(source="dcc.sha256", read_only=True, allow_null=True)

    class Meta(CertificateSerializer.Meta):
        read_only_fields = [*CertificateSerializer.Meta.fields, "snapshot", "reviewed"]
        fields = [*read_only_fields, "replaced_by", "pdf_sha256", "dcc_sha256", "time_stamp"]

    def get_replaced_by(self, certificate: Certificate) -> int | None:
        replacement = replacement_of(certificate)
        return replacement.pk if replacement else None


class StepSerializer(serializers.Serializer[HistoryStep]):
    time = serializers.DateTimeField()
    who = serializers.CharField()
    what = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    event = serializers.IntegerField(allow_null=True, help_text="Its number in the audit trail.")


class Certificates(Records[Certificate]):
    """Issued certificates and live drafts. `?status=in_review` is the review queue."""

    write_access = Permission.APPROVE
    queryset = Certificate.objects.select_related("run")
    filterset_class = CertificateFilters
    ordering_fields = ("id", "number", "calibrated_on", "issued_at")

    def get_queryset(self) -> QuerySet[Certificate]:
        certificates = Certificate.objects.select_related("run")
        return certificates.listed() if self.action == "list" else certificates

    def get_serializer_class(self) -> type[CertificateSerializer]:
        return CertificateSerializer if self.action == "list" else CertificateDetailSerializer

    @get_action(file_response("application/pdf"))
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        """The sealed PDF or, until the certificate is issued, its draft."""
        return downloads.pdf(self.get_object())

    @get_action(file_response("application/xml"))
    def dcc(self, request: Request, pk: str) -> HttpResponseBase:
        """The Digital Calibration Certificate, as it is embedded in the PDF."""
        return downloads.dcc(self.get_object())

    @get_action(file_response("application/pdf"), url_path="stamped-copy")
    def stamped_copy(self, request: Request, pk: str) -> HttpResponseBase:
        """The issued PDF with a time stamp that came too late for the PDF itself."""
        return downloads.stamped_copy(self.get_object())

    @post_action(responses={202: TimeStampSerializer}, url_path="time-stamp")
    def time_stamp(self, request: Request, pk: str) -> Response:
        """Ask the authority again now, for a certificate that missed its time stamp."""
        stamp = stamping.ask_again(self.actor, self.get_object())
        return Response(TimeStampSerializer(stamp).data, status=202)

    @get_action(file_response("application/zip"), access=Permission.READ_AUDIT)
    def pack(self, request: Request, pk: str) -> HttpResponseBase:
        """The auditor's pack."""
        return downloads.pack(self.actor, self.get_object())

    @get_action(ChainSerializer)
    def traceability(self, request: Request, pk: str) -> Response:
        """The chain through each standard's certificate as it stood on the day."""
        certificate = self.get_object()
        if not certificate.record:
            raise Conflict(f"{certificate} has not been issued, so it has no chain yet.")
        return Response(ChainSerializer(chain_of(certificate.record)).data)

    @extend_schema(responses=StepSerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def history(self, request: Request, pk: str) -> Response:
        """Who did what, from the start of the run."""
        return Response([StepSerializer(step).data for step in steps_of(self.get_object().run)])

    @get_action(ReviewSerializer)
    def review(self, request: Request, pk: str) -> Response:
        """What a reviewer needs, and the hash to sign."""
        return Response(ReviewSerializer(Review.of(self.get_object())).data)

    @post_action(SignatureBody)
    def approve(self, request: Request, pk: str) -> Response:
        """Sign and issue. It takes the password: a token alone cannot sign."""
        certificate, signature = self.get_object(), self.parsed(SignatureBody)
        approval.approve(self.actor, certificate, request=request._request, **signature)
        return self.shown(certificate)

    @post_action(ReturnBody, url_path="return", url_name="return")
    def return_draft(self, request: Request, pk: str) -> Response:
        """Send the run back to the bench with a comment."""
        draft = self.get_object()
        return self.shown(drafts.return_draft(self.actor, draft, **self.parsed(ReturnBody)))

    @post_action(responses={202: JobSerializer})
    def prepare(self, request: Request, pk: str) -> Response:
        """Prepare the draft again, after a change has voided its review."""
        job = drafts.prepare_again(self.actor, self.get_object())
        return Response(JobSerializer(job).data, status=202)

    @post_action(ReasonBody, responses={201: CertificateDetailSerializer})
    def amend(self, request: Request, pk: str) -> Response:
        """Reopen the run. The answer is the draft that will replace this certificate."""
        original = self.get_object()
        draft = services.start_amendment(self.actor, original, **self.parsed(ReasonBody))
        return self.shown(draft, 201)

    @post_action(ReasonBody)
    def abandon(self, request: Request, pk: str) -> Response:
        """Give up an amendment that has not been issued."""
        draft = self.get_object()
        return self.shown(services.abandon_amendment(self.actor, draft, **self.parsed(ReasonBody)))

    @post_action(ReasonBody)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw it for good."""
        issued = self.get_object()
        return self.shown(services.withdraw(self.actor, issued, **self.parsed(ReasonBody)))
