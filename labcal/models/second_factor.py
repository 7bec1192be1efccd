from django.db import models

from labcal.models.base import Audited


class SecondFactor(Audited):
    """A user's authenticator app (RFC 6238) and recovery codes. It counts once it is confirmed."""

    OWED = "This lab requires a second factor of you. Set one up on your account page."

    user = models.OneToOneField("labcal.User", models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField("confirmed", null=True, blank=True)

    secret = models.CharField(max_length=32, help_text="In base 32.")
    recovery_hashes = models.JSONField(default=list, blank=True)
    # The time step of the last code accepted: no code serves twice.
    last_step = models.BigIntegerField(default=0)
    failures = models.PositiveSmallIntegerField(default=0)
    locked_until = models.DateTimeField(null=True, blank=True)

    unaudited_fields = ("secret", "recovery_hashes", "last_step", "failures", "locked_until")

    def __str__(self) -> str:
        return f"Second factor of {self.user}"
