from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse

from budgets.methods import Method, parse_toml
from budgets.methods.builtin.faults import KnownFault, faults_in
from labcal.models import Editable, User

CODE = RegexValidator(
    r"^\w[\w./-]*\Z", "Use letters, digits and . / - _ only, beginning with a letter or digit."
)


class ProcedureQuerySet(models.QuerySet["Procedure"]):
    def approved(self) -> "ProcedureQuerySet":
        """The versions that new runs start from: at most one for each code."""
        return self.filter(status=Procedure.Status.APPROVED)


class Procedure(Editable):
    """One version of a procedure. Its text is always valid, and never changes once approved."""

    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        APPROVED = "approved", "Approved"
        SUPERSEDED = "superseded", "Superseded"
        WITHDRAWN = "withdrawn", "Withdrawn"

    code = models.CharField(
        max_length=40, validators=[CODE], help_text="The lab's name for it, such as CP-01."
    )
    version = models.PositiveIntegerField(default=1)
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    text = models.TextField("TOML")
    # Copied from the text, for lists to search and sort by.
    title = models.CharField(max_length=200)
    kind = models.CharField("kind of instrument", max_length=200, blank=True)
    template = models.CharField(max_length=100, blank=True)
    changes = models.TextField("what changed and why", max_length=2000, blank=True)
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    reviewed_on = models.DateField("last reviewed", null=True, blank=True)
    review_due = models.DateField(null=True, blank=True)

    objects = ProcedureQuerySet.as_manager()

    class Meta:
        ordering = ["code", "-version"]
        constraints = [
            models.UniqueConstraint(fields=["code", "version"], name="procedure_version_unique"),
            models.UniqueConstraint(
                fields=["code"], condition=Q(status="approved"), name="one_approved_version"
            ),
            models.UniqueConstraint(
                fields=["code"], condition=Q(status="draft"), name="one_draft_version"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title} ({self.reference})"

    def get_absolute_url(self) -> str:
        return reverse("procedure-detail", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"{self.code} v{self.version}"

    @property
    def method(self) -> Method:
        return parse_toml(self.text)

    @property
    def known_faults(self) -> list[KnownFault]:
        return faults_in(self.method)

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    def previous(self) -> "Procedure | None":
        return Procedure.objects.filter(code=self.code, version__lt=self.version).first()
