"""One-time codes from an authenticator app, and recovery codes for when it is lost.

django-otp computes the codes. Its device tables are not used: they would lie outside the audit
trail and the backups, and keep recovery codes as plain text.
"""

import base64
import re
import secrets
from urllib.parse import quote, urlencode, urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from django_otp.oath import TOTP  # type: ignore[import-untyped]

from labcal.accounts.history import FACTOR_REMOVED
from labcal.accounts.notices import tell_owner
from labcal.accounts.passwords import confirm_password, end_logins
from labcal.audit import trail
from labcal.errors import Conflict, LockedOut, Refusal
from labcal.hashing import secret_digest
from labcal.models import SecondFactor, User
from labcal.roles import Permission
from labcal.service import require, service, writing

FIELD = "one_time_password"
RECOVERY_CODES = 10


def confirm_identity(
    actor: User,
    password: str,
    one_time_password: str = "",
    request: HttpRequest | None = None,
    *,
    field: str = "password",
) -> None:
    """Refuse unless this is the actor in person. Call it before the service's transaction."""
    if actor.owes_second_factor:
        raise Refusal(SecondFactor.OWED)
    confirm_password(actor, password, request, field=field)
    check_code(actor, one_time_password)


def check_code(user: User, typed: str) -> None:
    """Use up a code, if the user has a second factor. Wrong codes lead to a lock-out."""
    if not user.second_factor:
        return
    if not (code := _bare(typed)):
        raise Refusal("Give the code from your authenticator app, or a recovery code.", field=FIELD)
    with writing():
        factor = user.second_factor
        refusal = _attempt(factor, code) if factor else None
    # Raised after the transaction, or the failure would be rolled back uncounted.
    if refusal:
        raise refusal


def start_enrolment(actor: User, request: HttpRequest | None, *, password: str) -> SecondFactor:
    confirm_password(actor, password, request)
    with writing():
        if actor.second_factor:
            raise Conflict("You have a second factor already. Remove it to set up another.")
        if unfinished := enrolment_of(actor):
            trail.remove(actor, "second_factor.discarded", unfinished)
        secret = base64.b32encode(secrets.token_bytes(20)).decode()
        return trail.create(actor, "second_factor.started", SecondFactor(user=actor, secret=secret))


def enrolment_of(user: User) -> SecondFactor | None:
    return SecondFactor.objects.filter(user=user, confirmed_at=None).first()


def app_address(factor: SecondFactor) -> str:
    """What an authenticator app reads from the QR code."""
    account = quote(f"{factor.user.username}@{urlsplit(settings.SITE_URL).hostname}")
    query = urlencode({"secret": factor.secret, "issuer": "LabCal"})
    return f"otpauth://totp/LabCal:{account}?{query}"


def finish_enrolment(actor: User, *, one_time_password: str) -> list[str]:
    """The recovery codes, which cannot be had again. Logins made without the factor end."""
    with writing():
        if not (factor := enrolment_of(actor)):
            raise Conflict("No second factor is being set up. Start again.")
        if not (refusal := _attempt(factor, _bare(one_time_password))):
            trail.change(actor, "second_factor.confirmed", factor, {"confirmed_at": timezone.now()})
            end_logins(actor)
            return _issue_recovery_codes(actor)
    raise refusal


def renew_recovery_codes(
    actor: User, request: HttpRequest | None, *, password: str, one_time_password: str = ""
) -> list[str]:
    confirm_identity(actor, password, one_time_password, request)
    return _issue_recovery_codes(actor)


def remove_in_person(
    actor: User,
    user: User,
    request: HttpRequest | None,
    *,
    password: str,
    one_time_password: str = "",
) -> None:
    """One's own or, as an administrator, another user's. The password and code are the actor's."""
    if actor != user:
        require(actor, Permission.ADMINISTER)
    _factor_of(user)
    confirm_identity(actor, password, one_time_password, request)
    remove(actor, user)


def remove(actor: User | None, user: User) -> None:
    with writing():
        trail.remove(actor, "second_factor.removed", _factor_of(user))
        trail.note(actor, FACTOR_REMOVED, user)
        if actor != user:
            tell_owner(user)


def _factor_of(user: User) -> SecondFactor:
    if factor := user.second_factor:
        return factor
    raise Conflict(f"The user {user.username} has no second factor.")


@service(Permission.READ)
def _issue_recovery_codes(actor: User) -> list[str]:
    factor = _factor_of(actor)
    # 80 bits each, so a quick hash keeps them safe.
    codes = ["-".join(secrets.token_hex(2) for _ in range(5)) for _ in range(RECOVERY_CODES)]
    factor.recovery_hashes = [secret_digest(_bare(code)) for code in codes]
    factor.save()
    trail.note(actor, "user.recovery_codes_issued", actor)
    return codes


def _attempt(factor: SecondFactor, code: str) -> Refusal | None:
    if factor.locked_until and factor.locked_until > timezone.now():
        return _locked_out()
    refusal: Refusal | None = None
    if _use_app_code(factor, code) or _use_recovery_code(factor, code):
        factor.failures = 0
    else:
        factor.failures += 1
        trail.note(None, "user.code_failed", factor.user)
        refusal = Refusal("That code is wrong or has been used. Try the next one.", field=FIELD)
        if factor.failures >= settings.AXES_FAILURE_LIMIT:
            # The count stays, so from now on each wrong code locks again.
            factor.locked_until = timezone.now() + settings.AXES_COOLOFF_TIME
            trail.note(None, "user.locked_out", factor.user, reason="Wrong one-time codes")
            refusal = _locked_out()
    factor.save()
    return refusal


def _use_app_code(factor: SecondFactor, code: str) -> bool:
    totp = TOTP(base64.b32decode(factor.secret))
    totp.time = timezone.now().timestamp()
    # One step either way allows for slow typing and for a clock that is a little off.
    if re.fullmatch("[0-9]{6}", code) and totp.verify(int(code), 1, factor.last_step + 1):
        factor.last_step = totp.t()
        return True
    return False


def _use_recovery_code(factor: SecondFactor, code: str) -> bool:
    if secret_digest(code) not in factor.recovery_hashes:
        return False
    factor.recovery_hashes.remove(secret_digest(code))
    trail.note(factor.user, "user.recovery_code_used", factor.user)
    return True


def _locked_out() -> LockedOut:
    minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
    return LockedOut(f"Too many wrong codes. Try again in {minutes:.0f} minutes.", field=FIELD)


def _bare(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()
