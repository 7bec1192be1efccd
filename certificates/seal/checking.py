"""Checking a seal: is every byte of the file as it was sealed, and by whose key?"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO

from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, ValidationError

from certificates.seal import envelope
from certificates.seal.envelope import finished
from certificates.seal.keys import fingerprint, holder


@dataclass(frozen=True)
class SealSigner:
    name: str
    issuer: str
    fingerprint: str
    sealed_at: datetime | None  # By the laboratory's own clock.
    reason: str
    trusted: bool


@dataclass(frozen=True)
class SealCheck:
    """Either a fault, or the signer: a broken seal says nothing reliable about who made it."""

    fault: str | None = None
    signer: SealSigner | None = None


def check_seal(pdf: bytes, trusted: Sequence[x509.Certificate] = ()) -> SealCheck:
    try:
        signatures = PdfFileReader(BytesIO(pdf)).embedded_signatures
        if fault := _fault(pdf, signatures):
            return SealCheck(fault=fault)
        return SealCheck(signer=_signer(signatures[0], trusted))
    except Exception:  # Damaged bytes make the PDF and ASN.1 parsers raise almost anything.
        return SealCheck(fault="The file is damaged: its structure or its seal cannot be read.")


def _fault(pdf: bytes, signatures: list[EmbeddedPdfSignature]) -> str | None:
    if not signatures:
        return "The file has no seal. It is a draft, or a copy that was printed or saved anew."
    if len(signatures) > 1:
        return "Another signature was added to the file."
    signature = signatures[0]
    start, gap_start, gap_end, rest = (int(number) for number in signature.byte_range)
    if start != 0 or gap_end + rest != len(pdf):
        return "The seal does not cover the whole file: something was added or removed."
    digest_matches, signature_holds = validate_sig_integrity(
        signature.signer_info,
        signature.signer_cert,
        expected_content_type="data",
        actual_digest=signature.compute_digest(),
    )
    if not digest_matches:
        return "The file was changed after it was sealed."
    if envelope.CERTIFICATES_ENTRY not in signature.reader.root:
        return "The file is signed, but not with a LabCal seal."
    if not (signature_holds and _container_untouched(signature, pdf[gap_start:gap_end])):
        return "The seal itself was changed."
    return None


def _container_untouched(signature: EmbeddedPdfSignature, written: bytes) -> bool:
    carried = envelope.carried_certificates(signature.signed_data)
    listed = signature.reader.root[envelope.CERTIFICATES_ENTRY]
    spelling = envelope.permitted_spelling(
        signature.signed_data, signature.signer_cert, len(written)
    )
    return bool(listed == envelope.certificates_digest(carried)) and written == spelling


def _signer(signature: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate]) -> SealSigner:
    certificate = x509.load_der_x509_certificate(signature.signer_cert.dump())
    return SealSigner(
        name=holder(certificate.subject),
        issuer=holder(certificate.issuer),
        fingerprint=fingerprint(certificate),
        sealed_at=signature.self_reported_timestamp,
        reason=str(signature.sig_object.get("/Reason", "")),
        trusted=certificate in trusted or _issued_under(signature, trusted),
    )


def _issued_under(signature: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate]) -> bool:
    """Whether a trusted authority vouched for the key on the day of sealing."""
    authorities = [
        authority
        for authority in (asn1.Certificate.load(c.public_bytes(Encoding.DER)) for c in trusted)
        if authority.ca
    ]
    if not authorities:
        return False
    context = ValidationContext(
        trust_roots=authorities, moment=signature.self_reported_timestamp, allow_fetching=False
    )
    validator = CertificateValidator(
        signature.signer_cert, signature.other_embedded_certs, validation_context=context
    )
    try:
        finished(validator.async_validate_path())
    except (PathError, ValidationError):
        return False
    return True
