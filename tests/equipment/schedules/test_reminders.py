import socket
from datetime import UTC, date, datetime
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.utils import timezone
from icalendar import Calendar

from equipment.register.services import update_equipment
from equipment.schedules.digest import send_due_digests
from equipment.schedules.services import add_schedule
from labcal.accounts.services import update_user
from labcal.lab.services import update_lab_profile
from tests.support.jobs import send_messages
from tests.support.people import pages_as, rest_as
from tests.support.register import make_item


def send_digests():
    send_due_digests()
    send_messages()


@pytest.fixture
def at(monkeypatch):
    def set_clock(day, hour):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 3, day, hour, tzinfo=UTC))

    set_clock(10, 8)
    return set_clock


@pytest.fixture
def overdue(technician, at):
    item = make_item(technician, asset_tag="T-1", name="Probe <A>; b,\nBEGIN:VEVENT")
    return add_schedule(technician, item, every=12, last_done_on=date(2025, 3, 1))


def test_the_digest_goes_out_once_a_day_in_the_lab_s_morning(admin, overdue, at, mailoutbox):
    update_lab_profile(admin, {"time_zone": "America/New_York"})
    sent = []
    for day, hour in [(10, 8), (10, 10), (10, 11), (11, 3), (11, 10)]:
        at(day, hour)
        send_digests()
        sent.append(len(mailoutbox))
    assert sent == [0, 1, 1, 1, 2]
    assert mailoutbox[0].subject == "LabCal: 1 overdue"
    assert "2026-03-01  T-1 Probe <A>" in mailoutbox[0].body


def test_each_person_chooses(technician, manager, auditor, overdue, mailoutbox):
    pages_as(technician).post("/due/digest/off/")
    rest_as(auditor).put("/api/v1/reminders/", {"wants_digest": True}, format="json")
    send_digests()
    assert [mail.to for mail in mailoutbox] == [[auditor.email], [manager.email]]


def test_no_digest_when_nothing_is_due(technician, at, mailoutbox):
    send_digests()
    assert not mailoutbox


def test_a_digest_that_the_mail_server_refused_is_tried_again(overdue, at, settings, mailoutbox):
    working = settings.EMAIL_BACKEND
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        send_digests()
    settings.EMAIL_BACKEND = working
    at(10, 9)
    send_digests()
    assert len(mailoutbox) == 1


def test_control_characters_do_not_reach_the_digest(admin, technician, overdue, mailoutbox):
    update_lab_profile(admin, {"name": "Example\r\nLab"})
    update_equipment(technician, overdue.equipment, {"location": "Room\x1b[2J\x07\x85\u202e7"})
    send_digests()
    lines = mailoutbox[0].body.split("\n")
    assert lines[0] == "Due dates at Example Lab on 2026-03-10"
    assert "T-1 Probe <A>; b, BEGIN:VEVENT (Room [2J   7)" in lines[3]


def test_the_feed_holds_one_all_day_event_for_each_schedule(technician, overdue):
    address = pages_as(technician).post("/due/reminders/").context["address"]
    path = urlsplit(address).path
    (event,) = Calendar.from_ical(Client().get(path).content).walk("VEVENT")
    assert (event["dtstart"].dt, event["dtend"].dt) == (date(2026, 3, 1), date(2026, 3, 2))
    assert event["summary"] == "Calibration due: T-1 Probe <A>; b, BEGIN:VEVENT"
    assert b"VEVENT" not in Client().get(path, {"kind": "check"}).content


def test_an_address_ends_when_replaced_revoked_or_its_holder_leaves(admin, technician):
    rest = rest_as(technician)

    def issue():
        return urlsplit(rest.post("/api/v1/reminders/feed/").data["address"]).path

    first, second = issue(), issue()
    assert [Client().get(path).status_code for path in (first, second)] == [404, 200]
    rest.delete("/api/v1/reminders/feed/")
    assert Client().get(second).status_code == 404
    third = issue()
    update_user(admin, technician, {"is_active": False})
    assert Client().get(third).status_code == 404


def test_line_breaks_in_names_do_not_spoil_the_feed(admin, technician, overdue):
    update_lab_profile(admin, {"name": "Example\r\nLab"})
    update_equipment(technician, overdue.equipment, {"location": "Room\x0b7"})
    address = rest_as(technician).post("/api/v1/reminders/feed/").data["address"]
    calendar = Calendar.from_ical(Client().get(urlsplit(address).path).content)
    assert calendar["x-wr-calname"].endswith("Example Lab")
    assert calendar.walk("VEVENT")[0]["location"] == "Room 7"
