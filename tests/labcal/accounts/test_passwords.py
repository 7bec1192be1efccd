import io
import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.models import F
from django.test import Client
from django.utils import timezone

from labcal.accounts.services import set_password
from labcal.accounts.tokens import issue_token
from labcal.audit import trail
from labcal.models import AuditEvent, User
from tests.support.jobs import run_jobs
from tests.support.people import PASSWORD, pages_as, rest_as

NEW = "another-long-one"
BROWSER = {"Accept": "text/html,*/*"}


def log_in(password, username="technician", address="192.0.2.1", client=None, **fields):
    typed = {"username": username, "password": password} | fields
    return (client or Client()).post("/login/", typed, REMOTE_ADDR=address)


def actions_of(user):
    return [event.action for event in trail.events_of(user).order_by("sequence")][1:]


def test_logins_and_logouts_are_audited(technician):
    client = Client()
    log_in("wrong", client=client)
    log_in(PASSWORD, client=client)
    client.post("/logout/")

    assert actions_of(technician) == ["user.login_failed", "user.logged_in", "user.logged_out"]
    assert AuditEvent.objects.get(action="user.logged_in").reason == "From 192.0.2.1"


def test_an_unknown_name_is_locked_out_alike_but_not_recorded(admin):
    events = AuditEvent.objects.count()

    statuses = [log_in("wrong", username="my-secret").status_code for _ in range(5)]

    assert statuses == [200, 200, 200, 200, 429]
    assert AuditEvent.objects.count() == events


def test_five_wrong_passwords_lock_that_address_out_for_a_while(technician):
    for _ in range(5):
        log_in("wrong")

    refused = log_in(PASSWORD)

    assert refused.status_code == 429
    assert "Try again in 15 minutes" in refused.text
    assert actions_of(technician) == ["user.login_failed"] * 5 + ["user.locked_out"]
    assert log_in(PASSWORD, address="192.0.2.2").status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in(PASSWORD).status_code == 302


def test_confirmations_are_locked_out_from_every_address_and_over_rest(admin, technician):
    rest = rest_as(technician)

    def confirm(password, number):
        body = {"current_password": password, "password": NEW}
        sender = {"REMOTE_ADDR": f"192.0.2.{number}", "HTTP_IDEMPOTENCY_KEY": str(number)}
        return rest.post("/api/v1/users/me/password/", body, **sender)

    assert [confirm("guess", n).status_code for n in range(5)] == [400, 400, 400, 400, 429]
    assert confirm(PASSWORD, 5).status_code == 429
    assert actions_of(technician)[-2:] == ["user.confirmation_failed", "user.locked_out"]
    assert "guess" not in str(list(AccessAttempt.objects.values()))

    set_password(admin, technician, PASSWORD)
    assert confirm(PASSWORD, 6).status_code == 200


def test_an_administrators_token_alone_sets_no_password(admin, manager):
    rest, url = rest_as(admin), f"/api/v1/users/{manager.pk}/password/"

    assert rest.post(url, {"password": NEW, "current_password": NEW}).status_code == 400
    assert rest.post(url, {"password": NEW, "current_password": PASSWORD}).status_code == 200

    assert User.objects.get(pk=manager.pk).check_password(NEW)


def test_a_token_cannot_issue_one_that_outlives_it(technician):
    token, secret = issue_token(technician, technician, "Brief", timezone.now() + timedelta(1))
    rest = Client(headers={"Authorization": f"Token {secret}"})

    later = {"name": "Longer", "expires_at": (timezone.now() + timedelta(2)).isoformat()}
    assert rest.post("/api/v1/tokens/", later).status_code == 400
    rest.post("/api/v1/tokens/", {"name": "Endless"})

    assert technician.tokens.get(name="Endless").expires_at == token.expires_at


def test_a_reset_link_comes_by_email_and_works_once(technician, mailoutbox, settings):
    client = Client()
    answers = [
        client.post("/reset/", {"name": name}, HTTP_HOST="localhost")
        for name in ("TECHNICIAN@lab.example", "technician", "nobody")
    ]
    run_jobs()

    [message] = mailoutbox
    assert {answer.url for answer in answers} == {"/login/"}
    path = re.search(rf"{settings.SITE_URL}(/reset/\S+)", message.body)[1]
    assert client.get(path[:-3] + "zz/").status_code == 400
    assert client.post(path, {"password": NEW, "repeated": NEW}).url == "/login/"
    assert "expired or has been used" in client.get(path).text
    assert actions_of(technician) == ["user.reset_requested", "user.password_set"]
    assert log_in(NEW).status_code == 302


def test_without_a_mail_server_no_link_is_made(technician, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.console.EmailBackend"

    assert "labcal password" in Client().get("/reset/").text
    assert Client().post("/reset/", {"name": "technician"}).status_code == 404
    assert actions_of(technician) == []


@pytest.mark.parametrize(
    ("headers", "extends"),
    [(BROWSER, True), (BROWSER | {"HX-Request": "true"}, False), ({"Accept": "*/*"}, False)],
)
def test_only_a_persons_activity_extends_the_login(technician, headers, extends):
    pages, soon = pages_as(technician), timezone.now() + timedelta(minutes=1)
    Session.objects.update(expire_date=soon)

    pages.get("/account/", headers=headers)

    left = Session.objects.get().expire_date - timezone.now()
    assert round(left / timedelta(minutes=1)) == (60 if extends else 1)


def test_pages_can_be_read_while_the_login_cannot_be_extended(technician):
    pages = pages_as(technician)

    def refuse_updates(execute, sql, *arguments):
        if sql.startswith("UPDATE"):
            raise OperationalError("database or disk is full")
        return execute(sql, *arguments)

    with connection.execute_wrapper(refuse_updates):
        assert pages.get("/account/", headers=BROWSER).status_code == 200


def test_a_form_sent_after_the_time_out_is_kept_through_the_login(admin):
    pages = pages_as(admin)
    Session.objects.update(expire_date=timezone.now())
    typed = {"username": "nina", "roles": ["auditor", "manager"], "password": "s3cret"}

    asked = pages.post("/users/add/", typed, headers=BROWSER)
    kept = {name: asked.context[name] for name in ("next", "unsent")}
    offered = log_in(PASSWORD, "admin", client=pages, **kept)

    assert asked.status_code == 401
    assert "s3cret" not in asked.text
    assert 'action="/users/add/"' in offered.text
    for field in ('name="username" value="nina"', 'name="roles" value="auditor"'):
        assert field in offered.text


def test_a_form_needs_its_csrf_token(admin):
    pages = Client(enforce_csrf_checks=True)
    pages.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")

    assert pages.post("/account/", {"name": "Forged"}).status_code == 403
    assert pages.post("/api/v1/tokens/", {"name": "Forged"}).status_code == 403
    assert not admin.tokens.exists()


def test_djangos_own_commands_are_audited(db, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{NEW}\n"))

    call_command("createsuperuser", username="ada", full_name="Ada Example", interactive=False)
    call_command("changepassword", "ada")

    user = User.objects.get()
    assert user.roles == ["administrator"]
    assert user.check_password(NEW)
    assert [e.action for e in trail.events_of(user)] == ["user.password_set", "user.created"]
