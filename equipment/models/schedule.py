from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from equipment.analysis import periods
from equipment.models.validators import plausible_day
from labcal.models import Audited, Editable, User
from labcal.roles import Permission

DUE_SOON = timedelta(days=30)


def due_state(due_on: date | None, today: date) -> str:
    """An item may still be used on its due date, and is overdue from the next day."""
    if due_on is None:
        return ""
    return "overdue" if due_on < today else "due_soon" if due_on <= today + DUE_SOON else "in_date"


class Schedule(Editable):
    """Work that an item needs at intervals. `equipment.history.due` derives when it is due."""

    class Kind(models.TextChoices):
        CALIBRATION = "calibration"
        CHECK = "check"
        MAINTENANCE = "maintenance"

    class Period(models.TextChoices):
        DAYS = "days"
        MONTHS = "months"
        YEARS = "years"

    equipment = models.ForeignKey("equipment.Equipment", models.PROTECT, related_name="schedules")
    name = models.CharField(max_length=200, default="Calibration")
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.CALIBRATION)
    every = models.PositiveIntegerField(validators=[MinValueValidator(1)])
    period = models.CharField(max_length=6, choices=Period, default=Period.MONTHS)
    procedure_code = models.CharField(
        max_length=100,
        blank=True,
        help_text="Of the certificates issued here, only those by this procedure count.",
    )
    after_move = models.BooleanField("due at once after a move", default=False)
    after_repair = models.BooleanField("due at once after a repair or adjustment", default=True)
    last_done_on = models.DateField(
        "last done",
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text="If that was before LabCal kept the item's history.",
    )
    first_due_on = models.DateField(
        "first due",
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text="Holds until the work is next recorded. With neither date it is due today.",
    )
    is_active = models.BooleanField("active", default=True)

    counted_from = models.DateField("last done", null=True, blank=True, editable=False)
    # Empty for an inactive schedule, and for a lost or retired item.
    due_on = models.DateField("due", null=True, blank=True, editable=False)
    due_because = models.CharField("basis", max_length=200, blank=True, editable=False)

    unaudited_fields = ("counted_from", "due_on", "due_because")

    class Meta:
        ordering = ["due_on", "id"]
        indexes = [
            *(models.Index(fields=[name, "id"]) for name in ("due_on", "counted_from", "name")),
            models.Index(fields=["kind", "due_on", "id"]),
        ]

    def __str__(self) -> str:
        return f"{self.name} of {self.equipment.asset_tag}"

    def get_absolute_url(self) -> str:
        return self.equipment.get_absolute_url()

    def clean(self) -> None:
        if isinstance(self.every, int) and self.every > periods.LONGEST.get(
            self.period, self.every
        ):
            raise ValidationError({"every": "An interval is at most 100 years."})
        last, first = self.last_done_on, self.first_due_on
        if isinstance(last, date) and isinstance(first, date) and first < last:
            raise ValidationError({"first_due_on": "It cannot be due before it was last done."})

    @property
    def interval(self) -> str:
        return periods.interval_text(self.every, self.period)

    @property
    def state(self) -> str:
        return due_state(self.due_on, timezone.localdate())

    def after(self, day: date) -> date:
        return periods.after(day, self.every, self.period)


class IntervalDecision(Audited):
    """A quality manager's answer to interval advice, with the evidence as it stood then."""

    class Outcome(models.TextChoices):
        ACCEPTED = "accepted"
        DECLINED = "declined"

    schedule = models.ForeignKey("equipment.Schedule", models.PROTECT, related_name="decisions")
    # The newest calibration that the advice knew of.
    record = models.ForeignKey("equipment.CalibrationRecord", models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=10, choices=Outcome)
    interval_before = models.CharField(max_length=30)
    interval_advised = models.CharField(max_length=30)
    # A list of `equipment.intervals.evidence.Opinion`.
    evidence = models.JSONField()
    reason = models.TextField(max_length=2000)
    decided_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Interval advice for {self.schedule}"

    def get_absolute_url(self) -> str:
        return reverse("advice-detail", args=[self.schedule_id])


class Reminders(Audited):
    """How one person is told of due dates."""

    user = models.OneToOneField("labcal.User", models.PROTECT, related_name="+")
    wants_digest = models.BooleanField("daily e-mail")
    # Only the hash of the calendar's secret address is kept.
    feed_sha256 = models.CharField("calendar address", max_length=64, blank=True, db_index=True)

    class Meta:
        verbose_name_plural = "reminders"

    def __str__(self) -> str:
        return f"Reminders of {self.user}"

    @classmethod
    def of(cls, user: User) -> "Reminders":
        """Until they say otherwise, those who keep the register get the e-mail."""
        stored = cls.objects.filter(user=user).first()
        return stored or cls(user=user, wants_digest=user.can(Permission.EDIT_REGISTER))

    @property
    def has_feed(self) -> bool:
        return bool(self.feed_sha256)


class SentDigest(models.Model):
    """That one person's digest of one day has been taken in hand, so that it goes out only once."""

    user = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "user"], name="one_digest_a_day")]

    def __str__(self) -> str:
        return f"Digest of {self.day} for {self.user}"
