"""What anyone who holds a certificate may learn about it, and about nothing else."""

import hashlib
from dataclasses import dataclass
from datetime import date
from typing import Literal

from django.http import Http404
from django.utils import timezone

from certificates.models import Certificate
from certificates.models.certificate import Status
from certificates.snapshot.model import Snapshot

Validity = Literal["valid", "superseded", "withdrawn"]

_VALIDITY: dict[str, Validity] = {
    Status.ISSUED: "valid",
    Status.SUPERSEDED: "superseded",
    Status.WITHDRAWN: "withdrawn",
}


@dataclass(frozen=True, kw_only=True)
class PublicCertificate:
    """Only what is printed on the certificate itself, less its customer and results."""

    number: str
    status: Validity
    status_since: date | None
    laboratory: str
    item: str
    serial: str
    calibrated_on: date
    issued_on: date
    pdf_sha256: str | None
    dcc_sha256: str | None

    def is_original(self, content: bytes) -> bool:
        """Whether this file is the issued PDF or its DCC."""
        return hashlib.sha256(content).hexdigest() in (self.pdf_sha256, self.dcc_sha256)


def public_certificate(token: str) -> PublicCertificate:
    certificate = (
        Certificate.objects.select_related("pdf", "dcc").filter(public_token=token).first()
    )
    snapshot = Snapshot.from_json(certificate.snapshot) if certificate else None
    if not (certificate and snapshot and snapshot.issue):
        raise Http404
    return PublicCertificate(
        number=snapshot.number,
        status=_VALIDITY[certificate.status],
        status_since=timezone.localdate(certificate.ended_at) if certificate.ended_at else None,
        laboratory=snapshot.laboratory.name,
        item=snapshot.item.description,
        serial=snapshot.item.serial,
        calibrated_on=snapshot.work.finished,
        issued_on=snapshot.issue.signed_at.date(),
        pdf_sha256=certificate.pdf.sha256 if certificate.pdf else None,
        dcc_sha256=certificate.dcc.sha256 if certificate.dcc else None,
    )
