from io import BytesIO

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from pyhanko.pdf_utils.generic import NameObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import async_validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader, PdfWriter

from certificates.seal.checking import check_seal
from certificates.seal.envelope import finished
from certificates.seal.keys import generate_key
from certificates.seal.sealing import seal
from labcal.errors import Refusal
from tests.certificates.checks import assert_pdfsig_accepts
from tests.certificates.seal.authority import issue_key

ROOT = issue_key("Example Root", authority=True)
ISSUING = issue_key("Example Issuing Authority", under=ROOT, authority=True)
BOUGHT = issue_key("Example Lab", under=ISSUING, private_key=rsa.generate_private_key(65537, 2048))
GENERATED = generate_key("Example Lab")
EACH_KEY = pytest.mark.parametrize("key", [GENERATED, BOUGHT], ids=["generated", "bought"])


def blank():
    writer, output = PdfWriter(), BytesIO()
    writer.pdf_header = "%PDF-1.7"
    writer.add_blank_page(200, 200)
    writer.write(output)
    return output.getvalue()


def sealed(key=GENERATED):
    return seal(blank(), key, reason="Approved for issue")


def changed(pdf, position, mask=1):
    return pdf[:position] + bytes([pdf[position] ^ mask]) + pdf[position + 1 :]


def container(pdf):
    start = pdf.index(b"/Contents <") + len(b"/Contents <")
    return start, pdf.index(b">", start)


@EACH_KEY
def test_poppler_accepts_the_seal(key):
    assert "Common Name: Example Lab" in assert_pdfsig_accepts(sealed(key))


def test_the_full_pades_validation_accepts_the_seal():
    signature = PdfFileReader(BytesIO(sealed())).embedded_signatures[0]
    context = ValidationContext(trust_roots=[signature.signer_cert])
    assert finished(async_validate_pdf_signature(signature, context)).bottom_line


@EACH_KEY
def test_sealing_keeps_the_pdf_version(key):
    assert PdfReader(BytesIO(sealed(key))).root_object.get("/Version", "/1.7") == "/1.7"


@pytest.mark.parametrize(
    ("key", "given", "trusted"),
    [
        (GENERATED, [], False),
        (GENERATED, [GENERATED], True),
        (GENERATED, [generate_key("Example Lab"), ROOT], False),
        (BOUGHT, [BOUGHT], True),
        (BOUGHT, [ROOT], True),
        (BOUGHT, [issue_key("Example Root", authority=True)], False),
    ],
)
def test_a_key_is_trusted_only_if_it_or_its_authority_was_given(key, given, trusted):
    signer = check_seal(sealed(key), [each.certificate for each in given]).signer
    assert (signer.name, signer.fingerprint) == ("Example Lab", key.fingerprint)
    assert signer.trusted is trusted


@EACH_KEY
def test_a_changed_byte_anywhere_breaks_the_seal(key):
    pdf = sealed(key)
    positions = [*range(0, len(pdf), len(pdf) // 60), len(pdf) - 1]
    assert [at for at in positions if not check_seal(changed(pdf, at)).fault] == []


def test_the_padding_is_sealed_too():
    pdf = sealed()
    _, end = container(pdf)
    assert check_seal(changed(pdf, end - 1)).fault == "The seal itself was changed."


def test_the_case_of_a_digit_is_sealed_too():
    pdf = sealed()
    letter = pdf.index(b"A", container(pdf)[0])
    assert check_seal(changed(pdf, letter, 0x20)).fault == "The seal itself was changed."


def test_the_certificates_of_the_authorities_are_sealed_too():
    pdf = sealed(BOUGHT)
    position = pdf.index(ROOT.certificate.signature.hex().upper().encode()) + 20
    other = b"1" if pdf[position : position + 1] == b"0" else b"0"
    edited = pdf[:position] + other + pdf[position + 1 :]
    assert check_seal(edited).fault == "The seal itself was changed."


@pytest.mark.parametrize("extra", [b"\n", b"\0", b"% a comment\n"])
def test_an_appended_byte_breaks_the_seal(extra):
    assert check_seal(sealed() + extra).signer is None


def test_an_appended_edit_breaks_the_seal():
    writer, output = IncrementalPdfFileWriter(BytesIO(sealed())), BytesIO()
    writer.root["/PageMode"] = NameObject("/FullScreen")
    writer.update_root()
    writer.write(output)
    assert "does not cover the whole file" in check_seal(output.getvalue()).fault


def test_a_file_without_a_seal_says_so():
    assert "has no seal" in check_seal(blank()).fault


def test_sealing_works_inside_an_event_loop():
    async def seal_and_check():
        return check_seal(sealed(BOUGHT), [ROOT.certificate])

    assert finished(seal_and_check()).signer.trusted


def test_an_expired_key_does_not_seal():
    with pytest.raises(Refusal, match="in date"):
        sealed(issue_key("Example Lab", days=(-20, -10)))


@pytest.mark.parametrize(
    ("laboratory", "signer"),
    [("מעבדה לדוגמה Ltd", "מעבדה לדוגמה"), ("مختبر 1", "مختبر"), ("😀 Lab", "LabCal")],
)
def test_a_laboratory_of_any_name_can_seal(laboratory, signer):
    assert check_seal(sealed(generate_key(laboratory))).signer.name == signer
