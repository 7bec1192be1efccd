"""The manager's decision on each affected certificate, and their count by effect and customer."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, OuterRef, Q, Subquery

from certificates.impact.services import require_open
from certificates.models import AffectedRecord, ImpactDecision, Nonconformity
from certificates.models.nonconformity import Effect
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, required_text, writing

# Thousands of decisions in one transaction would hold up the bench.
DECIDED_AT_ONCE = 200


def undecided(finding: Nonconformity, effect: str = "") -> list[int]:
    """The keys of the assessed rows that await a decision; with `effect`, only those."""
    rows = finding.affected.filter(decision=None).exclude(effect=Effect.PENDING)
    return list((rows.filter(effect=effect) if effect else rows).values_list("pk", flat=True))


def decide(
    actor: User, finding: Nonconformity, affected: Sequence[int], action: str, reason: str
) -> int:
    """Record one decision for each of these rows, and give their number.

    It changes no certificate: amending or withdrawing one is a step of its own.
    """
    require(actor, Permission.APPROVE)
    reason = required_text(reason)
    if action not in ImpactDecision.Action.values:
        actions = ", ".join(ImpactDecision.Action.values)
        raise Refusal(f"The action is one of: {actions}.", field="action")
    keys = list(dict.fromkeys(affected))
    _check_rows(finding, keys)
    for start in range(0, len(keys), DECIDED_AT_ONCE):
        with writing():
            require_open(finding)
            _record(actor, finding, keys[start : start + DECIDED_AT_ONCE], action, reason)
    return len(keys)


def _check_rows(finding: Nonconformity, keys: list[int]) -> None:
    require_open(finding)
    if not keys:
        raise Refusal("That leaves no certificate to decide on.", field="affected")
    effects = dict(finding.affected.values_list("pk", "effect"))
    if any(key not in effects for key in keys):
        raise Refusal(f"Not all of these are on the list of {finding}.", field="affected")
    if any(effects[key] == Effect.PENDING for key in keys):
        raise Conflict("Some of these are still being recomputed. Decide once that is done.")


def _record(actor: User, finding: Nonconformity, keys: list[int], action: str, reason: str) -> None:
    rows = AffectedRecord.objects.filter(pk__in=keys)
    named = rows.select_related("record").only("effect", "record__number")
    decisions = [
        ImpactDecision(
            nonconformity=finding,
            record=row.record,
            effect=row.effect,
            action=action,
            reason=reason,
            decided_by=actor,
        )
        for row in named
    ]
    if len(decisions) != len(keys):
        raise Conflict(f"{finding} was revised meanwhile. Look at its list again.")
    trail.validate(decisions[0])
    trail.create_many(actor, "impact.decided", decisions, reason=reason)
    own = ImpactDecision.objects.filter(nonconformity=finding, record=OuterRef("record"))
    rows.update(decision=Subquery(own.order_by("-pk").values("pk")[:1]))


_UNDECIDED = Count("pk", filter=Q(decision=None))


@dataclass(frozen=True)
class EffectCount:
    effect: Effect
    certificates: int
    undecided: int


@dataclass(frozen=True)
class CustomerCount:
    """`id` is None for the lab's own equipment."""

    id: int | None
    name: str
    email: str
    certificates: int
    verdict_changes: int
    undecided: int


def by_effect(finding: Nonconformity) -> list[EffectCount]:
    rows = finding.affected.values_list("rank").annotate(all=Count("pk"), open=_UNDECIDED)
    return [EffectCount(list(Effect)[rank], *counts) for rank, *counts in rows.order_by("rank")]


def by_customer(finding: Nonconformity) -> list[CustomerCount]:
    """Those with the most changed verdicts first."""
    changed = Count("pk", filter=Q(effect=Effect.VERDICT_CHANGES))
    rows = (
        finding.affected.values_list(
            "record__customer", "record__customer__name", "record__customer__email"
        )
        .annotate(all=Count("pk"), changed=changed, open=_UNDECIDED)
        .order_by("-changed", "record__customer__name")
    )
    return [
        CustomerCount(pk, name or "The lab itself", email or "", *counts)
        for pk, name, email, *counts in rows
    ]
