from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.methods.outcome import AccreditedLine
from labcal.models import Audited, Frozen, User


class AccreditedScope(Audited):
    """An edition of the lab's scope of accreditation. A later one takes its place."""

    holds_from = models.DateField(help_text="It applies to measurements from this day on.")
    reference = models.CharField(
        max_length=200, help_text="The accreditation body's document and its issue."
    )
    stored_lines = models.JSONField("lines", default=list, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField("recorded", default=timezone.now)

    frozen = Frozen()

    class Meta:
        ordering = ["-holds_from", "-id"]
        verbose_name = "scope of accreditation"
        verbose_name_plural = "scopes of accreditation"

    def __str__(self) -> str:
        return f"Scope of accreditation from {self.holds_from}"

    def get_absolute_url(self) -> str:
        return reverse("accredited-scope-detail", args=[self.pk])

    @cached_property
    def lines(self) -> tuple[AccreditedLine, ...]:
        return tuple(AccreditedLine(**line) for line in self.stored_lines)
