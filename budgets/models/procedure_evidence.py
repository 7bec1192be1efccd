from decimal import Decimal

from django.db import models

from budgets.models.procedure import Procedure
from labcal.models import Audited, DecimalTextField, User


class Validation(Audited):
    """Evidence that a version of a procedure is fit for its use. A newer one replaces it."""

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="validations")
    validated_on = models.DateField()
    scope = models.TextField(max_length=4000, help_text="What it measures, over which range.")
    limitations = models.TextField(max_length=4000, blank=True)
    conditions = models.TextField(max_length=4000, blank=True)
    critical_aspects = models.TextField(max_length=4000, blank=True)
    data = models.TextField(
        max_length=10000, help_text="The measurements that show it works, or where they are kept."
    )
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Validation of {self.procedure.reference}"


class Comparison(Audited):
    """One result of an interlaboratory comparison made by a procedure."""

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="comparisons")
    compared_on = models.DateField()
    scheme = models.CharField(max_length=200, help_text="The comparison, or the other laboratory.")
    point = models.CharField(max_length=200, help_text="What was measured, and in which unit.")
    value = DecimalTextField("our value")
    U = DecimalTextField("our U")
    reference_value = DecimalTextField()
    reference_U = DecimalTextField("reference U")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-compared_on", "-id"]

    def __str__(self) -> str:
        return f"{self.scheme}, {self.point}"

    @property
    def En(self) -> Decimal:
        """The difference over the expanded uncertainty of the difference."""
        U = (Decimal(self.U) ** 2 + Decimal(self.reference_U) ** 2).sqrt()
        return (Decimal(self.value) - Decimal(self.reference_value)) / U

    @property
    def satisfactory(self) -> bool:
        return abs(self.En) <= 1


class Authorisation(Audited):
    """A person's leave to submit runs of a procedure, in all its versions, between two days."""

    code = models.CharField("procedure", max_length=40, db_index=True)
    user = models.ForeignKey(
        User, models.PROTECT, related_name="authorisations", verbose_name="technician"
    )
    valid_from = models.DateField("from")
    valid_until = models.DateField("until")
    basis = models.CharField(
        max_length=500, blank=True, help_text="The training or assessment that it rests on."
    )
    granted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-valid_until", "-id"]

    def __str__(self) -> str:
        return f"Authorisation of {self.user} for {self.code}"
