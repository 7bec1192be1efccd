from django.db import models
from django.utils import timezone

from labcal.models.base import Audited, Frozen


class Backup(Audited):
    """A backup that was written, and the head of the audit trail that it holds."""

    made_at = models.DateTimeField("made")
    path = models.TextField()
    size = models.PositiveBigIntegerField()
    head = models.CharField(max_length=100)

    frozen = Frozen()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Backup of {self.made_at:%Y-%m-%d %H:%M} UTC"


class Process(models.Model):
    """A worker or scheduler that has shown itself lately."""

    class Part(models.TextChoices):
        WORKER = "worker"
        SCHEDULER = "scheduler"

    part = models.CharField(max_length=10, choices=Part)
    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField("process id")
    started_at = models.DateTimeField("started")
    seen_at = models.DateTimeField("last seen", default=timezone.now)

    class Meta:
        ordering = ["-part", "host", "pid"]
        constraints = [
            models.UniqueConstraint(fields=["part", "host", "pid"], name="one_row_for_a_process")
        ]

    def __str__(self) -> str:
        return f"{self.part} {self.pid} on {self.host}"


class Job(models.Model):
    """Background work. This row is the truth; the broker only wakes a worker."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        DISMISSED = "dismissed"

    title = models.CharField(max_length=300)
    handler = models.CharField(max_length=200)
    subject_type = models.CharField(max_length=80)
    subject_id = models.PositiveBigIntegerField()
    requested_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    requested_at = models.DateTimeField("requested", default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    step = models.CharField(max_length=200, blank=True)
    percent = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    attempts = models.PositiveIntegerField(default=0)
    interruptions = models.PositiveSmallIntegerField(default=0)
    # When the job was last sent or, while it runs, last heard from.
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["state", "seen_at"]),
            models.Index(fields=["subject_type", "subject_id"]),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def has_failed(self) -> bool:
        return self.state in (self.State.FAILED, self.State.DISMISSED)
