import copy
import io

import pytest
from django.test import Client

from labcal.errors import Refusal
from labcal.lab.services import update_lab_profile
from labcal.rest.parsing import StrictJSONParser
from labcal.rest.serializers import NumberField
from tests.support.people import pages_as, rest_as


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        (rb'{"name": "a\u0000b"}', "name", "U+0000"),
        (rb'{"a": [{"b": "\ud800"}]}', "a.0.b", "U+D800"),
        (rb'{"\ud800": 1}', None, "U+D800"),
        (b'{"a": [NaN]}', "a.0", "finite"),
        (b'{"a": -Infinity}', "a", "finite"),
        (b'{"a": 1e999}', "a", "finite"),
        (b'{"a": 9223372036854775808}', "a", "too many digits"),
        (b'{"a": -' + b"9" * 10_000 + b"}", "a", "too many digits"),
        (b'{"name": "a", "name": "b"}', "name", "twice"),
        (b"[" * 41 + b"]" * 41, None, "40 levels"),
        (b"[" * 100_000, None, "40 levels"),
        (b'{"name": }', None, "line 1 column 10"),
        (b'{"name": "\xe9"}', None, "UTF-8"),
        (b"[]", None, "Expected a dictionary"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_body_that_cannot_be_held_is_refused_by_name(technician, body, field, words):
    answer = rest_as(technician).post("/api/v1/tokens/", body, content_type="application/json")

    [error] = answer.json()["errors"]
    assert (answer.status_code, error["field"]) == (400, field)
    assert words in error["message"]


def test_a_json_number_keeps_its_written_digits():
    [number] = StrictJSONParser().parse(io.BytesIO(b"[50.100]"))

    assert number == 50.1
    assert NumberField().run_validation(copy.deepcopy(number)) == "50.100"


def test_a_service_refuses_text_that_postgresql_could_not_hold(admin):
    with pytest.raises(Refusal, match=r"U\+0000") as refusal:
        update_lab_profile(admin, {"name": "Example\0Lab"})
    assert refusal.value.field == "name"


@pytest.mark.parametrize("url", ["/api/v1/users/?q=a%00", "/users/?sort=%00", "/setup/a%00/"])
def test_a_nul_in_an_address_is_refused(admin, url):
    answer = pages_as(admin).get(url)

    assert answer.status_code == 400
    assert "U+0000" in answer.text


@pytest.mark.parametrize(
    ("url", "content_type", "megabytes"),
    [
        ("/api/v1/tokens/", "application/json", 10),
        ("/login/", "application/x-www-form-urlencoded", 10),
        ("/api/v1/tokens/", "multipart/form-data; boundary=x", 35),
    ],
)
def test_an_oversized_body_is_refused_unread(db, url, content_type, megabytes):
    length = megabytes * 2**20 + 1

    answer = Client().generic("POST", url, b"unread", content_type, CONTENT_LENGTH=length)

    assert answer.status_code == 413
    assert "25 MB for an uploaded file and 10 MB" in answer.text


def test_every_error_has_the_one_shape(technician):
    rest = rest_as(technician)
    answers = {
        401: Client().get("/api/v1/tokens/"),
        403: rest.get("/api/v1/users/"),
        404: rest.get("/api/v1/nothing/"),
        405: rest.delete("/api/v1/tokens/"),
        415: rest.post("/api/v1/tokens/", "name", content_type="text/plain"),
    }

    for status, answer in answers.items():
        [error] = answer.json()["errors"]
        assert (answer.status_code, set(error)) == (status, {"field", "message"})


def test_the_accept_header_never_stands_in_the_way(technician):
    answer = rest_as(technician).get("/api/v1/users/me/", HTTP_ACCEPT="application/pdf")

    assert answer.json()["username"] == "technician"
