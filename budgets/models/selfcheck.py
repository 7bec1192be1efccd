from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.examples.report import REPORT, Report
from labcal.models import Audited, User


class SelfCheck(Audited):
    """One validation of the calculations, kept as it came out."""

    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(db_index=True)
    version = models.CharField(max_length=50)
    passed = models.BooleanField()
    report_json = models.TextField()

    class Meta:
        ordering = ["-made_at", "-id"]
        verbose_name = "validation report"

    def __str__(self) -> str:
        return f"Validation of LabCal {self.version} on {timezone.localdate(self.made_at)}"

    def get_absolute_url(self) -> str:
        return reverse("selfcheck-detail", args=[self.pk])

    @cached_property
    def report(self) -> Report:
        return REPORT.validate_json(self.report_json)
