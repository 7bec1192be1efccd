import pytest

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
