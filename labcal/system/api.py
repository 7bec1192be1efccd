from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.audit_log.api import AuditCheckSerializer
from labcal.jobs.services import dismiss_job, retry_job
from labcal.models import Backup, Job, OutgoingMessage, Process
from labcal.outbox.services import cancel_message, retry_message
from labcal.rest.actions import post_action
from labcal.rest.serializers import RecordSerializer
from labcal.rest.views import Endpoint, Records
from labcal.roles import Permission
from labcal.system.status import Status, current_status


class JobSerializer(RecordSerializer[Job]):
    class Meta:
        model = Job
        fields = [
            "id",
            "title",
            "state",
            "step",
            "percent",
            "error",
            "requested_at",
            "subject_type",
            "subject_id",
        ]
        read_only_fields = fields


class Jobs(Records[Job]):
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["state", "subject_type", "subject_id"]

    @post_action(write_access=Permission.READ)
    def retry(self, request: Request, pk: str) -> Response:
        return self.shown(retry_job(self.actor, self.get_object()))

    @post_action(write_access=Permission.ADMINISTER)
    def dismiss(self, request: Request, pk: str) -> Response:
        return self.shown(dismiss_job(self.actor, self.get_object()))


class OutgoingMessageSerializer(RecordSerializer[OutgoingMessage]):
    class Meta:
        model = OutgoingMessage
        fields = read_only_fields = [
            *("id", "title", "channel", "recipient", "subject_type", "subject_id", "queued_at"),
            *("state", "attempts", "next_attempt_at", "error", "sent_at"),
        ]


class OutgoingMessages(Records[OutgoingMessage]):
    """Every e-mail and call to another server, and whether it went."""

    access = write_access = Permission.ADMINISTER
    queryset = OutgoingMessage.objects.all()
    serializer_class = OutgoingMessageSerializer
    filterset_fields = ["state", "channel", "subject_type", "subject_id"]

    @post_action()
    def retry(self, request: Request, pk: str) -> Response:
        return self.shown(retry_message(self.actor, self.get_object()))

    @post_action()
    def cancel(self, request: Request, pk: str) -> Response:
        return self.shown(cancel_message(self.actor, self.get_object()))


class ProcessSerializer(RecordSerializer[Process]):
    class Meta:
        model = Process
        fields = ["part", "host", "pid", "started_at", "seen_at"]


class BackupSerializer(RecordSerializer[Backup]):
    class Meta:
        model = Backup
        fields = ["made_at", "path", "size", "head"]


class SystemSerializer(serializers.Serializer[Status]):
    warnings = serializers.ListField(child=serializers.CharField())
    version = serializers.CharField()
    database = serializers.CharField()
    broker_answers = serializers.BooleanField()
    sends_email = serializers.BooleanField()
    free_bytes = serializers.IntegerField()
    processes = ProcessSerializer(many=True)
    pending_count = serializers.IntegerField()
    pending_jobs = JobSerializer(many=True)
    failed_count = serializers.IntegerField()
    failed_jobs = JobSerializer(many=True)
    unsent_count = serializers.IntegerField()
    unsent_messages = OutgoingMessageSerializer(many=True)
    last_backup = BackupSerializer(allow_null=True)
    last_audit_check = AuditCheckSerializer(allow_null=True)


class System(Endpoint):
    access = Permission.ADMINISTER
    serializer_class = SystemSerializer

    def get(self, request: Request) -> Response:
        return Response(SystemSerializer(current_status()).data)
