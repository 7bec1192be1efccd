"""Who may call which REST route. A route that declares no rule is closed to everyone."""

from typing import TYPE_CHECKING

from django.core.exceptions import ImproperlyConfigured
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from labcal.models import SecondFactor, User
from labcal.roles import Permission, denial

if TYPE_CHECKING:
    from rest_framework.views import APIView

_TAKE_A_SECOND_FACTOR = (Permission.APPROVE, Permission.CONFIGURE, Permission.ADMINISTER)


def rest_rule_of(view: object, method: str) -> Permission | None:
    return getattr(view, "access" if method in SAFE_METHODS else "write_access", None)


class DeclaredAccess(BasePermission):
    def has_permission(self, request: Request, view: "APIView") -> bool:
        method = request.method or ""
        # A method that the route does not have gets its 405 after the rule for reading.
        rule = rest_rule_of(view, method if hasattr(view, method.lower()) else "GET")
        if rule is None:
            raise ImproperlyConfigured(f"{method} {request.path} declares no access rule.")
        if rule is Permission.PUBLIC:
            return True
        self.message = denial(rule)
        if not (isinstance(request.user, User) and request.user.can(rule)):
            return False
        self.message = SecondFactor.OWED
        return not (rule in _TAKE_A_SECOND_FACTOR and request.user.owes_second_factor)
