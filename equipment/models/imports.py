from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.models import Editable


class Import(Editable):
    """A spreadsheet on its way into the register, with how it is to be read."""

    class Kind(models.TextChoices):
        REGISTER = "register", "Equipment register"
        HISTORY = "history", "Certificate history"

    class State(models.TextChoices):
        DRAFT = "draft", "Not imported"
        CONFIRMED = "confirmed"
        DONE = "done", "Imported"

    kind = models.CharField(max_length=10, choices=Kind)
    file = models.ForeignKey("labcal.StoredFile", models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    # Values by the options of `equipment.imports.answers`, and targets by heading.
    answers = models.JSONField(default=dict, blank=True)
    mapping = models.JSONField(default=dict, blank=True)
    started_by = models.ForeignKey("labcal.User", models.PROTECT, related_name="+")
    started_at = models.DateTimeField("started", default=timezone.now)
    outcome = models.CharField(max_length=300, blank=True)
    # `equipment.imports.preview.ImportPreview`, as of the last check.
    preview = models.JSONField(default=dict, blank=True)

    unaudited_fields = ("preview",)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Import of {self.file.name}"

    def get_absolute_url(self) -> str:
        return reverse("import-detail", args=[self.pk])
