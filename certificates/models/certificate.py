from functools import cached_property
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, When
from django.urls import reverse

from budgets.models import Run
from equipment.models import CalibrationRecord
from labcal.models import Audited, Frozen


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in_review", "In review"
    RETURNED = "returned"
    ABANDONED = "abandoned"
    ISSUED = "issued"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"


UNDER_WAY = (Status.DRAFT, Status.IN_REVIEW, Status.RETURNED)
NUMBERED = (Status.ISSUED, Status.SUPERSEDED, Status.WITHDRAWN)

# The bench recalls and cancels runs without knowing of their drafts, so a draft looks to its run.
_IN_REVIEW = Q(status=Status.IN_REVIEW, run__state=Run.State.SUBMITTED, run__result=F("result"))
_BULKY = ("snapshot", "reviewed")
_LIVE_RUN = (Run.State.OPEN, Run.State.SUBMITTED)


class Certificates(models.QuerySet["Certificate"]):
    def listed(self) -> Self:
        """Issued certificates and live drafts, without their bulky snapshots."""
        at_the_bench = Q(status__in=[Status.DRAFT, Status.RETURNED], run__state__in=_LIVE_RUN)
        listed = self.filter(Q(status__in=NUMBERED) | _IN_REVIEW | at_the_bench)
        # Only a draft's snapshot is opened for this. An issued certificate has its record.
        limited = ~Q(limited=[]) | Q(disposition__in=CalibrationRecord.IN_LIMITED_USE)
        is_limited = Case(
            When(record=None, then=Q(snapshot__results__has_key="limited")),
            default=Exists(CalibrationRecord.objects.filter(limited, pk=OuterRef("record"))),
        )
        return listed.defer(*_BULKY).annotate(is_limited=is_limited)

    def awaiting_review(self) -> Self:
        """Drafts that are ready, and those whose preparation is under way or has failed."""
        return self.filter(status__in=UNDER_WAY, run__state=Run.State.SUBMITTED).defer(*_BULKY)


class Certificate(Audited):
    """A run's certificate: a draft until approval numbers it, and frozen from then on."""

    frozen = Frozen(
        once_set="number",
        write_once=("pdf", "dcc", "ended_at", "ended_by", "end_reason"),
        only_from={"status": Status.ISSUED.value},
    )

    run = models.ForeignKey("budgets.Run", models.PROTECT, related_name="certificates")
    equipment = models.ForeignKey(
        "equipment.Equipment", models.PROTECT, related_name="certificates", verbose_name="item"
    )
    customer = models.ForeignKey(
        "equipment.Customer", models.PROTECT, null=True, blank=True, related_name="certificates"
    )
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="amendments"
    )
    amendment_reason = models.TextField(max_length=2000, blank=True)

    result = models.ForeignKey(
        "budgets.Result", models.PROTECT, null=True, blank=True, related_name="certificates"
    )
    # A `certificates.snapshot.model.Snapshot`.
    snapshot = models.JSONField(default=dict, blank=True)
    calibrated_on = models.DateField("calibrated")
    verdict = models.CharField(max_length=20, choices=CalibrationRecord.Verdict, blank=True)
    draft_pdf = models.ForeignKey(
        "labcal.StoredFile", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    number = models.CharField(max_length=100, unique=True, null=True, blank=True)
    series = models.CharField(max_length=120, blank=True)
    sequence = models.PositiveIntegerField(null=True, blank=True)
    approver = models.ForeignKey(
        "labcal.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    # What the approver was shown and signed the hash of: see `certificates.review.reviews`.
    reviewed = models.JSONField(default=dict, blank=True)
    issued_at = models.DateTimeField("issued", null=True, blank=True)
    public_token = models.CharField(max_length=32, unique=True, null=True, blank=True)
    record = models.OneToOneField(
        "equipment.CalibrationRecord",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="certificate",
    )
    pdf = models.ForeignKey(
        "labcal.StoredFile", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    dcc = models.ForeignKey(
        "labcal.StoredFile", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    # When it was superseded or withdrawn.
    ended_at = models.DateTimeField(null=True, blank=True)
    ended_by = models.ForeignKey(
        "labcal.User", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    end_reason = models.TextField(max_length=2000, blank=True)

    objects = Certificates.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["status", "id"]),
            models.Index(fields=["issued_at", "id"]),
            models.Index(fields=["calibrated_on", "id"]),
            models.Index(fields=["verdict", "id"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["series", "sequence"], name="one_place_in_a_series"),
            models.UniqueConstraint(
                fields=["run"], condition=Q(status__in=UNDER_WAY), name="one_draft_for_a_run"
            ),
            models.UniqueConstraint(
                fields=["run"],
                condition=Q(status=Status.ISSUED),
                name="one_valid_certificate_for_a_run",
            ),
            models.CheckConstraint(
                condition=Q(
                    status__in=NUMBERED,
                    number__isnull=False,
                    result__isnull=False,
                    approver__isnull=False,
                    issued_at__isnull=False,
                    record__isnull=False,
                )
                | (~Q(status__in=NUMBERED) & Q(number__isnull=True)),
                name="issued_wholly_or_not_at_all",
            ),
        ]

    def __str__(self) -> str:
        return self.number or f"Draft for run {self.run_id}"

    def get_absolute_url(self) -> str:
        return reverse("certificate-detail" if self.number else "review", args=[self.pk])

    @cached_property
    def is_limited(self) -> bool:
        """Some of the item's ranges failed or were not tested."""
        return bool(self.snapshot.get("results", {}).get("limited"))

    @property
    def state(self) -> Status:
        """The status, allowing for a run that was recalled or ended at the bench."""
        if self.status not in UNDER_WAY:
            return Status(self.status)
        if self.run.state not in _LIVE_RUN:
            return Status.ABANDONED
        submitted = self.run.state == Run.State.SUBMITTED
        if self.status == Status.IN_REVIEW and submitted and self.run.result_id == self.result_id:
            return Status.IN_REVIEW
        returned = self.status == Status.RETURNED and not submitted
        return Status.RETURNED if returned else Status.DRAFT

    @property
    def public_url(self) -> str | None:
        return public_url(self.public_token) if self.public_token else None


def public_url(token: str) -> str:
    return settings.SITE_URL + reverse("public-certificate", args=[token])
