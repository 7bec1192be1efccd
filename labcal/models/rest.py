from django.db import models
from django.utils import timezone

from labcal.models.base import Audited


class ApiToken(Audited):
    """A program's key to REST, acting as its user. Only the token's hash is kept."""

    user = models.ForeignKey("labcal.User", models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What the token is for.")
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField("created", default=timezone.now)
    expires_at = models.DateTimeField("expires", null=True, blank=True)
    revoked_at = models.DateTimeField("revoked", null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "valid"


class KeptAnswer(models.Model):
    """The answer to a POST with an idempotency key, given again if the POST is repeated."""

    user = models.ForeignKey("labcal.User", models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    request_sha256 = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField(blank=True)
    answered_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_for_a_key")]

    def __str__(self) -> str:
        return self.key
