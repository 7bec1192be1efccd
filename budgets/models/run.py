from datetime import date
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.methods.facts import ChosenPoint
from equipment.models.validators import plausible_day
from labcal.models import Audited, Editable, User

if TYPE_CHECKING:
    from budgets.models.procedure import Procedure


class Sitting(Editable):
    """What the runs of items measured together share. A run on its own has a sitting of one."""

    procedure = models.ForeignKey("budgets.Procedure", models.PROTECT, related_name="sittings")
    day = models.DateField("day of measurement", db_index=True, validators=[plausible_day])
    place = models.CharField(
        "place of work", max_length=300, blank=True, help_text="Leave it empty for work at the lab."
    )
    # Kept because a procedure may work in the item's own unit, which the register can change.
    unit = models.CharField(max_length=30, blank=True)
    # Decimal text by name, in the procedure's units.
    conditions = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return f"Sitting {self.pk}"

    def get_absolute_url(self) -> str:
        return f"{reverse('run-list')}?sitting={self.pk}"


class StandardUse(Audited):
    """A standard or a piece of auxiliary gear, or one of its channels, in a procedure's role."""

    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="uses")
    role = models.CharField(max_length=40)
    equipment = models.ForeignKey("equipment.Equipment", models.PROTECT, related_name="uses")
    channel = models.CharField(max_length=200, blank=True)
    # The standard's own, for a procedure that names none.
    function = models.CharField(max_length=300, blank=True, default="", db_default="")
    conditions = models.CharField(max_length=300, blank=True, default="", db_default="")

    class Meta:
        ordering = ["id"]
        verbose_name = "use of a standard"

    def __str__(self) -> str:
        return f"{self.equipment.asset_tag} {self.channel}".strip() + f" in {self.sitting}"


class Contributor(Audited):
    """Someone who worked in a sitting, and so cannot be the second person to its results."""

    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="contributors")
    user = models.ForeignKey(User, models.PROTECT, related_name="contributions")

    class Meta:
        constraints = [models.UniqueConstraint("sitting", "user", name="contributor_named_once")]

    def __str__(self) -> str:
        return f"{self.user} in {self.sitting}"


class Run(Editable):
    """The measurement of one item by one version of a procedure."""

    class State(models.TextChoices):
        OPEN = "open"
        SUBMITTED = "submitted"
        ISSUED = "issued"
        ABORTED = "aborted", "Failed inspection"
        CANCELLED = "cancelled"

    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="runs")
    equipment = models.ForeignKey(
        "equipment.Equipment", models.PROTECT, related_name="runs", verbose_name="item"
    )
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    comment = models.TextField(
        max_length=4000, blank=True, help_text="Why it was returned, reopened or ended."
    )

    received_on = models.DateField(
        "date of receipt", null=True, blank=True, validators=[plausible_day]
    )
    order = models.CharField(
        "order reference", max_length=100, blank=True, help_text="The customer's or the lab's."
    )
    item_condition = models.CharField(
        "condition of the item", max_length=500, blank=True, help_text="As it was received."
    )
    supplied = models.TextField(
        "data supplied by others",
        max_length=2000,
        blank=True,
        help_text="One statement a line. The certificate marks them as supplied.",
    )
    remarks = models.TextField(
        max_length=2000, blank=True, help_text="They are printed on the certificate."
    )
    adjustment = models.CharField(
        max_length=500, blank=True, help_text="What was adjusted between as found and as left."
    )
    # Whether each line of the procedure's checklist was satisfied, by name.
    inspection = models.JSONField(default=dict, blank=True)
    # Decimal text by name, in the procedure's units.
    parameters = models.JSONField(default=dict, blank=True)
    # The fields of each `ChosenPoint`, in the order of measurement.
    points = models.JSONField(default=list, blank=True)
    # By a standard's key: whether it was used "before" or "after" what befell it on that day.
    order_of_use = models.JSONField(default=dict, blank=True)
    takes_corrected_entries = models.BooleanField(
        "take the corrected entries",
        default=False,
        help_text="Use the standards' entries and the customer's agreement as they are now, "
        "because those of the time were wrong.",
    )

    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField("started", default=timezone.now)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_at = models.DateTimeField("submitted", null=True, blank=True)

    result = models.ForeignKey(
        "budgets.Result", models.PROTECT, null=True, blank=True, related_name="+"
    )
    # These two stay while an amendment is being prepared: its original is still in force.
    issued_result = models.ForeignKey(
        "budgets.Result", models.PROTECT, null=True, blank=True, related_name="+"
    )
    record = models.ForeignKey(
        "equipment.CalibrationRecord", models.PROTECT, null=True, blank=True, related_name="+"
    )

    _measured: tuple[object, set[tuple[str, str]]] | None = None

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state", "id"])]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run-detail", args=[self.pk])

    @property
    def procedure(self) -> "Procedure":
        return self.sitting.procedure

    @property
    def day(self) -> date:
        return self.sitting.day

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def is_inspected(self) -> bool:
        return all(self.inspection.get(line.name) for line in self.procedure.method.inspection)

    @property
    def has_ended(self) -> bool:
        """Whether it came to an end without results."""
        return self.state in (self.State.ABORTED, self.State.CANCELLED)

    @property
    def chosen_points(self) -> tuple[ChosenPoint, ...]:
        return tuple(ChosenPoint(**p | {"standards": tuple(p["standards"])}) for p in self.points)

    def measures(self, test: str, point: str) -> bool:
        # Asked once for each reading. A change of the points always replaces their list.
        if self._measured is None or self._measured[0] is not self.points:
            self._measured = self.points, {(p["test"], p["key"]) for p in self.points}
        return (test, point) in self._measured[1]

    def workers(self) -> models.QuerySet[User]:
        return User.objects.filter(contributions__sitting=self.sitting_id)


class Deviation(Audited):
    """Work done otherwise than the procedure says. The reviewer and the certificate show it."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="deviations")
    # As it was worded then, which is how it is printed. Its key and values say what is covered:
    # a deviation for a room of 26 °C does not cover 35 °C.
    breach = models.TextField(max_length=2000, blank=True)
    breach_key = models.TextField(blank=True)
    breach_values = models.JSONField(default=dict, blank=True)
    text = models.TextField("justification", max_length=2000)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField("recorded", default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Deviation in run {self.run_id}"

    @property
    def sentence(self) -> str:
        return f"{self.breach} {self.text}".strip()
