"""What people and programs are told while the database is busy or absent."""

import html
import re
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from django.db import connection
from django.http import HttpRequest

from equipment.models import Customer
from labcal.cli import main
from labcal.models import ApiToken
from labcal.web.errors import unavailable
from tests.support.docs import code_blocks
from tests.support.locks import lock_held
from tests.support.people import PASSWORD, pages_as, rest_as


@pytest.fixture(autouse=True)
def impatient(transactional_db, settings):
    """Writers give up almost at once."""
    settings.WRITE_PATIENCE_SECONDS = 0.01
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA busy_timeout = 10")
    yield
    connection.close()


def kept_fields(page):
    fields = re.findall(r'<input type="hidden" name="(.*?)" value="(.*?)">', page.text, re.S)
    return {name: html.unescape(value) for name, value in fields}


@pytest.fixture
def lose_database(tmp_path):
    usual = connection.settings_dict

    def lose():
        connection.close()
        # No socket and no file is there.
        place = "NAME" if connection.vendor == "sqlite" else "HOST"
        connection.settings_dict = usual | {place: str(tmp_path / "gone" / "lab")}

    yield lose
    connection.settings_dict = usual


def test_a_request_that_found_the_database_busy_takes_effect_once_under_its_key(technician):
    rest = rest_as(technician)

    def send():
        return rest.post("/api/v1/customers/", {"name": "Ward 3"}, headers={"Idempotency-Key": "1"})

    with lock_held():
        refused = send()

    assert refused.status_code == 503
    assert refused["Retry-After"] == "5"
    assert "busy" in refused.json()["errors"][0]["message"]
    assert send().status_code == 201
    assert send()["Idempotent-Replayed"] == "true"
    assert Customer.objects.count() == 1


def test_a_form_that_found_the_database_busy_can_be_sent_again(technician):
    pages, name = pages_as(technician), 'Ward "3" <east>'

    with lock_held():
        refused = pages.post("/customers/add/", {"name": name})

    assert refused.status_code == 503
    assert refused["Retry-After"] == "5"
    pages.post("/customers/add/", kept_fields(refused))
    assert Customer.objects.get().name == name


def test_a_password_is_not_written_into_the_page():
    request = HttpRequest()
    request.POST.update({"password": PASSWORD, "reason": "Checked"})

    assert kept_fields(unavailable(request)) == {"reason": "Checked"}


@pytest.mark.parametrize("path", ["/equipment/", "/api/v1/equipment/", "/healthz"])
def test_an_absent_database_answers_503(technician, lose_database, path):
    pages = pages_as(technician)
    pages.raise_request_exception = False
    lose_database()

    answer = pages.get(path, headers={"Accept": "text/html"})

    assert answer.status_code == 503
    assert answer["Retry-After"] == "5"


def test_a_form_outlives_an_absent_database(technician, lose_database):
    pages = pages_as(technician)
    pages.raise_request_exception = False
    lose_database()

    assert kept_fields(pages.post("/customers/add/", {"name": "Ward 3"})) == {"name": "Ward 3"}


def test_a_command_says_that_the_database_is_busy(technician, capsys):
    with lock_held():
        assert main(["token", "technician"]) == 2

    assert "busy" in capsys.readouterr().err
    assert not ApiToken.objects.exists()


def test_the_manuals_client_waits_and_sends_the_same_key_again(monkeypatch):
    [client] = code_blocks("rest.md", "python")
    for name in ("LABCAL_URL", "TECHNICIAN_TOKEN", "MANAGER_TOKEN"):
        monkeypatch.setenv(name, "example")
    names = {}
    exec(client.partition("\nitem = ")[0], names)
    busy = SimpleNamespace(ok=False, status_code=503, headers={"Retry-After": "7"}, text="Busy")
    done = SimpleNamespace(ok=True, status_code=201)
    request, sleep = Mock(side_effect=[busy, done]), Mock()
    monkeypatch.setattr("requests.request", request)
    names["time"] = SimpleNamespace(sleep=sleep)

    assert names["call"]("token", "customers/", {"name": "Ward 3"}) is done
    sleep.assert_called_once_with(7)
    assert request.call_args_list[0] == request.call_args_list[1]
