"""Whether a certificate was issued under one that the user trusts."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, ValidationError

from certificates.seal.envelope import finished


def is_trusted(
    certificate: asn1.Certificate,
    carried: Iterable[asn1.Certificate],
    moment: datetime | None,
    trusted: Sequence[x509.Certificate],
) -> bool:
    """It is one of `trusted`, or an authority among them vouched for it at that moment."""
    given = [asn1.Certificate.load(each.public_bytes(Encoding.DER)) for each in trusted]
    if certificate.sha256 in {each.sha256 for each in given}:
        return True
    if not (authorities := [each for each in given if each.ca]):
        return False
    context = ValidationContext(trust_roots=authorities, moment=moment, allow_fetching=False)
    validator = CertificateValidator(certificate, carried, validation_context=context)
    try:
        finished(validator.async_validate_path())
    except (PathError, ValidationError):
        return False
    return True
