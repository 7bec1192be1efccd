"""The one part of a sealed PDF that its signature does not cover: the signature's own container.

A PDF signature is a CMS structure written in hexadecimal and padded with zeros. Its padding, the
case of its digits, its unsigned fields and the certificates it carries can all be changed without
breaking it. So a seal has exactly one permitted spelling, and the signed bytes list the
certificates. Seals already issued depend on this spelling: it never changes. The one unsigned field
that a seal may have is a time stamp, which is checked by its own signature.
"""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from typing import TypeVar

from asn1crypto import cms, x509

CERTIFICATES_ENTRY = "/LabCal_SealCertificates"
TIME_STAMP = "signature_time_stamp_token"
DIGEST = "sha256"
MECHANISMS = {"rsa": "sha256_rsa", "ec": "sha256_ecdsa"}


def certificates_digest(certificates: list[x509.Certificate]) -> str:
    return sha256(b"".join(sorted(each.sha256 for each in certificates))).hexdigest()


def time_stamp_in(signed_data: cms.SignedData) -> cms.ContentInfo | None:
    attributes = signed_data["signer_infos"][0]["unsigned_attrs"]
    stamps = [each["values"][0] for each in attributes or () if each["type"].native == TIME_STAMP]
    return cms.ContentInfo.load(stamps[0].dump()) if stamps else None


def permitted_spelling(
    signed_data: cms.SignedData,
    signer: x509.Certificate,
    length: int,
    stamp: cms.ContentInfo | None,
) -> bytes:
    """The container rebuilt from its signed parts and `stamp`, as `length` bytes of the PDF."""
    given = signed_data["signer_infos"][0]
    issuer_and_serial = {"issuer": signer.issuer, "serial_number": signer.serial_number}
    signer_info = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": issuer_and_serial}),
        "digest_algorithm": {"algorithm": DIGEST},
        "signed_attrs": given["signed_attrs"],
        "signature_algorithm": {"algorithm": MECHANISMS[signer.public_key.algorithm]},
        "signature": given["signature"].native,
    }
    if stamp is not None:
        signer_info["unsigned_attrs"] = [{"type": TIME_STAMP, "values": [stamp]}]
    content = {
        "version": "v1",
        "digest_algorithms": [{"algorithm": DIGEST}],
        "encap_content_info": {"content_type": "data"},
        "certificates": carried_certificates(signed_data),
        "signer_infos": [signer_info],
    }
    container = cms.ContentInfo({"content_type": "signed_data", "content": content})
    digits: str = container.dump().hex().upper()
    return f"<{digits.ljust(length - 2, '0')}>".encode()


def carried_certificates(signed_data: cms.SignedData) -> list[x509.Certificate]:
    return [choice.chosen for choice in signed_data["certificates"]]


T = TypeVar("T")


def finished(work: Coroutine[object, object, T]) -> T:
    """In a thread of its own, because the caller's may already be running an event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(lambda: asyncio.run(work)).result()
