import uuid

from django.db import models
from django.utils import timezone


class OutgoingMessage(models.Model):
    """An e-mail or a call to another server: stored first, then sent by `labcal.outbox.courier`."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"
        CANCELLED = "cancelled"

    title = models.CharField(max_length=300)
    handler = models.CharField(max_length=200)
    # Messages of one channel go one after another, and never wait for those of another.
    channel = models.CharField(max_length=200)
    recipient = models.CharField(max_length=500)
    content = models.JSONField(default=dict, blank=True)
    subject_type = models.CharField(max_length=80)
    subject_id = models.PositiveBigIntegerField()
    # The same in every attempt, so that a receiver can tell a repeat.
    uid = models.UUIDField(default=uuid.uuid4, editable=False)
    queued_at = models.DateTimeField("queued", default=timezone.now)
    expires_at = models.DateTimeField()

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField("sent", null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["state", "next_attempt_at"]),
            models.Index(fields=["subject_type", "subject_id"]),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_unsent(self) -> bool:
        return self.state in (self.State.WAITING, self.State.FAILED)
