from dataclasses import replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from equipment.analysis.first_range import RANGE_FIELDS, first_range, range_fields
from equipment.analysis.ranges import Range
from equipment.analysis.specification import Tolerance
from equipment.models import validators
from labcal.models import DecimalTextField, Editable
from labcal.units import unit_symbol

SEARCHED = ("asset_tag", "name", "kind", "maker", "model", "serial", "location", "custodian")
SIZE = [validators.not_negative]


class Equipment(Editable):
    """An item to be calibrated, a reference standard, or auxiliary gear such as a bath."""

    class Use(models.TextChoices):
        ITEM = "item", "Item"
        STANDARD = "standard", "Reference standard"
        AUXILIARY = "auxiliary", "Auxiliary gear"

    class Status(models.TextChoices):
        IN_SERVICE = "in_service", "In service"
        OUT_FOR_CALIBRATION = "out_for_calibration", "Out for calibration"
        QUARANTINED = "quarantined", "Quarantined"
        LOST = "lost", "Lost"
        RETIRED = "retired", "Retired"

    class UsedBy(models.TextChoices):
        CERTIFICATE = "certificate", "Its certificate's corrections"
        SPECIFICATION = "specification", "Its specification"

    class DriftMethod(models.TextChoices):
        LARGEST_CHANGE = "largest_change", "Largest change between certificates"
        LINE = "line", "Weighted straight line"
        DECLARED = "declared", "As declared"

    class DriftScale(models.TextChoices):
        UNIT = "unit", "The standard's unit"
        PERCENT = "percent", "% of the value"
        PPM = "ppm", "ppm of the value"
        CERTIFICATE = "certificate", "Multiples of the certificate's U"

    asset_tag = models.CharField(
        max_length=64,
        unique=True,
        validators=[validators.one_line],
        error_messages={"unique": "Another item has this asset tag."},
    )
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=100, blank=True, help_text="Such as “digital thermometer”.")
    use = models.CharField(max_length=10, choices=Use, default=Use.ITEM)
    maker = models.CharField(max_length=200, blank=True)
    model = models.CharField(max_length=200, blank=True)
    instrument_model = models.ForeignKey(
        "equipment.InstrumentModel",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="equipment",
        help_text="It gives the name, maker, ranges and interval that are left empty.",
    )
    serial = models.CharField("serial number", max_length=100, blank=True)
    firmware = models.CharField(max_length=100, blank=True)
    owner = models.ForeignKey(
        "equipment.Customer",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="equipment",
        help_text="Leave it empty for the lab's own equipment.",
    )
    location = models.CharField(max_length=200, blank=True)
    custodian = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.IN_SERVICE)
    acquired_on = models.DateField(null=True, blank=True, validators=[validators.plausible_day])
    part_of = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="members", verbose_name="set"
    )

    unit = models.CharField(
        max_length=30, blank=True, help_text="Of the range, the resolution and the tolerance."
    )
    range_min = DecimalTextField("range from", blank=True)
    range_max = DecimalTextField("range to", blank=True)
    other_ranges = models.CharField(
        max_length=500, blank=True, help_text="In words. Procedures use the main range."
    )
    resolution = DecimalTextField(blank=True, validators=[validators.above_zero])
    # The tolerance is the sum of these four terms.
    tolerance = DecimalTextField("tolerance, absolute", blank=True, validators=SIZE)
    tolerance_of_reading = DecimalTextField("tolerance, % of reading", blank=True, validators=SIZE)
    tolerance_of_range = DecimalTextField("tolerance, % of range", blank=True, validators=SIZE)
    tolerance_digits = DecimalTextField("tolerance, digits", blank=True, validators=SIZE)
    # Rows of `Range`, without their empty fields. They follow the first range, above.
    ranges = models.JSONField(default=list, blank=True, validators=[validators.range_rows])
    # Names of the channels or probes, in order.
    channels = models.JSONField(default=list, blank=True, validators=[validators.channel_names])
    # Further figures that procedures draw on, by name: decimal text and perhaps a unit, "250 l".
    properties = models.JSONField(default=dict, blank=True, validators=[validators.named_figures])
    # Text by name, for what the lab records and LabCal has no field for.
    own_fields = models.JSONField(
        default=dict, db_default={}, blank=True, validators=[validators.named_texts]
    )

    discrete = models.BooleanField(
        "separate pieces",
        default=False,
        help_text="Each point of its certificate is one piece, as in a set of weights.",
    )
    used_by = models.CharField(max_length=15, choices=UsedBy, default=UsedBy.CERTIFICATE)
    drift_method = models.CharField(
        max_length=20, choices=DriftMethod, default=DriftMethod.LARGEST_CHANGE
    )
    declared_drift = DecimalTextField(
        blank=True,
        validators=SIZE,
        help_text="A half-width, needed while the standard has only one certificate.",
    )
    drift_scale = models.CharField(
        "declared drift in", max_length=12, choices=DriftScale, default=DriftScale.UNIT
    )
    drift_basis = models.CharField(
        max_length=300, blank=True, help_text="What the declared drift rests on."
    )
    margin = DecimalTextField(
        blank=True,
        validators=SIZE,
        help_text="How far beyond its certificate's end points it may be used.",
    )
    notes = models.TextField(max_length=4000, blank=True)

    # Kept by `equipment.history.due`: the earliest of its schedules' due dates, and the last
    # day of its calibration, by schedule or by certificate.
    due_on = models.DateField("next due", null=True, blank=True, editable=False)
    expires_on = models.DateField("calibrated until", null=True, blank=True, editable=False)
    # One column to scan instead of eight, and SQLite cannot fold the case of Ü by itself.
    search_text = models.TextField(blank=True, editable=False)

    unaudited_fields = ("due_on", "expires_on", "search_text")

    class Meta:
        ordering = ["asset_tag"]
        verbose_name_plural = "equipment"
        indexes = [
            models.Index(fields=["use", "expires_on"]),
            models.Index(fields=["custodian", "id"]),
            *(models.Index(fields=[name, "asset_tag"]) for name in ("status", "use", "owner")),
            *(
                models.Index(fields=[name, "id"])
                for name in (
                    "name",
                    "kind",
                    "maker",
                    "model",
                    "serial",
                    "location",
                    "due_on",
                    "status",
                )
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                Lower("asset_tag"),
                name="asset_tag_unique_in_any_case",
                violation_error_message="Another item has this asset tag, in other letter case.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset_tag} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("equipment-detail", args=[self.pk])

    def clean(self) -> None:
        own = self.own_fields.values() if isinstance(self.own_fields, dict) else ()
        texts = (*(getattr(self, name) for name in SEARCHED), *own)
        self.search_text = " ".join(map(str, texts)).casefold()
        try:
            reversed_range = Decimal(self.range_min) > Decimal(self.range_max)
        except (ArithmeticError, TypeError):  # An end is empty, or has its own complaint.
            reversed_range = False
        if reversed_range:
            raise ValidationError({"range_max": "The range ends below its start."})

    @property
    def is_tracked(self) -> bool:
        """Lost and retired items fall due no more."""
        return self.status not in (self.Status.LOST, self.Status.RETIRED)

    @property
    def figures(self) -> list[tuple[str, str, str]]:
        """The properties as name, decimal text and unit."""
        return [
            (name, *validators.split_figure(text)) for name, text in sorted(self.properties.items())
        ]

    @property
    def listed_own_fields(self) -> list[tuple[str, str]]:
        return sorted(self.own_fields.items())

    @property
    def drift_unit(self) -> str:
        relative = {"percent": "%", "ppm": "ppm", "certificate": "U"}
        return relative.get(self.drift_scale) or unit_symbol(self.unit)

    @property
    def range_fields(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in RANGE_FIELDS}

    @property
    def model_ranges(self) -> tuple[Range, ...]:
        return self.instrument_model.all_ranges if self.instrument_model else ()

    @property
    def listed_ranges(self) -> tuple[Range, ...]:
        return tuple(Range(**row) for row in self.ranges)

    @property
    def has_own_first_range(self) -> bool:
        """Not if the fields only repeat the one range that the item or its model lists."""
        fields, listed = self.range_fields, self.listed_ranges or self.model_ranges
        return bool(first_range(fields)) and fields != range_fields(listed)

    @property
    def all_ranges(self) -> tuple[Range, ...]:
        """The item's own ranges, or else its model's."""
        first = first_range(self.range_fields) if self.has_own_first_range else None
        rest, of_model = self.listed_ranges, self.model_ranges
        if first and not rest and len(of_model) == 1 and first.unit == of_model[0].unit:
            return (replace(of_model[0], **{n: text for n, text in vars(first).items() if text}),)
        return (first, *rest) if first else rest or of_model

    @property
    def range_text(self) -> str:
        return Range(unit=self.unit, minimum=self.range_min, maximum=self.range_max).extent

    @property
    def tolerance_text(self) -> str:
        return Tolerance.of(self).text(self.unit)
