"""What `labcal.audit.batches` keeps in the database while a large change is under way."""

from datetime import datetime
from typing import Self, cast

from django.db import models
from django.utils import timezone

from labcal.models.audit import AuditEvent

_CONTENT = ("actor_id", "actor_name", "action", "subject_name", "before", "after", "reason")


class Batch(models.Model):
    """A change of many records. It has happened if, and only if, it is published."""

    started_at = models.DateTimeField(default=timezone.now)
    published_at = models.DateTimeField(null=True)
    is_abandoned = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Batch {self.pk}"


class WaitingEventQuerySet(models.QuerySet["WaitingEvent"]):
    def published(self) -> Self:
        return self.filter(batch__published_at__isnull=False)


class WaitingEvent(models.Model):
    """An audit event of a batch, before it has its place in the chain."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+", db_index=False)
    subject_type = models.CharField(max_length=80)
    subject_id = models.PositiveBigIntegerField()
    content = models.JSONField()

    objects = WaitingEventQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["batch", "id"]),
            models.Index(fields=["subject_type", "subject_id"]),
        ]

    def __str__(self) -> str:
        return f"Waiting event {self.pk}"

    @classmethod
    def of(cls, event: AuditEvent, batch: Batch) -> Self:
        return cls(
            batch=batch,
            subject_type=event.subject_type,
            subject_id=event.subject_id or 0,
            content={name: getattr(event, name) for name in _CONTENT},
        )

    def as_event(self) -> AuditEvent:
        """Its time is the moment at which the change took effect."""
        return AuditEvent(
            time=cast(datetime, self.batch.published_at),
            subject_type=self.subject_type,
            subject_id=self.subject_id,
            **self.content,
        )
