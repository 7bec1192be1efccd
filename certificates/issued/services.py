"""Amending and withdrawing. Neither alters what an issued certificate says."""

from django.dispatch import Signal
from django.utils import timezone

from budgets.models import Run
from budgets.runs.workflow import cancel_run, recall_run, reopen_for_amendment
from certificates.models import Certificate
from certificates.models.certificate import UNDER_WAY, Status
from certificates.review.drafts import new_draft
from equipment.standards.services import withdraw_record
from labcal.audit import trail
from labcal.errors import Conflict
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service

# Sent with `actor` and `original`, inside the transaction that starts its amendment.
amendment_started = Signal()


@service(Permission.APPROVE)
def start_amendment(actor: User, original: Certificate, reason: str) -> Certificate:
    """Reopen the run for correction. The original stands until its replacement is issued."""
    reason = required_text(reason)
    _require_issued(original)
    if replacement := replacement_of(original):
        raise Conflict(f"{original} has been replaced by {replacement}: amend that one.")
    if earlier := original.amendments.filter(status__in=UNDER_WAY).first():
        if earlier.state != Status.ABANDONED:
            raise Conflict(f"An amendment of {original} is already under way.")
        _mark_abandoned(actor, earlier, "It was cancelled at the bench.")
    reopen_for_amendment(actor, original.run, reason)
    amendment_started.send(Certificate, actor=actor, original=original)
    draft = new_draft(original.run)
    draft.replaces, draft.amendment_reason = original, reason
    return trail.create(actor, "certificate.amendment_started", draft, reason=reason)


@service(Permission.APPROVE)
def abandon_amendment(actor: User, draft: Certificate, reason: str) -> Certificate:
    reason = required_text(reason)
    draft.refresh_from_db()
    if not draft.replaces or draft.state not in UNDER_WAY:
        raise Conflict(f"{draft} is not an amendment under way.")
    if draft.run.state == Run.State.SUBMITTED:
        recall_run(actor, draft.run)
    cancel_run(actor, draft.run, reason)
    return _mark_abandoned(actor, draft, reason)


@service(Permission.APPROVE)
def withdraw(actor: User, certificate: Certificate, reason: str) -> Certificate:
    """It stops counting in the item's history, so due dates fall back to the record before."""
    reason = required_text(reason)
    _require_issued(certificate)
    if certificate.status != Status.ISSUED or not certificate.record:
        raise Conflict(f"{certificate} is already {certificate.status}.")
    withdraw_record(actor, certificate.record, reason)
    ended = {
        "status": Status.WITHDRAWN,
        "ended_at": timezone.now(),
        "ended_by": actor,
        "end_reason": reason,
    }
    return trail.change(actor, "certificate.withdrawn", certificate, ended, reason=reason)


def replacement_of(certificate: Certificate) -> Certificate | None:
    return certificate.amendments.listed().exclude(number=None).first()


def amendment_under_way(certificate: Certificate) -> Certificate | None:
    drafts = certificate.amendments.filter(status__in=UNDER_WAY).select_related("run")
    return next((draft for draft in drafts if draft.state in UNDER_WAY), None)


def _require_issued(certificate: Certificate) -> None:
    certificate.refresh_from_db()
    if not certificate.number:
        raise Conflict(f"{certificate} has not been issued.")


def _mark_abandoned(actor: User, draft: Certificate, reason: str) -> Certificate:
    abandoned = {"status": Status.ABANDONED}
    return trail.change(actor, "certificate.amendment_abandoned", draft, abandoned, reason=reason)
