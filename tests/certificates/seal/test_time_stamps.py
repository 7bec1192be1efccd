from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography.x509 import ExtendedKeyUsageOID
from pyhanko.pdf_utils.generic import NameObject, NumberObject, TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.validation import async_validate_pdf_signature

from certificates.document.rendering import render_issued
from certificates.seal.checking import check_seal
from certificates.seal.envelope import finished
from certificates.seal.sealing import add_time_stamp, seal, seal_signature
from certificates.seal.time_stamps import BadStamp, request_for, token_in
from labcal.cli import main
from tests.certificates.checks import assert_pdfsig_accepts
from tests.certificates.seal.test_sealing import GENERATED, blank, container, sealed
from tests.support.snapshots import issued
from tests.support.time_stamps import ROOT, proper_answer, stamper

NOW = datetime.now(UTC).replace(microsecond=0)


def stamped(**options):
    pdf = seal(blank(), GENERATED, reason="Issue", room_for_stamp=True)
    answer = proper_answer(request_for(seal_signature(pdf), 7), fixed_dt=NOW, **options)
    return add_time_stamp(pdf, token_in(answer, 7))


def stamped_later(pdf, change=lambda writer: None, **options):
    writer, output = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    change(writer)
    other_tool = PdfTimeStamper(stamper(**{"fixed_dt": NOW} | options))
    finished(other_tool.async_timestamp_pdf(writer, "sha256", output=output))
    return output.getvalue()


@pytest.fixture
def verified(tmp_path, capsys):
    def verify(pdf, authority=None):
        (tmp_path / "c.pdf").write_bytes(pdf)
        (tmp_path / "a.pem").write_bytes(authority.public_pem() if authority else b"")
        trust = ["--trust-stamps", str(tmp_path / "a.pem")] if authority else []
        return main(["verify", str(tmp_path / "c.pdf"), *trust]), capsys.readouterr().out

    return verify


def test_verify_names_time_and_authority_and_does_not_trust_by_itself(verified):
    code, report = verified(stamped())

    assert code == 0
    assert f"{NOW.isoformat(' ')}, by the time-stamp authority Example Time" in report
    assert "The authority is not trusted" in report


def test_an_authority_under_a_given_root_is_trusted(verified):
    code, report = verified(stamped(), ROOT)

    assert code == 0
    assert "The authority is trusted" in report


def test_a_key_that_the_root_certified_for_another_purpose_is_not(verified):
    assert verified(stamped(purpose=ExtendedKeyUsageOID.SERVER_AUTH), ROOT)[0] == 1


def test_a_missing_stamp_fails_where_one_is_asked_for(verified):
    assert "FAULT     The file has no time stamp" in verified(sealed(), ROOT)[1]


def test_other_tools_accept_the_stamped_seal():
    pdf = stamped()
    [signature] = PdfFileReader(BytesIO(pdf)).embedded_signatures

    assert_pdfsig_accepts(pdf)
    stamp = finished(async_validate_pdf_signature(signature)).timestamp_validity
    assert stamp.intact
    assert stamp.timestamp == NOW


@pytest.mark.parametrize("make", [stamped, lambda: stamped_later(sealed())])
def test_a_stamp_whose_time_was_changed_is_rejected(make):
    true, false = (
        f"{time:%Y%m%d%H%M%S}".encode().hex().encode() for time in (NOW, NOW - timedelta(hours=1))
    )

    assert "forged" in check_seal(make().replace(true, false)).fault


def test_a_change_to_a_stamps_unsigned_wrapping_is_rejected():
    sha256_with_null, with_octets = b"6086480165030402010500", b"6086480165030402010400"
    pdf = stamped()
    at = pdf.index(sha256_with_null, pdf.index(b"2A864886F70D010910020E"))  # The stamp's attribute.

    assert "forged" in check_seal(pdf[:at] + with_octets + pdf[at + 22 :]).fault


def test_a_stamp_from_another_seal_is_rejected():
    pdf = seal(blank(), GENERATED, reason="Issue", room_for_stamp=True)
    token = token_in(proper_answer(request_for(seal_signature(sealed()), 7)), 7)

    with pytest.raises(BadStamp, match="made for something else"):
        add_time_stamp(pdf, token)


def test_a_stamp_outside_the_life_of_the_authoritys_key_is_rejected():
    pdf = stamped_later(sealed(), fixed_dt=NOW - timedelta(days=9))

    assert "was not valid at the time" in check_seal(pdf).fault


def test_nothing_hides_in_the_room_beside_a_stamp():
    pdf = stamped()
    end = container(pdf)[1]
    later = stamped_later(sealed())
    last = later.rindex(b"00>")

    assert check_seal(pdf[: end - 1] + b"1" + pdf[end:]).fault == "The seal itself was changed."
    assert "beside the time stamp" in check_seal(later[:last] + b"1" + later[last + 1 :]).fault


def test_a_real_certificate_takes_document_time_stamps_from_another_tool(verified):
    pdf = stamped_later(stamped_later(render_issued(issued("ice-point"), GENERATED)))

    code, report = verified(pdf, ROOT)

    assert code == 0, report
    assert report.count("Stamped ") == 2


def turn_the_page(writer):
    page = writer.root["/Pages"]["/Kids"][0].get_object()
    page[NameObject("/Rotate")] = NumberObject(180)
    writer.update_container(page)


def change_the_title(writer):
    info = writer.trailer_view["/Info"]
    info[NameObject("/Title")] = TextStringObject("Another certificate")
    writer.update_container(info)


@pytest.mark.parametrize("change", [turn_the_page, change_the_title])
def test_a_change_that_comes_with_a_document_time_stamp_is_rejected(change):
    assert check_seal(stamped_later(sealed(), change)).fault.startswith("More than a time stamp")


def test_bytes_after_a_document_time_stamp_are_rejected():
    assert "does not cover the whole file" in check_seal(stamped_later(sealed()) + b"\n").fault
