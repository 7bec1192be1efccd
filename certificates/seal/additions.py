"""What may follow a seal in its file: document time stamps (PAdES), and nothing else."""

from collections.abc import Sequence
from io import BytesIO

from asn1crypto import cms
from cryptography import x509
from lxml import etree
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult, ModificationLevel
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from certificates.seal.time_stamps import BadStamp, Stamp, check_stamp

# A tool that saves a file may note its own name and the time.
_NOTES_OF_SAVING = {"Producer", "ModDate", "ModifyDate", "MetadataDate"}
_XML = etree.XMLParser(resolve_entities=False, no_network=True)


def covered_length(signature: EmbeddedPdfSignature) -> int:
    """How long the file was when it was signed."""
    start, _, gap_end, rest = (int(number) for number in signature.byte_range)
    return gap_end + rest if start == 0 else 0


def only_stamps_were_added(pdf: bytes, seal: EmbeddedPdfSignature) -> bool:
    seal.compute_integrity_info(DEFAULT_DIFF_POLICY)  # type: ignore[no-untyped-call]
    changes = seal.diff_result
    if not isinstance(changes, DiffResult):
        return False
    # That policy would let the title and the author change too.
    as_sealed = _metadata(pdf[: covered_length(seal)])
    return changes.modification_level <= ModificationLevel.LTA_UPDATES and (
        _metadata(pdf) == as_sealed
    )


def document_stamp(
    pdf: bytes, signature: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate]
) -> Stamp:
    _, gap_start, gap_end, _ = (int(number) for number in signature.byte_range)
    token = cms.ContentInfo.load(bytes(signature.pkcs7_content))
    written, digits = pdf[gap_start:gap_end].lower(), token.dump().hex()
    if written != f"<{digits.ljust(len(written) - 2, '0')}>".encode():
        raise BadStamp("Something was put beside the time stamp, where it does not reach.")
    return check_stamp(token, pdf[:gap_start] + pdf[gap_end : covered_length(signature)], trusted)


def _metadata(pdf: bytes) -> set[str]:
    """What the file says of itself, as bare values: a tool may arrange them anew."""
    reader = PdfFileReader(BytesIO(pdf))
    reference = reader.trailer_view.get("/Info")
    info = {} if reference is None else reference.get_object()
    values = [(name[1:], f"{name} {info[name]}") for name in info]
    if "/Metadata" in reader.root:
        for element in etree.fromstring(reader.root["/Metadata"].data, _XML).iter("{*}*"):
            named = [(element.tag, element.text or ""), *element.items()]
            values += [(etree.QName(name).localname, str(text)) for name, text in named]
    left_out = {*_NOTES_OF_SAVING, "xmptk", "lang", "about", "parseType"}
    return {text.strip() for name, text in values if name not in left_out} - {""}
