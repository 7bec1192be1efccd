from django.db import models
from django.urls import reverse
from django.utils import timezone

from equipment.models import CalibrationRecord
from labcal.models import Audited, DecimalTextField, Editable, Frozen


class Nonconformity(Editable):
    """A finding about a standard, and what the lab did about the work that depended on it."""

    class Status(models.TextChoices):
        OPEN = "open"
        CLOSED = "closed"

    standard = models.ForeignKey(
        "equipment.Equipment", models.PROTECT, related_name="nonconformities"
    )
    description = models.TextField("what was found", max_length=4000)
    found_on = models.DateField()
    void_record = models.ForeignKey(
        "equipment.CalibrationRecord",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="withdrawn or replaced certificate",
        help_text="Leave it empty if the standard itself was found out of tolerance.",
    )
    since = models.DateField(
        "known good until",
        null=True,
        blank=True,
        help_text="Leave it empty to go back to the last good calibration. "
        "Give a later day only on evidence, such as a passed check.",
    )
    evidence = models.ForeignKey(
        "equipment.CalibrationRecord",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="certificate that shows the error",
        help_text="A later one, with its corrections as found; or a corrected version.",
    )
    error = DecimalTextField(
        "error found",
        blank=True,
        help_text="By how much the standard's corrected value was too high, in its own unit.",
    )
    error_U = DecimalTextField(
        "uncertainty of the error",
        blank=True,
        default="",
        help_text="Expanded, with k = 2. Leave out the U of the standard's certificate, "
        "which the budgets hold already.",
    )
    channel = models.CharField(
        max_length=200, blank=True, help_text="If the error is that of one probe or one weight."
    )

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    is_automatic = models.BooleanField("opened by LabCal", default=False)
    opened_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    opened_at = models.DateTimeField("opened", default=timezone.now)
    closed_by = models.ForeignKey(
        "labcal.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    closed_at = models.DateTimeField("closed", null=True, blank=True)
    conclusion = models.TextField(max_length=4000, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "nonconformities"

    def __str__(self) -> str:
        return f"NC-{self.pk} ({self.standard.asset_tag})"

    def get_absolute_url(self) -> str:
        return reverse("nonconformity-detail", args=[self.pk])

    @property
    def cause(self) -> str:
        if void := self.void_record:
            return f"Certificate {void} was {void.status}"
        return "Found out of tolerance"

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def has_figures(self) -> bool:
        """Whether the size of the error is known, so that results can be recomputed."""
        return bool(self.error or self.evidence_id)


class CarriedFinding(Audited):
    """The figures of an amendment allow for this finding, so it is not affected any more."""

    frozen = Frozen()

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="carried")
    record = models.ForeignKey("equipment.CalibrationRecord", models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.record} carries NC-{self.nonconformity_id}"


class Effect(models.TextChoices):
    """What the finding means for one certificate, the gravest first."""

    VERDICT_CHANGES = "verdict_changes", "Verdict would change"
    BEYOND_U = "beyond_u", "Moves by more than U"
    NOT_RECOMPUTED = "not_recomputed", "Not recomputed"
    PENDING = "pending", "Being recomputed"
    INDIRECT = "indirect", "Depends indirectly"
    WITHIN_U = "within_u", "Moves within U"
    UNMOVED = "unmoved", "No result moves"

    @property
    def rank(self) -> int:
        return list(Effect).index(self)

    @property
    def tone(self) -> str:
        tones = {
            "verdict_changes": "bad",
            "beyond_u": "warn",
            "pending": "busy",
            "within_u": "good",
        }
        return tones.get(self.value, "plain")


class ImpactDecision(Audited):
    """The manager's decision on one certificate. A change of mind adds another."""

    frozen = Frozen()

    class Action(models.TextChoices):
        NONE = "none", "No action needed"
        INFORM = "inform", "Inform the customer"
        RECALIBRATE = "recalibrate", "Recall and recalibrate"
        AMEND = "amend", "Amend the certificate"
        WITHDRAW = "withdraw", "Withdraw the certificate"

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="decisions")
    record = models.ForeignKey(
        "equipment.CalibrationRecord", models.PROTECT, related_name="impact_decisions"
    )
    effect = models.CharField(max_length=20, choices=Effect, help_text="As it then stood.")
    action = models.CharField(max_length=12, choices=Action)
    reason = models.TextField(max_length=2000)
    decided_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["nonconformity", "record", "id"])]

    def __str__(self) -> str:
        return f"NC-{self.nonconformity_id}: decision on {self.record}"


class AffectedRecord(models.Model):
    """A calibration that depended on the standard. Derived from the finding, so not audited."""

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="affected")
    record = models.ForeignKey(
        "equipment.CalibrationRecord", models.PROTECT, related_name="affected_by"
    )
    level = models.PositiveSmallIntegerField(help_text="1 if it used the standard itself.")
    effect = models.CharField(max_length=20, choices=Effect)
    # The effect's rank, to sort by.
    rank = models.PositiveSmallIntegerField()
    new_verdict = models.CharField(
        "recomputed verdict", max_length=20, choices=CalibrationRecord.Verdict, blank=True
    )
    # A list of `certificates.impact.shifts.Shift`.
    shifts = models.JSONField(default=list)
    remark = models.TextField(blank=True)
    decision = models.OneToOneField(ImpactDecision, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["rank", "id"]
        indexes = [models.Index(fields=["nonconformity", "rank", "id"])]
        constraints = [
            models.UniqueConstraint(fields=["nonconformity", "record"], name="affected_once")
        ]

    def __str__(self) -> str:
        return str(self.record)

    def get_absolute_url(self) -> str:
        return reverse("affected-detail", args=[self.pk])

    @property
    def tone(self) -> str:
        return Effect(self.effect).tone
