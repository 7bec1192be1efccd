from dataclasses import replace
from typing import Self

from django.db import models
from django.urls import reverse
from pydantic import TypeAdapter

from equipment.analysis.curves import Curve
from equipment.analysis.history import Certificate, Limitation, Point, ResistancePoint
from equipment.analysis.limitations import limitations_worded
from equipment.models.validators import plausible_day
from labcal.models import Audited, Editable

POINTS = TypeAdapter(tuple[Point, ...])
CURVES = TypeAdapter(tuple[Curve, ...])
LIMITATIONS = TypeAdapter(tuple[Limitation, ...])
RESISTANCES = TypeAdapter(tuple[ResistancePoint, ...])


class RecordQuerySet(models.QuerySet["CalibrationRecord"]):
    def calibrations(self) -> Self:
        """Those that count, leaving out mere checks."""
        return self.filter(status="accepted", purpose="calibration")


class CalibrationRecord(Editable):
    """One calibration in an item's history, from an outside lab or from a certificate of ours.

    Only an accepted record counts, and once accepted its content never changes.
    """

    class Origin(models.TextChoices):
        OUTSIDE = "outside", "Outside lab"
        ISSUED_HERE = "issued_here", "Issued here"

    class Status(models.TextChoices):
        PENDING = "pending", "Awaiting acceptance"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        SUPERSEDED = "superseded"
        WITHDRAWN = "withdrawn"

    class Purpose(models.TextChoices):
        CALIBRATION = "calibration"
        CHECK = "check"

    class Verdict(models.TextChoices):
        PASS = "pass"
        CONDITIONAL_PASS = "conditional_pass", "Conditional pass"
        UNDECIDED = "undecided"
        CONDITIONAL_FAIL = "conditional_fail", "Conditional fail"
        FAIL = "fail"

    class Disposition(models.TextChoices):
        """What becomes of an item that is left beyond its tolerance, or limited in its ranges."""

        QUARANTINE = "quarantine", "Quarantine it, and do not renew its due date"
        RENEW = "renew", "Keep it in use, and renew its due date"
        LIMIT = "limit", "Keep it in use outside its limited ranges, and renew its due date"
        SUPPLEMENT = "supplement", "Keep it in use outside any limited ranges, with its due date"

    FAILING = (Verdict.CONDITIONAL_FAIL, Verdict.FAIL)
    IN_LIMITED_USE = (Disposition.LIMIT, Disposition.SUPPLEMENT)
    # `is_unfit`, `failed_as_found` and `has_failed`, for queries.
    UNFIT = models.Q(verdict__in=FAILING) & ~models.Q(disposition__in=IN_LIMITED_USE)
    UNFIT |= models.Q(disposition=Disposition.QUARANTINE)
    FAILED_AS_FOUND = models.Q(as_found_verdict__in=FAILING) | models.Q(found_beyond_tolerance=True)
    FAILED = UNFIT | FAILED_AS_FOUND | models.Q(left_beyond_tolerance=True)
    FAILED |= models.Q(verdict__in=FAILING)

    equipment = models.ForeignKey("equipment.Equipment", models.PROTECT, related_name="records")
    origin = models.CharField(max_length=12, choices=Origin)
    purpose = models.CharField(max_length=12, choices=Purpose, default=Purpose.CALIBRATION)
    status = models.CharField(max_length=12, choices=Status, default=Status.PENDING)
    number = models.CharField("certificate number", max_length=100, db_index=True)
    laboratory = models.CharField(max_length=200)
    accreditation = models.CharField(
        max_length=200, blank=True, help_text="The accreditation body and the lab's number with it."
    )
    is_national_institute = models.BooleanField("national metrology institute", default=False)
    calibrated_on = models.DateField(validators=[plausible_day])
    issued_on = models.DateField(null=True, blank=True, validators=[plausible_day])
    valid_until = models.DateField(
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text="Leave it empty to go by the item's schedule.",
    )
    # The code of the procedure, for a record issued here: schedules count by it.
    procedure_code = models.CharField(max_length=100, blank=True)
    verdict = models.CharField("verdict as left", max_length=20, choices=Verdict, blank=True)
    as_found_verdict = models.CharField(
        "verdict as found", max_length=20, choices=Verdict, blank=True
    )
    # What the figures show against the tolerance that held at acceptance, whatever was typed.
    found_beyond_tolerance = models.BooleanField(default=False, db_default=False)
    left_beyond_tolerance = models.BooleanField(default=False, db_default=False)
    disposition = models.CharField(
        max_length=12, choices=Disposition, blank=True, default="", db_default=""
    )
    unit = models.CharField(max_length=60, blank=True)
    points = models.JSONField(default=list, blank=True)
    resistances = models.JSONField(default=list, blank=True)
    curves = models.JSONField(default=list, blank=True, db_default=[])
    # The ranges that failed or were not tested.
    limited = models.JSONField(default=list, blank=True, db_default=[])
    # The verdict of the other ranges. Theirs may be undecided, and so no proof of conformity.
    verdict_in_use = models.CharField(
        max_length=20, choices=Verdict, blank=True, default="", db_default=""
    )
    # The test of each point, for the records of release 1, whose points do not name it.
    point_tests = models.JSONField(default=list, blank=True, db_default=[])
    # By the name of a test whose points state no function: the one that a manager says it measured.
    test_functions = models.JSONField(default=dict, blank=True, db_default={})
    # What the method realised without a standard, such as the ice point. A chain may end there.
    intrinsic_reference = models.TextField(blank=True, default="", db_default="")
    # Named figures that the next run of the item can draw on.
    figures = models.JSONField(default=dict, blank=True)
    notes = models.TextField(blank=True)
    file = models.ForeignKey(
        "labcal.StoredFile", models.PROTECT, null=True, blank=True, related_name="+"
    )
    dcc = models.ForeignKey(
        "labcal.StoredFile", models.PROTECT, null=True, blank=True, related_name="+"
    )
    # Whom the certificate went to. The item may change hands later.
    customer = models.ForeignKey(
        "equipment.Customer", models.PROTECT, null=True, blank=True, related_name="records"
    )
    # A plain number, since this app knows nothing of the one that issues certificates.
    certificate_pk = models.PositiveBigIntegerField("certificate ID", null=True, blank=True)
    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="replacements"
    )
    decided_by = models.ForeignKey(
        "labcal.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True, blank=True)
    reason = models.TextField(max_length=2000, blank=True)

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["-calibrated_on", "-id"]
        indexes = [
            models.Index(fields=["equipment", "calibrated_on"]),
            models.Index(fields=["calibrated_on", "id"]),
            models.Index(fields=["status", "calibrated_on"]),
            *(models.Index(fields=[name, "id"]) for name in ("laboratory", "verdict", "status")),
            models.Index(fields=["as_found_verdict", "equipment"]),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("record-detail", args=[self.pk])

    @property
    def calibration_points(self) -> tuple[Point, ...]:
        """With the functions that a manager has named since."""
        named = self.test_functions
        return tuple(
            replace(p, function=named[p.test]) if p.test in named and not p.function else p
            for p in self._points_as_certified
        )

    @property
    def _points_as_certified(self) -> tuple[Point, ...]:
        points = POINTS.validate_python(self.points)
        if not self.point_tests:
            return points
        return tuple(replace(p, test=t) for p, t in zip(points, self.point_tests, strict=True))

    @property
    def tests_without_function(self) -> list[str]:
        return list(dict.fromkeys(p.test for p in self._points_as_certified if not p.function))

    @property
    def conforms(self) -> bool:
        """As left, outside its limited ranges."""
        verdict = self.verdict_in_use if self.is_in_limited_use else self.verdict
        beyond = self.left_beyond_tolerance and self.verdict not in self.FAILING
        return verdict == self.Verdict.PASS and not self.is_unfit and not beyond

    @property
    def certified_curves(self) -> tuple[Curve, ...]:
        return CURVES.validate_python(self.curves)

    @property
    def limitations(self) -> tuple[Limitation, ...]:
        return LIMITATIONS.validate_python(self.limited)

    @property
    def resistance_points(self) -> tuple[ResistancePoint, ...]:
        return RESISTANCES.validate_python(self.resistances)

    @property
    def was_adjusted(self) -> bool:
        moved = any(p.as_found not in (None, p.correction) for p in self.calibration_points)
        return moved or any(curve.as_found for curve in self.certified_curves)

    @property
    def is_unfit(self) -> bool:
        """It takes the item out of use, and renews no due date."""
        failed = self.verdict in self.FAILING and not self.is_in_limited_use
        return failed or self.disposition == self.Disposition.QUARANTINE

    @property
    def is_limited(self) -> bool:
        """Its verdict is not that of all the item's ranges."""
        return bool(self.limited) or self.is_in_limited_use

    @property
    def is_in_limited_use(self) -> bool:
        return self.disposition in self.IN_LIMITED_USE

    @property
    def limitations_worded(self) -> list[str]:
        return limitations_worded(self.limitations)

    @property
    def failed_as_found(self) -> bool:
        return self.as_found_verdict in self.FAILING or self.found_beyond_tolerance

    @property
    def failed_as_left(self) -> bool:
        return self.is_unfit or self.verdict in self.FAILING or self.left_beyond_tolerance

    @property
    def has_failed(self) -> bool:
        """As found or as left, by its verdicts or by its figures."""
        return self.failed_as_found or self.failed_as_left

    def versions(self) -> list["CalibrationRecord"]:
        """This record and those that it replaces, newest first."""
        versions = [self]
        while earlier := versions[-1].replaces:
            versions.append(earlier)
        return versions

    def current_version(self) -> "CalibrationRecord | None":
        """The accepted record of the same calibration; None if that was withdrawn for good."""
        if self.status == self.Status.ACCEPTED:
            return self
        undecided = (self.Status.PENDING, self.Status.REJECTED)
        later = self.replacements.exclude(status__in=undecided).first()
        return later.current_version() if later else None

    def as_certificate(self) -> Certificate:
        return Certificate(
            id=self.pk,
            number=self.number,
            date=self.calibrated_on,
            unit=self.unit,
            points=self.calibration_points,
            curves=self.certified_curves,
            limited=self.limitations,
        )


class TraceLink(Audited):
    """An edge of the trace graph: a calibration rested on this record of a standard."""

    record = models.ForeignKey(CalibrationRecord, models.PROTECT, related_name="links_up")
    standard_record = models.ForeignKey(
        CalibrationRecord, models.PROTECT, related_name="links_down"
    )
    role = models.CharField(max_length=200)
    # The standard's record is the later one that showed its error, and corrected this amendment.
    is_evidence = models.BooleanField(default=False, db_default=False)

    def __str__(self) -> str:
        return f"{self.record} rests on {self.standard_record}"

    @property
    def role_label(self) -> str:
        return self.role.replace("_", " ")
