from django.db.models import OuterRef, Subquery
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.models import Suspect, UpgradeCheck
from certificates.upgrade import services
from certificates.upgrade.views import SuspectFilters
from labcal.models import Job
from labcal.rest.serializers import RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission

_JOBS = Job.objects.filter(subject_type=UpgradeCheck._meta.label_lower, subject_id=OuterRef("pk"))


class UpgradeCheckSerializer(RecordSerializer[UpgradeCheck]):
    job = serializers.IntegerField(read_only=True, allow_null=True)

    class Meta:
        model = UpgradeCheck
        fields = [
            *("id", "requested_by", "requested_at", "finished_at"),
            *("examined", "suspect_count", "job"),
        ]


class UpgradeChecks(Records[UpgradeCheck]):
    access = write_access = Permission.READ_AUDIT
    queryset = UpgradeCheck.objects.annotate(job=Subquery(_JOBS.values("pk")[:1]))
    serializer_class = UpgradeCheckSerializer

    @extend_schema(request=None)
    def create(self, request: Request) -> Response:
        """Look for suspect certificates of release 1. The list is ready once `job` is done."""
        check = services.request_upgrade_check(self.actor)
        return self.shown(self.get_queryset().get(pk=check.pk), 201)


class SuspectSerializer(RecordSerializer[Suspect]):
    number = serializers.CharField(source="record.number")
    certificate = serializers.IntegerField(source="record.certificate_pk", allow_null=True)
    equipment = serializers.IntegerField(source="record.equipment_id")
    asset_tag = serializers.CharField(source="record.equipment.asset_tag")
    customer = serializers.IntegerField(source="record.customer_id", allow_null=True)
    calibrated_on = serializers.DateField(source="record.calibrated_on")

    class Meta:
        model = Suspect
        fields = [
            *("id", "upgrade_check", "record", "number", "certificate", "equipment", "asset_tag"),
            *("customer", "calibrated_on", "kind", "reason"),
        ]


class Suspects(Records[Suspect]):
    access = Permission.READ_AUDIT
    queryset = services.current_suspects()
    serializer_class = SuspectSerializer
    filterset_class = SuspectFilters
