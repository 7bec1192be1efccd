from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils.crypto import salted_hmac

from labcal.models.base import Editable
from labcal.models.lab import LabProfile
from labcal.models.second_factor import SecondFactor
from labcal.roles import GRANTED_TO, Permission, Role


def validate_roles(roles: object) -> None:
    if not isinstance(roles, list) or not all(role in Role.values for role in roles):
        raise ValidationError(f"Give a list of roles from: {', '.join(Role.values)}.")


class UserManager(BaseUserManager["User"]):
    def allowed_to(self, permission: Permission) -> list["User"]:
        # A lab has few users, and SQLite cannot search a JSON list.
        return [user for user in self.filter(is_active=True) if user.can(permission)]


class User(Editable, AbstractBaseUser):
    """A person. One person can hold several roles, as in a small lab."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(max_length=200, help_text="As it is printed on certificates.")
    email = models.EmailField("e-mail", blank=True)
    roles = models.JSONField(default=list, validators=[validate_roles])
    is_active = models.BooleanField(
        "active", default=True, help_text="An inactive user cannot log in, but stays on record."
    )
    # Raising it ends every login and reset link for good.
    login_generation = models.PositiveIntegerField(default=0, editable=False)
    has_unseen_changes = models.BooleanField(default=False, editable=False)

    objects: ClassVar[UserManager] = UserManager()
    unaudited_fields = ("password", "last_login", "login_generation", "has_unseen_changes")

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["full_name"]

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="username_unique_in_any_case",
                violation_error_message="Another user has this username, in other letter case.",
            )
        ]

    def __str__(self) -> str:
        return self.full_name

    @property
    def role_names(self) -> str:
        return ", ".join(str(role.label) for role in Role if role in self.roles)

    @property
    def second_factor(self) -> SecondFactor | None:
        return SecondFactor.objects.filter(user=self).exclude(confirmed_at=None).first()

    @property
    def owes_second_factor(self) -> bool:
        """The lab requires one of this user, who has none yet."""
        return (
            (self.can(Permission.APPROVE) or self.can(Permission.ADMINISTER))
            and LabProfile.current().requires_second_factor
            and not self.second_factor
        )

    def get_session_auth_hash(self) -> str:
        of_password = super().get_session_auth_hash()
        if not self.login_generation:
            return of_password
        salt = f"labcal.login.{self.login_generation}"
        return salted_hmac(salt, of_password, algorithm="sha256").hexdigest()

    def can(self, permission: Permission) -> bool:
        return self.is_active and any(role in self.roles for role in GRANTED_TO[permission])
