"""RFC 3161 time stamps: an authority's signature on a hash and the time at which it saw it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from asn1crypto import cms, core, tsp
from cryptography import x509
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from certificates.seal.keys import fingerprint, holder
from certificates.seal.trust import is_trusted

STRONG_DIGESTS = ("sha256", "sha384", "sha512", "sha3_256", "sha3_384", "sha3_512")


class BadStamp(Exception):
    """Its message says what is wrong with a time stamp."""


@dataclass(frozen=True)
class Stamp:
    time: datetime
    authority: str
    fingerprint: str
    trusted: bool


def request_for(stamped: bytes, nonce: int) -> bytes:
    imprint = {
        "hash_algorithm": {"algorithm": "sha256"},
        "hashed_message": hashlib.sha256(stamped).digest(),
    }
    request = {"version": 1, "message_imprint": imprint, "nonce": nonce, "cert_req": True}
    return bytes(tsp.TimeStampReq(request).dump())


def token_in(answer: bytes, nonce: int) -> cms.ContentInfo:
    """The time stamp in an authority's answer. `check_stamp` has yet to judge it."""
    try:
        response = tsp.TimeStampResp.load(answer, strict=True)
        # Read by itself, as the parser asks for a token even where the request was refused.
        status = tsp.PKIStatusInfo.load(response.contents).native
        if status["status"] not in ("granted", "granted_with_mods"):
            words = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())]
            raise BadStamp(f"The request was refused: {'; '.join(words) or status['status']}.")
        token = cms.ContentInfo.load(response["time_stamp_token"].dump())
        if token["content"]["encap_content_info"]["content"].parsed["nonce"].native != nonce:
            raise BadStamp("The answer belongs to another request.")
    except (ValueError, TypeError, KeyError, AttributeError):
        raise BadStamp("The answer is not a time stamp.") from None
    return token


def check_stamp(
    token: cms.ContentInfo, stamped: bytes, trusted: Sequence[x509.Certificate] = ()
) -> Stamp:
    try:
        return _checked(token, stamped, trusted)
    except BadStamp:
        raise
    except Exception:  # Damaged bytes make the ASN.1 parser raise almost anything.
        raise BadStamp("The time stamp is damaged or forged: it cannot be checked.") from None


def _checked(token: cms.ContentInfo, stamped: bytes, trusted: Sequence[x509.Certificate]) -> Stamp:
    signed = token["content"]
    [signer], content = signed["signer_infos"], signed["encap_content_info"]["content"]
    carried = extract_certificate_info(signed)
    certificate = carried.signer_cert
    digest = hashlib.new(signer["digest_algorithm"]["algorithm"].native, bytes(content)).digest()
    is_sound = validate_sig_integrity(
        signer, certificate, expected_content_type="tst_info", actual_digest=digest
    )
    if not (all(is_sound) and _has_plain_wrapping(signed)):
        raise BadStamp("The time stamp is forged or changed: its signature does not hold.")
    imprint, time = content.parsed["message_imprint"], content.parsed["gen_time"].native
    algorithm = imprint["hash_algorithm"]["algorithm"].native
    if algorithm not in STRONG_DIGESTS:
        raise BadStamp(f"The time stamp rests on {algorithm}, which is too weak.")
    if imprint["hashed_message"].native != hashlib.new(algorithm, stamped).digest():
        raise BadStamp("The time stamp was made for something else than this file.")
    if not certificate.not_valid_before <= time <= certificate.not_valid_after:
        raise BadStamp("The authority's certificate was not valid at the time that it states.")
    # RFC 3161, 2.3: or any key that a trusted issuer has certified could state a time.
    purposes = certificate.extended_key_usage_value
    may_stamp = purposes is not None and "time_stamping" in purposes.native
    parsed = x509.load_der_x509_certificate(certificate.dump())
    return Stamp(
        time=time.astimezone(UTC),
        authority=holder(parsed.subject),
        fingerprint=fingerprint(parsed),
        trusted=parsed in trusted
        or (may_stamp and is_trusted(certificate, carried.other_certs, time, trusted)),
    )


def _has_plain_wrapping(signed: cms.SignedData) -> bool:
    """The authority's signature does not cover these fields, so they must be the usual ones."""
    signer = signed["signer_infos"][0]
    digests = [signer["digest_algorithm"], *signed["digest_algorithms"]]
    bindings = {"signing_certificate", "signing_certificate_v2"}
    return (
        signed["version"].native == "v3"
        and signer["version"].native in ("v1", "v3")
        and signed["encap_content_info"]["content_type"].native == "tst_info"
        and signer["digest_algorithm"]["algorithm"].native
        in [each["algorithm"].native for each in signed["digest_algorithms"]]
        and all(each["parameters"].dump() in (b"", core.Null().dump()) for each in digests)
        and any(each["type"].native in bindings for each in signer["signed_attrs"])
        and not signer["unsigned_attrs"].native
    )
