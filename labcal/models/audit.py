from datetime import UTC

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.hashing import digest
from labcal.models.base import Audited, Frozen

NO_PREVIOUS_HASH = "0" * 64


class AuditEvent(models.Model):
    """One change. Each event's hash covers the one before, so the trail is tamper-evident."""

    sequence = models.PositiveBigIntegerField("no.", primary_key=True)
    time = models.DateTimeField(db_index=True)
    actor = models.ForeignKey("labcal.User", models.PROTECT, null=True, db_index=False)
    actor_name = models.CharField("who", max_length=400)
    action = models.CharField(max_length=80)
    subject_type = models.CharField(max_length=80, blank=True)
    subject_id = models.PositiveBigIntegerField(null=True)
    subject_name = models.TextField("record", blank=True)
    # The fields that changed: `before` is null for a new record, `after` for a removed one.
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)
    reason = models.TextField(blank=True)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    frozen = Frozen()

    class Meta:
        ordering = ["-sequence"]
        indexes = [
            models.Index(fields=["subject_type", "subject_id", "sequence"]),
            models.Index(fields=["actor", "sequence"]),
            models.Index(fields=["action", "sequence"]),
        ]

    def __str__(self) -> str:
        return f"Audit event {self.sequence}"

    def get_absolute_url(self) -> str:
        return reverse("audit-detail", args=[self.sequence])

    @property
    def action_name(self) -> str:
        return self.action.replace(".", " ").replace("_", " ").capitalize()

    def expected_hash(self) -> str:
        return digest(
            [
                self.previous_hash,
                self.sequence,
                self.time.astimezone(UTC).isoformat(timespec="microseconds"),
                self.actor_id,
                self.actor_name,
                self.action,
                self.subject_type,
                self.subject_id,
                self.subject_name,
                self.before,
                self.after,
                self.reason,
            ]
        )


class AuditCheck(Audited):
    """One comparison of the audit trail with the records and files, asked for in the browser."""

    requested_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    requested_at = models.DateTimeField("requested", default=timezone.now)
    known_head = models.CharField(
        max_length=100,
        blank=True,
        help_text="Optional: a head noted earlier or elsewhere, written as “event 812: 9f3c…”.",
    )

    finished_at = models.DateTimeField("finished", null=True, blank=True)
    head = models.CharField(max_length=100, blank=True)
    events = models.PositiveBigIntegerField(default=0)
    records = models.PositiveBigIntegerField(default=0)
    files = models.PositiveBigIntegerField(default=0)
    heads = models.PositiveBigIntegerField("earlier heads", default=0)
    fault_count = models.PositiveBigIntegerField("faults", default=0)
    faults = models.JSONField("first faults", default=list, blank=True)

    frozen = Frozen(once_set="finished_at")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Audit check {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("audit-check-detail", args=[self.pk])

    @property
    def outcome(self) -> str:
        if self.finished_at is None:
            return "pending"
        return "faults_found" if self.fault_count else "intact"
