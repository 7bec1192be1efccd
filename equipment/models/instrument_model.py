from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from equipment.analysis import periods
from equipment.analysis.range_tables import datasheet_from_json
from equipment.analysis.ranges import DatasheetRow, Range
from equipment.models import validators
from equipment.models.schedule import Schedule
from labcal.models import Audited, Editable, Frozen, User

MODEL_FIELDS = (
    *("maker", "model", "kind", "procedure_code", "every", "period"),
    *("ranges", "datasheet"),
)


def model_key(maker: str, model: str) -> str:
    """Equal for names that differ only in case and spacing."""
    return "\n".join("".join(name.casefold().split()) for name in (maker, model))


class ModelContent(models.Model):
    """What is known of every item of one make and model."""

    maker = models.CharField(max_length=200, validators=[validators.one_line])
    model = models.CharField(max_length=200, validators=[validators.one_line])
    kind = models.CharField(max_length=100, blank=True, help_text="Such as “multimeter”.")
    procedure_code = models.CharField(
        "default procedure", max_length=100, blank=True, help_text="The procedure's code."
    )
    every = models.PositiveIntegerField(
        "calibrate every", null=True, blank=True, validators=[MinValueValidator(1)]
    )
    period = models.CharField(max_length=6, choices=Schedule.Period, default=Schedule.Period.MONTHS)
    # Rows of `Range` and `DatasheetRow`, without their empty fields.
    ranges = models.JSONField(default=list, blank=True, validators=[validators.range_rows])
    datasheet = models.JSONField(default=list, blank=True)

    class Meta:
        abstract = True

    @property
    def all_ranges(self) -> tuple[Range, ...]:
        return tuple(Range(**row) for row in self.ranges)

    @property
    def datasheet_rows(self) -> tuple[DatasheetRow, ...]:
        return tuple(DatasheetRow(**row) for row in self.datasheet)

    @property
    def interval(self) -> str:
        return periods.interval_text(self.every, self.period) if self.every else ""

    @property
    def content(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in MODEL_FIELDS}


class InstrumentModel(ModelContent, Editable):
    """A make and model, entered once for all of its items. This row is its newest revision."""

    key = models.TextField(unique=True, editable=False, blank=True)

    unaudited_fields = ("key",)

    class Meta:
        ordering = ["maker", "model"]

    def __str__(self) -> str:
        return f"{self.maker} {self.model}"

    def get_absolute_url(self) -> str:
        return reverse("instrument-model-detail", args=[self.pk])

    def clean(self) -> None:
        self.key = model_key(self.maker, self.model)
        if InstrumentModel.objects.filter(key=self.key).exclude(pk=self.pk).exists():
            raise ValidationError({"model": "This maker and model are entered already."})
        if self.every and self.every > periods.LONGEST.get(self.period, self.every):
            raise ValidationError({"every": "An interval is at most 100 years."})
        with validators.as_invalid("datasheet"):
            datasheet_from_json(self.datasheet)


class ModelRevision(ModelContent, Audited):
    """An instrument model as one revision left it."""

    instrument_model = models.ForeignKey(InstrumentModel, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    reason = models.TextField(max_length=2000, blank=True)
    revised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    revised_at = models.DateTimeField(default=timezone.now)

    frozen = Frozen()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument_model", "number"], name="one_model_revision_of_a_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.maker} {self.model}, revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("instrument-model-revision", args=[self.pk])
