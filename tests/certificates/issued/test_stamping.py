import threading
from datetime import UTC, datetime, timedelta

import pytest

from certificates.document import rendering
from certificates.issued import stamping
from certificates.issued.files import issued_files
from certificates.issued.pack.archive import contents_of
from certificates.models import TimeStamp
from certificates.seal.checking import check_seal
from certificates.seal.time_stamps import request_for
from labcal.audit.verification import verify
from labcal.files import read_file
from tests.certificates.seal.test_sealing import blank
from tests.support.certificates import sample_certificate
from tests.support.jobs import send_messages
from tests.support.people import pages_as, rest_as
from tests.support.time_stamps import proper_answer, served_authority

REJECTION = bytes.fromhex("30053003020102")


@pytest.fixture
def certificate(technician, manager, monkeypatch):
    # The seal is real. Laying out the pages under it would only take time.
    monkeypatch.setattr(rendering, "archival_pdf", lambda *arguments: blank())
    return sample_certificate(technician, manager, "ice-point")


@pytest.fixture
def authority(manager):
    with served_authority() as server:
        name_authority(manager, server.url)
        yield server


def name_authority(manager, url):
    return rest_as(manager).patch("/api/v1/design/", {"time_stamp_url": url})


def stamps_of(certificate):
    check = check_seal(read_file(issued_files(certificate)[0]))
    assert check.fault is None
    return [stamp.authority for stamp in check.stamps]


def test_no_authority_is_asked_unless_the_lab_names_one(certificate):
    assert stamps_of(certificate) == []
    assert not TimeStamp.objects.exists()


@pytest.mark.parametrize("url", ["tsa.example", "ftp://tsa.example", "https://a:b@tsa.example"])
def test_an_unusable_address_is_refused(manager, url):
    assert name_authority(manager, url).data["errors"][0]["field"] == "time_stamp_url"


def test_the_issued_pdf_carries_the_stamp(manager, certificate, authority):
    assert stamps_of(certificate) == ["Example Time"]
    assert "by Example Time" in pages_as(manager).get(certificate.get_absolute_url()).text


def hours_late(request):
    return proper_answer(request, fixed_dt=datetime.now(UTC) - timedelta(hours=3))


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (lambda request: 503, "HTTP status 503"),
        (lambda request: 302, "HTTP status 302"),
        (lambda request: b"<html>", "is not a time stamp"),
        (lambda request: REJECTION, "was refused: rejection"),
        (lambda request: proper_answer(request_for(b"other", 1)), "belongs to another request"),
        (lambda request: proper_answer(request)[:-8] + bytes(8), "signature does not hold"),
        (hours_late, "more than an hour from"),
    ],
)
def test_without_a_good_answer_it_is_sealed_unstamped_and_says_why(
    admin, certificate, authority, answer, fault
):
    authority.answer = answer

    assert stamps_of(certificate) == []
    for page in (certificate.get_absolute_url(), "/system/"):
        assert fault in pages_as(admin).get(page).text


def test_only_the_first_of_a_batch_waits_for_a_silent_authority(
    technician, manager, certificate, authority, monkeypatch
):
    monkeypatch.setattr(stamping, "FIRST_SECONDS", 0.2)
    ended = threading.Event()
    authority.answer = lambda request: ended.wait(60) and 503

    issued_files(certificate)
    issued_files(sample_certificate(technician, manager))
    ended.set()

    first, second = TimeStamp.objects.order_by("pk").values_list("fault", flat=True)
    assert first == "The server did not answer within 0.2 seconds."
    assert "had just failed to answer" in second


def test_a_late_stamp_goes_in_a_copy_and_the_issued_file_stays(manager, certificate, authority):
    rest, url = rest_as(manager), f"/api/v1/certificates/{certificate.pk}/"
    authority.answer = lambda request: 503
    as_issued = rest.get(f"{url}pdf/").content
    send_messages()
    authority.answer = proper_answer

    assert rest.post(f"{url}time-stamp/").status_code == 202
    send_messages()

    assert rest.get(f"{url}pdf/").content == as_issued
    [stamp] = check_seal(rest.get(f"{url}stamped-copy/").content).stamps
    assert rest.get(url).data["time_stamp"]["authority"] == stamp.authority
    assert "Time-stamped copy" in pages_as(manager).get(certificate.get_absolute_url()).text
    assert verify(print).fault_count == 0


def test_a_late_stamp_is_in_the_auditors_pack(manager, certificate, authority):
    authority.answer = lambda request: 503
    issued_files(certificate)
    authority.answer = proper_answer
    stamping.ask_again(manager, certificate)
    send_messages()

    pack = dict(contents_of(manager, certificate))

    assert len(check_seal(pack["time-stamped.pdf"]).stamps) == 1
    assert b"time_stamp.missed" in pack["audit/events.json"]


def test_an_authority_that_is_no_longer_named_is_not_asked_again(manager, certificate, authority):
    authority.answer = lambda request: 503
    issued_files(certificate)

    name_authority(manager, "")
    send_messages()

    assert authority.asked == 1
    assert "has stopped asking" in pages_as(manager).get(certificate.get_absolute_url()).text
