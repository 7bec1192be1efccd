from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.audit_log.services import request_check
from labcal.audit_log.tables import EventFilters
from labcal.models import AuditCheck, AuditEvent
from labcal.rest.serializers import RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission


class EventSerializer(RecordSerializer[AuditEvent]):
    class Meta:
        model = AuditEvent
        fields = [
            "sequence",
            "time",
            "actor",
            "actor_name",
            "action",
            "subject_type",
            "subject_id",
            "subject_name",
            "before",
            "after",
            "reason",
            "previous_hash",
            "hash",
        ]


class Events(Records[AuditEvent]):
    access = Permission.READ_AUDIT
    queryset = AuditEvent.objects.all()
    serializer_class = EventSerializer
    filterset_class = EventFilters
    ordering_fields = ("sequence",)


class AuditCheckSerializer(RecordSerializer[AuditCheck]):
    outcome = serializers.ChoiceField(["pending", "intact", "faults_found"], read_only=True)
    faults = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = AuditCheck
        read_only_fields = [
            "id",
            "requested_by",
            "requested_at",
            "finished_at",
            "head",
            "events",
            "records",
            "files",
            "heads",
            "fault_count",
        ]
        fields = [*read_only_fields, "known_head", "outcome", "faults"]


class AuditChecks(Records[AuditCheck]):
    access = write_access = Permission.READ_AUDIT
    queryset = AuditCheck.objects.all()
    serializer_class = AuditCheckSerializer

    def create(self, request: Request) -> Response:
        """Start a check. Fetch it again until its outcome is no longer `pending`."""
        return self.shown(request_check(self.actor, **self.parsed(AuditCheckSerializer)), 201)
