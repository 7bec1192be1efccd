"""The signature that turns a draft into an issued certificate."""

import secrets
from dataclasses import dataclass
from datetime import date, datetime
from itertools import count

from django.db.models import Max
from django.http import HttpRequest

from budgets.procedures.schedules import schedule_if_unscheduled
from budgets.runs.facts import kept_figures
from budgets.runs.workflow import mark_issued
from certificates.design.current import current_key, number_pattern
from certificates.models import Certificate
from certificates.models.certificate import Status, public_url
from certificates.models.design import format_number, number_series
from certificates.review.comparison import record_points, record_unit
from certificates.review.disposition import disposition_of, limited_use_of
from certificates.review.reviews import Review
from certificates.snapshot.model import Issue
from equipment.models import CalibrationRecord
from equipment.standards.services import add_issued_record
from labcal.accounts.names import name_to_sign
from labcal.accounts.passwords import confirm_password
from labcal.accounts.second_factor import confirm_identity
from labcal.audit import trail
from labcal.errors import Conflict, Forbidden
from labcal.hashing import digest
from labcal.jobs.services import enqueue
from labcal.lab.clock import lab_now
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, service

MEANING = "Reviewed and approved for issue"
SEALING = "certificates.issued.files.seal_certificate"


def approve(
    actor: User,
    certificate: Certificate,
    *,
    password: str,
    review_sha256: str,
    disposition: str = "",
    one_time_password: str = "",
    request: HttpRequest | None = None,
) -> Certificate:
    """Sign the review with that hash. Signing it a second time changes nothing."""
    require(actor, Permission.APPROVE)
    certificate.refresh_from_db()
    if certificate.number:
        # A second click changes nothing, and its code has been used.
        confirm_password(actor, password, request)
    else:
        confirm_identity(actor, password, one_time_password, request)
    # Better to refuse now than to give a number to a certificate that cannot be sealed.
    current_key()
    return issue(actor, certificate, review_sha256, disposition)


@service(Permission.APPROVE)
def issue(
    actor: User, certificate: Certificate, review_sha256: str, disposition: str = ""
) -> Certificate:
    """All that a signature sets off, or none of it. The caller has confirmed who signs."""
    certificate.refresh_from_db()
    if certificate.number:
        if certificate.approver == actor and digest(certificate.reviewed) == review_sha256:
            return certificate
        raise Conflict(f"{certificate.approver} has already issued it as {certificate}.")
    review = _review_signed(actor, certificate, review_sha256)
    now = lab_now()
    number = next_number(now.date())
    record = _add_record(actor, review, number.text, disposition)
    mark_issued(actor, certificate.run, record)
    schedule_if_unscheduled(actor, certificate.run.procedure, certificate.equipment)
    if certificate.replaces and certificate.replaces.status == Status.ISSUED:
        _supersede(actor, certificate.replaces, certificate.amendment_reason, now)
    token = secrets.token_urlsafe(16)
    signature = Issue(
        number=number.text,
        approver=name_to_sign(actor),
        signed_at=now,
        meaning=MEANING,
        reviewed_sha256=review_sha256,
        verification_url=public_url(token),
        audit_head=str(trail.head()),
    )
    changes = {
        "status": Status.ISSUED,
        "snapshot": review.snapshot.issued(signature).to_json(),
        "reviewed": review.shown,
        "number": number.text,
        "series": number.series,
        "sequence": number.sequence,
        "approver": actor,
        "issued_at": now,
        "public_token": token,
        "record": record,
    }
    trail.change(actor, "certificate.issued", certificate, changes, reason=_meaning(actor, review))
    enqueue(actor, SEALING, certificate, f"Sealing certificate {certificate}")
    return certificate


def _review_signed(actor: User, certificate: Certificate, review_sha256: str) -> Review:
    review = Review.of(certificate)
    if review.voided_by:
        raise Conflict(
            f"The review is void. {' '.join(review.voided_by)} "
            "Prepare the draft again and review it anew, or return the run."
        )
    if bar := review.bar_to(actor):
        raise Forbidden(bar)
    if review.sha256 != review_sha256:
        raise Conflict(
            "The draft or its flags changed after you opened the review. "
            "Look at it as it is now, then sign again.",
            field="review_sha256",
        )
    return review


def _add_record(actor: User, review: Review, number: str, disposition: str) -> CalibrationRecord:
    certificate, outcome = review.certificate, review.result.outcome
    run, use = certificate.run, limited_use_of(review.result)
    return add_issued_record(
        actor,
        run.equipment,
        number=number,
        calibrated_on=run.day,
        unit=record_unit(outcome),
        points=record_points(outcome),
        curves=outcome.curves,
        standards=[(used.role, used.record) for used in review.standards if used.record],
        procedure_code=run.procedure.code,
        intrinsic_reference=run.procedure.method.intrinsic_reference,
        purpose=run.procedure.method.purpose,
        verdict=outcome.verdict or "",
        as_found_verdict=outcome.as_found_verdict or "",
        disposition=disposition_of(review.result, disposition),
        limited=use.limited if use else (),
        verdict_in_use=outcome.verdict_in_use or "",
        figures=kept_figures(outcome),
        customer=certificate.customer,
        certificate_pk=certificate.pk,
        replaces=certificate.replaces.record if certificate.replaces else None,
    )


def _supersede(actor: User, original: Certificate, reason: str, now: datetime) -> None:
    ended = {"status": Status.SUPERSEDED, "ended_at": now, "ended_by": actor, "end_reason": reason}
    trail.change(actor, "certificate.superseded", original, ended, reason=reason)


def _meaning(actor: User, review: Review) -> str:
    own = " The approver worked on the run; the two-person rule was off."
    return f"{MEANING}.{own if review.is_work_of(actor) else ''}"


@dataclass(frozen=True)
class CertificateNumber:
    text: str
    series: str
    sequence: int


def next_number(day: date) -> CertificateNumber:
    """The number after the last one issued. Call it in the transaction that issues it.

    The certificates are their own counter, so an approval that is rolled back leaves no gap.
    """
    pattern = number_pattern()
    series = number_series(pattern, day)
    last = Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"] or 0
    numbers = (
        CertificateNumber(format_number(pattern, day, n), series, n) for n in count(last + 1)
    )
    # An earlier pattern may have spelt the same number; it then fills that place already.
    return next(n for n in numbers if not Certificate.objects.filter(number=n.text).exists())
