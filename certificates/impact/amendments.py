"""Carrying out the decision to amend."""

from django.db.models import QuerySet

from certificates.impact.services import require_open
from certificates.issued.services import amendment_under_way, start_amendment
from certificates.models import AffectedRecord, Certificate, ImpactDecision, Nonconformity
from equipment.models import CalibrationRecord
from labcal.errors import Conflict
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, writing


def to_amend(finding: Nonconformity) -> QuerySet[AffectedRecord]:
    return finding.affected.filter(
        decision__action=ImpactDecision.Action.AMEND,
        record__status=CalibrationRecord.Status.ACCEPTED,
        record__certificate_pk__isnull=False,
    )


def start_amendments(actor: User, finding: Nonconformity) -> list[Certificate]:
    """Start those that are not under way yet, the standards' own before what rests on them.

    Each has its own transaction, so that a long list does not hold up the bench.
    """
    require(actor, Permission.APPROVE)
    require_open(finding)
    rows = to_amend(finding).order_by("level", "record")
    if not (decided := list(rows.values_list("record", "decision__reason"))):
        raise Conflict(f"No valid certificate of {finding} has the decision to amend it.")
    drafts = []
    for record, reason in decided:
        with writing():
            original = Certificate.objects.get(record=record)
            if not amendment_under_way(original):
                cited = f"Nonconformity NC-{finding.pk}: {reason}"[:2000]
                drafts.append(start_amendment(actor, original, cited))
    return drafts
