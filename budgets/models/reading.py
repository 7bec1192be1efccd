import re
from decimal import Decimal
from typing import cast

from django.db import models
from django.utils import timezone

from budgets.methods.cells import SET_NAMES, Cell
from budgets.methods.outcome import ReadingSet
from labcal.models import Audited, DecimalTextField, Frozen, User
from labcal.numbers import written


class ReadingImport(Audited):
    """An instrument's file, or pasted text, from which readings were taken."""

    sitting = models.ForeignKey("budgets.Sitting", models.PROTECT, related_name="imports")
    file = models.ForeignKey("labcal.StoredFile", models.PROTECT, related_name="+")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        verbose_name = "file of readings"

    def __str__(self) -> str:
        return self.file.name


class Reading(Audited):
    """What was entered in a cell. Rows are only ever added: a cell's newest row stands."""

    sitting = models.ForeignKey(
        "budgets.Sitting", models.PROTECT, related_name="readings", db_index=False
    )
    # None for a reading that all the sitting's runs share.
    run = models.ForeignKey(
        "budgets.Run", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    set = models.CharField(max_length=8, choices=list(SET_NAMES.items()), default="as_found")
    test = models.CharField(max_length=40)
    point = models.CharField(max_length=300)
    channel = models.CharField(max_length=200, blank=True)
    series = models.CharField(max_length=40)
    # None for a whole series given as its mean (in `value`), s and n.
    index = models.PositiveSmallIntegerField(null=True, blank=True)

    # Decimal text, or one of the series' choices.
    value = models.CharField(max_length=60)
    s = DecimalTextField("standard deviation", blank=True)
    n = models.PositiveIntegerField("count", null=True, blank=True)
    excluded = models.BooleanField(default=False)

    replaces = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="replaced_by"
    )
    reason = models.CharField(max_length=500, blank=True)
    source = models.ForeignKey(
        ReadingImport, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    origin = models.CharField(
        max_length=300, blank=True, help_text="Where in the file it stands, and as what."
    )
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entered_at = models.DateTimeField("entered", default=timezone.now)

    frozen = Frozen()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["sitting", "test", "point"])]

    def __str__(self) -> str:
        owner = f"run {self.run_id}" if self.run_id else f"sitting {self.sitting_id}"
        return f"Reading {self.value} in {owner}"

    @property
    def number(self) -> Decimal | None:
        """None for a choice in words."""
        return Decimal(self.value) if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", self.value) else None

    @property
    def text(self) -> str:
        value = self.value if self.number is None else written(self.value)
        return f"mean {value}, s {written(self.s)}, n {self.n}" if self.n else value

    @property
    def cell(self) -> Cell:
        reading_set = cast(ReadingSet, self.set)
        return Cell(self.test, self.point, self.series, self.index, self.channel, reading_set)
