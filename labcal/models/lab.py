from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from labcal.models.base import Editable


def validate_time_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise ValidationError(f"“{name}” is not a time zone such as Europe/Berlin.") from error


class LabProfile(Editable):
    """The lab itself. There is one row; until it is saved, the defaults stand."""

    name = models.CharField(max_length=200)
    address = models.TextField(max_length=1000)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=50, blank=True)
    time_zone = models.CharField(
        max_length=64,
        default="UTC",
        validators=[validate_time_zone],
        help_text="Decides which day it is for due dates and certificates.",
    )
    two_person_rule = models.BooleanField(
        "two-person rule",
        default=True,
        help_text="Nobody approves their own run. Only a one-person lab should switch this off.",
    )
    requires_second_factor = models.BooleanField(
        "require a second factor",
        default=False,
        help_text="Quality managers and administrators must then set up an authenticator app.",
    )
    is_demo = models.BooleanField("example lab", default=False, editable=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_lab_profile")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lab-profile")

    @classmethod
    def current(cls) -> "LabProfile":
        return cls.objects.first() or cls(id=1)

    @property
    def is_set_up(self) -> bool:
        return not self._state.adding

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)
