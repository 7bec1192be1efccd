from rest_framework import serializers

from certificates.issued.events import HistoryStep
from certificates.issued.services import replacement_of
from certificates.models import Certificate
from certificates.models.certificate import Status
from labcal.rest.serializers import RecordSerializer


class CertificateSerializer(RecordSerializer[Certificate]):
    status = serializers.ChoiceField(Status.choices, source="state", read_only=True)
    public_url = serializers.URLField(read_only=True, allow_null=True)

    class Meta:
        model = Certificate
        fields = read_only_fields = [
            "id",
            "number",
            "status",
            "run",
            "equipment",
            "customer",
            "calibrated_on",
            "verdict",
            "approver",
            "issued_at",
            "record",
            "public_url",
            "replaces",
            "amendment_reason",
            "ended_at",
            "ended_by",
            "end_reason",
        ]


class CertificateDetailSerializer(CertificateSerializer):
    replaced_by = serializers.SerializerMethodField()
    pdf_sha256 = serializers.CharField(source="pdf.sha256", read_only=True, allow_null=True)
    dcc_sha256 = serializers.CharField(source="dcc.sha256", read_only=True, allow_null=True)

    class Meta(CertificateSerializer.Meta):
        read_only_fields = [*CertificateSerializer.Meta.fields, "snapshot", "reviewed"]
        fields = [*read_only_fields, "replaced_by", "pdf_sha256", "dcc_sha256"]

    def get_replaced_by(self, certificate: Certificate) -> int | None:
        replacement = replacement_of(certificate)
        return replacement.pk if replacement else None


class StepSerializer(serializers.Serializer[HistoryStep]):
    time = serializers.DateTimeField()
    who = serializers.CharField()
    what = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    event = serializers.IntegerField(allow_null=True, help_text="Its number in the audit trail.")
