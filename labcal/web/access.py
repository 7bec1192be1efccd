"""Who may open which page. A view that declares no rule is closed to everyone."""

from collections.abc import Callable
from typing import TypeVar

from django.http import HttpRequest, HttpResponseBase

from labcal.errors import Forbidden
from labcal.models import User
from labcal.roles import Permission

View = Callable[..., HttpResponseBase]
V = TypeVar("V", bound=View)


def requires(permission: Permission) -> Callable[[V], V]:
    """Declare a function view's rule. A class sets `access` instead."""

    def declare(view: V) -> V:
        view.access = permission  # type: ignore[attr-defined]
        return view

    return declare


def rule_of(view: View) -> Permission | None:
    return getattr(view, "access", None) or getattr(
        getattr(view, "view_class", None), "access", None
    )


def actor_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Forbidden("Log in first.")
    return request.user
