import logging

import pytest
from django.test import Client

from labcal.installation.logs import RedactingFormatter
from tests.support.people import rest_as


@pytest.mark.parametrize(
    ("said", "logged"),
    [
        ("No redis://:s3cret@redis:6379/0.", "No redis://:***@redis:6379/0."),
        ("postgres://lab:s3/cr@t@db/lab", "postgres://lab:***@db/lab"),
        ("Authorization: Token " + "ab12" * 12, "Authorization: Token ***"),
        ("Internal Server Error: /setup/abc123/", "Internal Server Error: /setup/***/"),
        ("GET /calendar/abc.ics", "GET /calendar/***"),
        ("GET /reset/7/c2x-abc/ and /c/xyz", "GET /reset/7/***/ and /c/***"),
        (
            "GET /runs/7/setup/day/ at http://lab:8000/",
            "GET /runs/7/setup/day/ at http://lab:8000/",
        ),
    ],
)
def test_secrets_are_struck_from_messages_and_tracebacks(said, logged):
    record = logging.makeLogRecord({"msg": said, "exc_info": (OSError, OSError(said), None)})

    assert RedactingFormatter().format(record).endswith(f": {logged}\nOSError: {logged}")


def test_a_denied_request_is_logged_with_its_user(technician, caplog):
    rest_as(technician).get("/api/v1/users/?q=private")

    [line] = caplog.messages
    assert line.startswith("GET /api/v1/users/ answered 403 in ")
    assert line.endswith(" ms for technician from 127.0.0.1")


def test_a_failed_login_logs_nothing_that_was_typed(db, caplog):
    for _ in range(5):
        Client().post("/login/", {"username": "s3cret-one", "password": "s3cret-two"})

    assert "POST /login/ answered 429" in caplog.text
    assert "s3cret" not in caplog.text
