"""Checking a password, at login and again for a signature. Wrong guesses lead to a lock-out.

Failed logins count for a username at one address, so that nobody elsewhere can lock a user out.
Failed confirmations count for the user alone, wherever they come from.
"""

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib.auth import authenticate
from django.db.models import F
from django.http import HttpRequest

from labcal.audit import trail
from labcal.errors import LockedOut, Refusal
from labcal.models import User
from labcal.service import writing

_ANYWHERE = "0.0.0.0"


def check_login(request: HttpRequest, username: str, password: str) -> User:
    address = request.META.get("REMOTE_ADDR", _ANYWHERE)
    if user := _attempt(username, password, address, "user.login_failed", origin_of(request)):
        return user
    raise Refusal("The username or the password is wrong. Both are case-sensitive.")


def confirm_password(
    actor: User, password: str, request: HttpRequest | None = None, *, field: str = "password"
) -> None:
    """Refuse unless the password is the actor's.

    Call it before the service's transaction, or a failure would be rolled back uncounted.
    """
    origin = origin_of(request) if request else ""
    if _attempt(actor.username, password, _ANYWHERE, "user.confirmation_failed", origin) != actor:
        raise Refusal("That is not your password.", field=field)
    AxesProxyHandler.reset_attempts(username=actor.username, ip_address=_ANYWHERE)


def lift_lock_outs(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=user.username)


def end_logins(user: User) -> None:
    User.objects.filter(pk=user.pk).update(login_generation=F("login_generation") + 1)
    user.refresh_from_db(fields=["login_generation"])


def origin_of(request: HttpRequest) -> str:
    return f"From {request.META.get('REMOTE_ADDR', 'an unknown address')}"


def _attempt(username: str, password: str, address: str, failure: str, origin: str) -> User | None:
    # django-axes stores the form data of a failed request, so it is shown one that has none.
    bare = HttpRequest()
    bare.META["REMOTE_ADDR"] = address
    user = authenticate(bare, username=username, password=password)
    if isinstance(user, User):
        return user
    is_locked_out = getattr(bare, "axes_locked_out", False)
    was_counted = getattr(bare, "axes_failures_since_start", None)
    # An unknown name is not recorded: it may be a password typed into the wrong box.
    if was_counted and (named := User.objects.filter(username=username).first()):
        with writing():
            trail.note(None, failure, named, reason=origin)
            if is_locked_out:
                trail.note(None, "user.locked_out", named, reason=origin)
    if is_locked_out:
        minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
        raise LockedOut(
            f"Too many wrong passwords. Try again in {minutes:.0f} minutes, "
            "or have your administrator set a new password."
        )
    return None
