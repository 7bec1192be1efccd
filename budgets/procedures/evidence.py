"""Validation, comparisons and authorisations (ISO/IEC 17025 clauses 6.2.6, 7.2.2 and 7.7.2)."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from budgets.models import Authorisation, Comparison, Procedure, Validation
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import lab_today, require_past
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service


@service(Permission.APPROVE)
def authorise(
    actor: User,
    procedure: Procedure,
    user: User,
    valid_until: dt.date,
    valid_from: dt.date | None = None,
    basis: str = "",
) -> Authorisation:
    """It holds from today unless told otherwise, and carries over to later versions."""
    user.refresh_from_db()
    valid_from = valid_from or lab_today()
    if not user.can(Permission.CALIBRATE):
        raise Refusal(f"{user} has no role that records measurements.", field="user")
    if valid_until < valid_from:
        raise Refusal(f"It cannot end before it begins, on {valid_from}.", field="valid_until")
    if not Procedure.objects.filter(code=procedure.code, approved_at__isnull=False).exists():
        raise Conflict(f"Approve {procedure.code} before authorising anyone for it.")
    authorisation = Authorisation(
        code=procedure.code,
        user=user,
        valid_from=valid_from,
        valid_until=valid_until,
        basis=basis,
        granted_by=actor,
    )
    return trail.create(actor, "authorisation.granted", authorisation)


@service(Permission.APPROVE)
def revoke_authorisation(actor: User, authorisation: Authorisation, reason: str) -> Authorisation:
    authorisation.refresh_from_db()
    if authorisation.revoked_at:
        raise Conflict("This authorisation has been revoked already.")
    revoked = {"revoked_at": timezone.now()}
    reason = required_text(reason)
    return trail.change(actor, "authorisation.revoked", authorisation, revoked, reason=reason)


def in_force(user: User, day: dt.date) -> QuerySet[Authorisation]:
    return Authorisation.objects.filter(
        user=user, revoked_at=None, valid_from__lte=day, valid_until__gte=day
    )


def require_authorised(user: User, procedure: Procedure, day: dt.date) -> None:
    """Refuse unless the user was authorised on the day of measurement, and still is."""
    for when in dict.fromkeys((day, lab_today())):
        if not in_force(user, when).filter(code=procedure.code).exists():
            raise Refusal(
                f"{user} is not authorised for {procedure.code} on {when}. A quality manager "
                "grants that on the procedure's page."
            )


@service(Permission.APPROVE)
def record_validation(
    actor: User, procedure: Procedure, fields: Mapping[str, object]
) -> Validation:
    validation = Validation(procedure=procedure, recorded_by=actor, **fields)
    trail.validate(validation)
    require_past(validation.validated_on, "validated_on")
    return trail.create(actor, "validation.recorded", validation)


@service(Permission.APPROVE)
def record_comparison(
    actor: User, procedure: Procedure, fields: Mapping[str, object]
) -> Comparison:
    comparison = Comparison(procedure=procedure, recorded_by=actor, **fields)
    trail.validate(comparison)
    require_past(comparison.compared_on, "compared_on")
    if Decimal(comparison.U) <= 0:
        raise Refusal("An uncertainty is above zero.", field="U")
    if Decimal(comparison.reference_U) < 0:
        raise Refusal("An uncertainty cannot be negative.", field="reference_U")
    return trail.create(actor, "comparison.recorded", comparison)
