"""API tokens."""

import secrets
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from labcal.audit import trail
from labcal.errors import Refusal
from labcal.hashing import secret_digest
from labcal.models import ApiToken, User
from labcal.roles import Permission
from labcal.service import require, service, writing


def issue_token(
    actor: User | None, user: User, name: str, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
    """A new token and its secret, which cannot be had again."""
    if not user.is_active:
        raise Refusal(f"The user {user.username} is inactive.")
    if expires_at and expires_at <= timezone.now():
        raise Refusal("The expiry lies in the past.", field="expires_at")
    secret = secrets.token_hex(24)
    token = ApiToken(user=user, name=name, sha256=secret_digest(secret), expires_at=expires_at)
    with writing():
        return trail.create(actor, "token.issued", token), secret


def expiry_within(issuing: ApiToken, wanted: datetime | None) -> datetime | None:
    """The expiry of a token that another one asks for, which it cannot outlive."""
    if wanted and issuing.expires_at and wanted > issuing.expires_at:
        raise Refusal("A token cannot outlive the one that issues it.", field="expires_at")
    return wanted or issuing.expires_at


@service(Permission.READ)
def revoke_token(actor: User, token: ApiToken) -> ApiToken:
    if token.user != actor:
        require(actor, Permission.ADMINISTER)
    token.refresh_from_db()
    changes = {"revoked_at": token.revoked_at or timezone.now()}
    return trail.change(actor, "token.revoked", token, changes)


def revoke_all(actor: User | None, user: User, reason: str) -> None:
    """Call it inside a service."""
    for token in user.tokens.filter(revoked_at=None):
        trail.change(actor, "token.revoked", token, {"revoked_at": timezone.now()}, reason=reason)


def tokens_visible_to(user: User) -> QuerySet[ApiToken]:
    tokens = ApiToken.objects.select_related("user")
    return tokens if user.can(Permission.ADMINISTER) else tokens.filter(user=user)


def find_token(secret: str) -> ApiToken | None:
    return ApiToken.objects.select_related("user").filter(sha256=secret_digest(secret)).first()
