import io

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from labcal.accounts.history import changes_by_others
from labcal.audit.verification import verify
from labcal.lab.services import update_lab_profile
from labcal.models import AuditEvent, KeptAnswer, SecondFactor
from tests.support.people import PASSWORD, pages_as, rest_as
from tests.support.second_factor import app_code, enrol


def log_in(code=""):
    typed = {"username": "manager", "password": PASSWORD, "one_time_password": code}
    return Client().post("/login/", typed).status_code


def test_enrolment_in_the_pages_ends_other_logins(manager):
    pages, other = pages_as(manager), pages_as(manager)

    shown = pages.post("/account/factor/", {"password": PASSWORD}, follow=True)
    secret = SecondFactor.objects.get().secret
    assert secret in shown.text
    assert secret not in other.get("/account/factor/confirm/", follow=True).text
    done = pages.post("/account/factor/confirm/", {"one_time_password": app_code(secret)})

    assert len(set(done.context["codes"])) == 10
    assert "Recovery codes left: 10" in pages.get("/account/").text
    assert other.get("/account/").status_code == 302


def test_enrolment_over_rest_leaves_no_secret_on_record(manager):
    rest, url = rest_as(manager), "/api/v1/second-factor/"

    secret = rest.post(url, {"password": PASSWORD}, HTTP_IDEMPOTENCY_KEY="1").json()["secret"]
    body = {"one_time_password": app_code(secret)}
    codes = rest.post(f"{url}confirm/", body, HTTP_IDEMPOTENCY_KEY="2").json()["recovery_codes"]

    on_record = str([*AuditEvent.objects.values(), *KeptAnswer.objects.values()])
    assert [each for each in (secret, *codes) if each in on_record] == []
    assert verify(print).fault_count == 0


def test_an_unfinished_enrolment_locks_nobody_out(manager):
    rest_as(manager).post("/api/v1/second-factor/", {"password": PASSWORD})

    assert log_in() == 302


def test_a_login_takes_a_code_and_each_only_once(manager):
    code, [recovery_code, *_] = enrol(manager)

    assert log_in() == 200
    assert [log_in(code), log_in(code)] == [302, 200]
    assert [log_in(recovery_code.upper()), log_in(recovery_code)] == [302, 200]


def test_five_wrong_codes_lock_for_a_while(manager):
    code, _ = enrol(manager)

    assert [log_in(wrong) for wrong in ("1", "x", "²" * 6, "2", "3")] == [200] * 4 + [429]
    assert log_in(code) == 429
    SecondFactor.objects.update(locked_until=timezone.now())
    assert log_in(code) == 302


def test_new_recovery_codes_replace_the_old(manager):
    code, old = enrol(manager)
    typed = {"password": PASSWORD, "one_time_password": code}

    new = pages_as(manager).post("/account/factor/codes/", typed).context["codes"]

    assert [log_in(old[0]), log_in(new[0])] == [200, 302]


def test_removing_ones_own_takes_a_code(manager):
    (code, _), rest, url = enrol(manager), rest_as(manager), "/api/v1/second-factor/remove/"

    assert rest.post(url, {"password": PASSWORD}).status_code == 400
    assert rest.post(url, {"password": PASSWORD, "one_time_password": code}).status_code == 204
    assert log_in() == 302


def test_an_administrator_removes_a_lost_one_openly(admin, manager):
    enrol(manager)

    pages_as(admin).post(f"/users/{manager.pk}/factor/", {"password": PASSWORD})

    assert log_in() == 302
    assert [c.what for c in changes_by_others(manager)] == ["Removed the second factor of manager"]


def test_the_command_line_is_a_way_back_in(manager, monkeypatch):
    enrol(manager)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n"))

    call_command("changepassword", "manager", "--remove-second-factor")

    assert log_in() == 302


@pytest.mark.parametrize("role", ["manager", "admin"])
def test_a_lab_can_require_it(request, admin, technician, role):
    user = request.getfixturevalue(role)
    update_lab_profile(admin, {"requires_second_factor": True})

    assert pages_as(user).get("/equipment/").url == "/account/factor/"
    assert rest_as(user).patch("/api/v1/lab/", {"phone": "1"}).status_code == 403
    assert pages_as(technician).get("/equipment/").status_code == 200
    enrol(user)
    assert pages_as(user).get("/equipment/").status_code == 200
    assert rest_as(user).patch("/api/v1/lab/", {"phone": "1"}).status_code == 200
