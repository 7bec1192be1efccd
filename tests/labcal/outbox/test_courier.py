import socket
import sys
from datetime import timedelta

import pytest
import time_machine
from django.core.mail import EmailMessage
from django.utils import timezone

from labcal.accounts import reset
from labcal.jobs.services import enqueue
from labcal.models import Job, OutgoingMessage
from labcal.outbox.mail import queue_mail
from tests.support.jobs import run_jobs, send_messages
from tests.support.people import pages_as, rest_as
from tests.support.processes import running, shared_lab, wait_for


@pytest.fixture
def message(admin):
    return queue_mail("pat@lab.example", "Due\r\nBcc: x@lab.example", "A\x1b[2J\r\nB", about=admin)


@pytest.fixture
def mail_server_down(settings):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        yield


def send_at(moment):
    with time_machine.travel(moment, tick=False):
        send_messages()


def test_a_message_is_sent_once(message, mailoutbox):
    send_messages()
    send_at(timezone.now() + timedelta(hours=2))

    assert [mail.to for mail in mailoutbox] == [["pat@lab.example"]]


def test_control_characters_reach_neither_subject_nor_body(message, mailoutbox):
    send_messages()

    assert (mailoutbox[0].subject, mailoutbox[0].body) == ("Due Bcc: x@lab.example", "A [2J\nB")


def test_the_pause_doubles_up_to_an_hour(message, mail_server_down):
    pauses = []
    for _ in range(9):
        send_at(due := message.next_attempt_at)
        message.refresh_from_db()
        pauses.append((message.next_attempt_at - due).total_seconds())

    assert pauses == pytest.approx([30, 60, 120, 240, 480, 960, 1920, 3600, 3600], abs=0.01)


def test_a_crash_while_sending_loses_nothing(message, mailoutbox, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(EmailMessage, "send", lambda mail: sys.exit())
        send_messages()

    send_at(timezone.now() + timedelta(minutes=6))

    assert str(message.uid) in mailoutbox[0].extra_headers["Message-ID"]


def test_the_system_page_says_why_a_message_waits(admin, message, mail_server_down):
    send_messages()

    assert "The mail server did not take the message" in pages_as(admin).get("/system/").text


def test_a_message_that_was_given_up_can_be_sent_by_hand(admin, message, mailoutbox):
    OutgoingMessage.objects.update(expires_at=timezone.now())
    send_messages()
    assert rest_as(admin).get(f"/api/v1/outbox/{message.pk}/").data["state"] == "failed"

    pages_as(admin).post(f"/outbox/{message.pk}/retry/")
    send_messages()

    assert len(mailoutbox) == 1


def test_a_cancelled_message_is_not_sent(admin, message, mailoutbox):
    rest_as(admin).post(f"/api/v1/outbox/{message.pk}/cancel/")
    send_messages()

    assert mailoutbox == []


def test_a_reset_job_of_release_1_sends_a_link_that_is_not_stored(technician, mailoutbox):
    enqueue(technician, "labcal.accounts.reset.send_link", technician, "Password reset e-mail")
    run_jobs()

    assert "/reset/" in mailoutbox[0].body
    assert "/reset/" not in str(OutgoingMessage.objects.values().get())


def test_the_scheduler_and_no_worker_waits_for_a_silent_mail_server(transactional_db, technician):
    reset.request_reset("technician", "From a test")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(120)
        env = shared_lab(LABCAL_EMAIL_URL=f"smtp://127.0.0.1:{silent.getsockname()[1]}")
        with running("process", "scheduler", env=env):
            silent.accept()[0].close()
            error = wait_for(lambda: OutgoingMessage.objects.get().error)

    assert error.startswith("The mail server did not take")
    assert not Job.objects.exists()
