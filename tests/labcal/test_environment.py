import re

import pytest

from labcal.cli import main
from labcal.errors import Refusal
from labcal.installation import environment


def idle_minutes():
    return environment.whole_number("LABCAL_IDLE_MINUTES", 60)


@pytest.mark.parametrize(
    ("read", "variable", "slip", "default"),
    [
        (environment.site_url, "LABCAL_SITE_URL", "https://x.example/a", "http://127.0.0.1:8000"),
        (environment.database_url, "DATABASE_URL", "mysql://lab:s3cret@db/lab", ""),
        (environment.email_url, "LABCAL_EMAIL_URL", "lab:s3cret@mail", "consolemail://"),
        (environment.log_level, "LABCAL_LOG_LEVEL", "loud", "INFO"),
        (idle_minutes, "LABCAL_IDLE_MINUTES", "0", 60),
    ],
)
def test_a_slip_is_named_and_an_empty_setting_is_none(monkeypatch, read, variable, slip, default):
    monkeypatch.setenv(variable, "")
    assert read() == default

    monkeypatch.setenv(variable, slip)
    with pytest.raises(Refusal, match=variable) as refusal:
        read()
    assert "s3cret" not in refusal.value.message


ADDRESSES = pytest.mark.parametrize(
    ("read", "variable", "pattern"),
    [
        (environment.database_url, "DATABASE_URL", "postgres://lab:{}@db.example/lab"),
        (environment.email_url, "LABCAL_EMAIL_URL", "smtp+tls://a@b.example:{}@mail.example:587"),
        (environment.broker_url, "CELERY_BROKER_URL", "redis://:{}@redis.example:6379/0"),
    ],
)


@ADDRESSES
@pytest.mark.parametrize("start", ["s3cret", "4711"])
@pytest.mark.parametrize("sign", ["/", "#", "?", "[", "@x/", "@x#", "%ff"])
def test_a_sign_that_breaks_a_password_is_explained_without_showing_it(
    monkeypatch, read, variable, pattern, start, sign
):
    monkeypatch.setenv(variable, pattern.format(f"{start}{sign}h1dden"))

    with pytest.raises(Refusal, match=f"{variable} .* write / as %2F") as refusal:
        read()
    assert not re.search("s3cret|4711|h1dden", refusal.value.message)
    assert refusal.value.__context__ is None


@ADDRESSES
@pytest.mark.parametrize("password", ["a%2Fb%23c%40d%25", "a@b", "100%sure"])
def test_a_password_with_one_reading_is_taken(monkeypatch, read, variable, pattern, password):
    monkeypatch.setenv(variable, pattern.format(password))

    assert read() == pattern.format(password)


def test_on_windows_a_lab_is_sent_to_docker_or_wsl(monkeypatch, capsys):
    monkeypatch.setattr("sys.platform", "win32")

    assert main(["serve"]) == 2
    assert "Docker or in WSL" in capsys.readouterr().err
