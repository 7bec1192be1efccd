from django.db import models
from django.utils import timezone

from labcal.models import Audited, Frozen


class UpgradeCheck(Audited):
    """One search through the valid certificates of release 1, for the faults that it had."""

    requested_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    requested_at = models.DateTimeField("requested", default=timezone.now)
    finished_at = models.DateTimeField("finished", null=True, blank=True)
    examined = models.PositiveIntegerField("certificates examined", default=0)
    suspect_count = models.PositiveIntegerField("certificates listed", default=0)

    frozen = Frozen(once_set="finished_at")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Upgrade check {self.pk}"


class Suspect(models.Model):
    """One reason to doubt a certificate. It can be derived again, so it is not audited."""

    class Kind(models.TextChoices):
        MIXED_UNITS = "mixed_units", "Mixed units"
        TEMPLATE_FAULT = "template_fault", "Known fault of the procedure"
        UNJUDGED_PASS = "unjudged_pass", "Pass with a result not judged"
        CHANGED_THAT_DAY = "changed_that_day", "Standard changed on the day of use"
        NOT_VALID = "not_valid", "Standard not valid at the time"
        NO_INTERVAL = "no_interval", "Standard without an interval"
        DRIFT = "drift", "Drift understated"
        UNASSESSED = "unassessed", "Standard out of tolerance, not assessed"
        FINDING_LEFT_OUT = "finding_left_out", "Amendment without its finding"
        TRACEABILITY = "traceability", "Traceability not established"
        BEYOND_TOLERANCE = "beyond_tolerance", "Left beyond its tolerance"
        MIXED_FUNCTIONS = "mixed_functions", "Standard with mixed functions"
        PASTED_TABLE = "pasted_table", "Table to compare by hand"
        NOT_EXAMINED = "not_examined", "Not fully examined"

    upgrade_check = models.ForeignKey(UpgradeCheck, models.PROTECT, related_name="suspects")
    # That of a certificate issued here or, for a pasted table, of an outside one.
    record = models.ForeignKey("equipment.CalibrationRecord", models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    reason = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.record}: {self.get_kind_display()}"
