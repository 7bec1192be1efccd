"""Sealing a PDF with a PAdES signature."""

from datetime import UTC, datetime
from io import BytesIO

from asn1crypto import algos, cms, x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.generic import NameObject, TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.signers.constants import ESIC_EXTENSION_1
from pyhanko_certvalidator.registry import SimpleCertificateStore

from certificates.seal import envelope
from certificates.seal.checking import check_seal
from certificates.seal.envelope import finished
from certificates.seal.keys import SealKey
from certificates.seal.time_stamps import BadStamp

# For a signature, and a time stamp with its authority's certificates.
STAMPED_SEAL_BYTES = 18_000


class _KeySigner(signers.Signer):
    """Signs with a key that is already loaded; pyHanko's own signer parses it again each time."""

    def __init__(self, key: SealKey) -> None:
        self._key = key.private_key
        self.certificates = [
            x509.Certificate.load(each.public_bytes(Encoding.DER))
            for each in (key.certificate, *key.chain)
        ]
        mechanism = envelope.MECHANISMS[self.certificates[0].public_key.algorithm]
        chain = SimpleCertificateStore()  # type: ignore[no-untyped-call]
        chain.register_multiple(self.certificates[1:])
        super().__init__(
            signing_cert=self.certificates[0],
            cert_registry=chain,
            signature_mechanism=algos.SignedDigestAlgorithm({"algorithm": mechanism}),
        )

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        if isinstance(self._key, rsa.RSAPrivateKey):
            return self._key.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return self._key.sign(data, ec.ECDSA(hashes.SHA256()))


class _ArchivalWriter(IncrementalPdfFileWriter):
    def _update_meta(self) -> None:
        """Leaves the metadata alone: pyHanko would make the two copies that PDF/A has disagree."""


class _ArchivalSigner(signers.PdfSigner):
    """Keeps the file at PDF 1.7, as PDF/A-3 requires; for an ECDSA key pyHanko declares 2.0."""

    def register_extensions(self, pdf_out: BasePdfFileWriter, *, md_algorithm: str) -> None:
        pdf_out.register_extension(ESIC_EXTENSION_1)


def seal(pdf: bytes, key: SealKey, *, reason: str, room_for_stamp: bool = False) -> bytes:
    """The PDF with a certifying signature that permits no later change.

    The signature is invisible, because pyHanko's visible stamp uses a font that is not embedded,
    which PDF/A forbids.
    """
    key.check_in_date(datetime.now(UTC))
    signer = _KeySigner(key)
    writer = _ArchivalWriter(BytesIO(pdf))
    writer.root[NameObject(envelope.CERTIFICATES_ENTRY)] = TextStringObject(
        envelope.certificates_digest(signer.certificates)
    )
    writer.update_container(writer.root)
    metadata = signers.PdfSignatureMetadata(
        field_name="Seal",
        reason=reason,
        md_algorithm=envelope.DIGEST,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    output = BytesIO()
    room = STAMPED_SEAL_BYTES + sum(len(each.dump()) for each in signer.certificates)
    digits = 2 * room if room_for_stamp else None
    finished(
        _ArchivalSigner(metadata, signer).async_sign_pdf(
            writer, bytes_reserved=digits, output=output
        )
    )
    sealed = output.getvalue()
    # An issued file can never be replaced, so it must not leave here with a seal that fails.
    if fault := check_seal(sealed).fault:
        raise RuntimeError(f"The new seal does not verify: {fault}")
    return sealed


def seal_signature(pdf: bytes) -> bytes:
    """What a time stamp on the seal is made for."""
    [signature] = PdfFileReader(BytesIO(pdf)).embedded_signatures
    return bytes(signature.signer_info["signature"].native)


def add_time_stamp(pdf: bytes, token: cms.ContentInfo) -> bytes:
    """The stamp goes into the room left in the seal's container, so no signed byte moves."""
    [signature] = PdfFileReader(BytesIO(pdf)).embedded_signatures
    _, start, end, _ = (int(number) for number in signature.byte_range)
    container = envelope.permitted_spelling(
        signature.signed_data, signature.signer_cert, end - start, token
    )
    if len(container) != end - start:
        raise BadStamp("The time stamp is larger than the room that the seal has for it.")
    stamped = pdf[:start] + container + pdf[end:]
    if fault := check_seal(stamped).fault:
        raise BadStamp(fault)
    return stamped
