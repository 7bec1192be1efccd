"""Time stamps on seals. No certificate waits for one: a late stamp goes in a copy of the PDF."""

import secrets
from datetime import datetime, timedelta

from django.utils import timezone

from certificates.models import Certificate, CertificateDesign, TimeStamp
from labcal.audit import trail
from labcal.errors import Conflict
from labcal.files import read_file, store_file
from labcal.models import OutgoingMessage, User
from labcal.outbox.calls import TooSlow, post
from labcal.outbox.services import NotDelivered, Obsolete, messages_about, queue
from labcal.outbox.text import one_line
from labcal.roles import Permission
from labcal.service import service, writing

# A worker or a request waits for the first attempt. Nobody waits for later ones.
FIRST_SECONDS = 5
LATER_SECONDS = 30
# After a time-out the authority is left to the outbox, or each of a batch would wait in turn.
REST = timedelta(minutes=1)
CLOCKS_AGREE_WITHIN = timedelta(hours=1)
_HEADERS = {"Content-Type": "application/timestamp-query", "Accept": "application/timestamp-reply"}


def authority_address() -> str:
    return CertificateDesign.current().time_stamp_url


def try_to_stamp(certificate: Certificate, pdf: bytes) -> tuple[bytes, TimeStamp | None]:
    """The sealed PDF, stamped if that can be done now, and what to pass to `record_attempt`."""
    if not (url := authority_address()):
        return pdf, None
    record = TimeStamp(certificate=certificate)
    if TimeStamp.objects.filter(timed_out_at__gt=timezone.now() - REST, stamped_at=None).exists():
        record.fault = "The authority had just failed to answer for another certificate."
        return pdf, record
    try:
        pdf, record.stamped_at, record.authority = _stamped(pdf, url, FIRST_SECONDS)
    except NotDelivered as error:
        record.fault = one_line(error)[:1000]
        record.timed_out_at = timezone.now() if isinstance(error, TooSlow) else None
    return pdf, record


def record_attempt(record: TimeStamp) -> None:
    """Call it in the transaction that stores the issued files."""
    trail.create(None, "time_stamp.missed" if record.fault else "time_stamp.received", record)
    if record.fault:
        _ask_later(record, authority_address())


def latest_request(record: TimeStamp) -> OutgoingMessage | None:
    return messages_about(record).first()


@service(Permission.APPROVE)
def ask_again(actor: User, certificate: Certificate) -> TimeStamp:
    record = TimeStamp.objects.filter(certificate=certificate).first()
    if record is None or record.stamped_at:
        raise Conflict(f"{certificate} is not waiting for a time stamp.")
    if not (url := authority_address()):
        raise Conflict("Name a time-stamp authority under Certificate design first.")
    unsent = [OutgoingMessage.State.WAITING, OutgoingMessage.State.FAILED]
    messages_about(record).filter(state__in=unsent).update(state=OutgoingMessage.State.CANCELLED)
    _ask_later(record, url)
    trail.note(actor, "time_stamp.requested", record)
    return record


def stamp_copy(message: OutgoingMessage) -> None:
    record = TimeStamp.objects.get(pk=message.subject_id)
    if record.stamped_at or not record.certificate.pdf:
        return
    if message.recipient != authority_address():
        raise Obsolete("The lab no longer names this time-stamp authority.")
    issued = read_file(record.certificate.pdf)
    pdf, stamped_at, authority = _stamped(issued, message.recipient, LATER_SECONDS)
    with writing():
        record.refresh_from_db()
        if not record.stamped_at:
            copy = store_file(None, f"{record.certificate} time-stamped.pdf", pdf)
            changes = {"stamped_at": stamped_at, "authority": authority, "copy": copy}
            trail.change(None, "time_stamp.received", record, changes)


def _ask_later(record: TimeStamp, url: str) -> None:
    queue(stamp_copy, record, str(record), channel="time stamps", recipient=url, error=record.fault)


def _stamped(pdf: bytes, url: str, seconds: float) -> tuple[bytes, datetime, str]:
    # Loaded only now, like the rest of sealing: pyHanko is slow to import.
    from certificates.seal.sealing import add_time_stamp, seal_signature
    from certificates.seal.time_stamps import BadStamp, check_stamp, request_for, token_in

    nonce, signature = secrets.randbits(63), seal_signature(pdf)
    answer = post(url, request_for(signature, nonce), _HEADERS, seconds=seconds)
    try:
        token = token_in(answer, nonce)
        stamp = check_stamp(token, signature)
        if abs(stamp.time - timezone.now()) > CLOCKS_AGREE_WITHIN:
            raise BadStamp(
                f"The authority's time, {stamp.time:%Y-%m-%d %H:%M} UTC, "
                "is more than an hour from this server's."
            )
        return add_time_stamp(pdf, token), stamp.time, one_line(stamp.authority)
    except BadStamp as error:
        raise NotDelivered(str(error)) from None
