"""Checking a seal: is every byte of the file as it was sealed, and by whose key?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO

from cryptography import x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from certificates.seal import envelope
from certificates.seal.additions import covered_length, document_stamp, only_stamps_were_added
from certificates.seal.keys import fingerprint, holder
from certificates.seal.time_stamps import BadStamp, Stamp, check_stamp
from certificates.seal.trust import is_trusted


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
    stamps: tuple[Stamp, ...] = ()


def check_seal(
    pdf: bytes,
    trusted: Sequence[x509.Certificate] = (),
    stamp_authorities: Sequence[x509.Certificate] = (),
) -> SealCheck:
    try:
        signatures = PdfFileReader(BytesIO(pdf)).embedded_signatures
        if fault := _fault(pdf, signatures):
            return SealCheck(fault=fault)
        stamps = tuple(_stamps(pdf, signatures, [*trusted, *stamp_authorities]))
        return SealCheck(signer=_signer(signatures[0], trusted), stamps=stamps)
    except BadStamp as error:
        return SealCheck(fault=str(error))
    except Exception:  # Damaged bytes make the PDF and ASN.1 parsers raise almost anything.
        return SealCheck(fault="The file is damaged: its structure or its seal cannot be read.")


def _stamps(
    pdf: bytes, signatures: list[EmbeddedPdfSignature], trusted: Sequence[x509.Certificate]
) -> Iterator[Stamp]:
    seal, *later = signatures
    if (token := envelope.time_stamp_in(seal.signed_data)) is not None:
        yield check_stamp(token, seal.signer_info["signature"].native, trusted)
    for signature in later:
        yield document_stamp(pdf, signature, trusted)


def _fault(pdf: bytes, signatures: list[EmbeddedPdfSignature]) -> str | None:
    if not signatures or signatures[0].sig_object_type == "/DocTimeStamp":
        return "The file has no seal. It is a draft, or a copy that was printed or saved anew."
    signature, *later = signatures
    if any(each.sig_object_type != "/DocTimeStamp" for each in later):
        return "Another signature was added to the file."
    _, gap_start, gap_end, _ = (int(number) for number in signature.byte_range)
    if not covered_length(signature) or covered_length(signatures[-1]) != len(pdf):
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
    if later and not only_stamps_were_added(pdf, signature):
        return "More than a time stamp was added or changed after the file was sealed."
    return None


def _container_untouched(signature: EmbeddedPdfSignature, written: bytes) -> bool:
    carried = envelope.carried_certificates(signature.signed_data)
    listed = signature.reader.root[envelope.CERTIFICATES_ENTRY]
    spelling = envelope.permitted_spelling(
        signature.signed_data,
        signature.signer_cert,
        len(written),
        envelope.time_stamp_in(signature.signed_data),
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
        trusted=is_trusted(
            signature.signer_cert,
            signature.other_embedded_certs,
            signature.self_reported_timestamp,
            trusted,
        ),
    )
