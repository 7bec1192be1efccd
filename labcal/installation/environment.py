"""Settings from the environment that are checked, so that a slip gets a message that names it."""

import os
import re
from urllib.parse import unquote, urlsplit

from labcal.errors import Refusal


def site_url() -> str:
    url = (os.environ.get("LABCAL_SITE_URL") or "http://127.0.0.1:8000").strip().rstrip("/")
    if not re.fullmatch(r"https?://[^/?#@\s]+", url):
        raise Refusal(
            f"LABCAL_SITE_URL is “{url}”. Give a scheme and a host, without a path, "
            "such as https://labcal.example.org."
        )
    return url


def database_url() -> str:
    url = os.environ.get("DATABASE_URL", "").strip()
    if url and not re.match(r"(postgres|postgresql|sqlite)://", url):
        raise Refusal(
            "Write DATABASE_URL as postgres://USER:PASSWORD@HOST/NAME, or leave it unset."
        )
    return _readable("DATABASE_URL", url)


def whole_number(variable: str, default: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not re.fullmatch(r"[1-9][0-9]{0,5}", text):
        raise Refusal(f"{variable} is “{text}”. Give a whole number from 1 to 999999.")
    return int(text)


def log_level() -> str:
    level = os.environ.get("LABCAL_LOG_LEVEL", "").strip().upper() or "INFO"
    if level not in ("DEBUG", "INFO", "WARNING", "ERROR"):
        raise Refusal(f"LABCAL_LOG_LEVEL is “{level}”. Give DEBUG, INFO, WARNING or ERROR.")
    return level


def email_url() -> str:
    url = os.environ.get("LABCAL_EMAIL_URL", "").strip() or "consolemail://"
    if not re.match(r"(smtp|smtp\+tls|smtp\+ssl|consolemail|filemail)://", url):
        raise Refusal("Write LABCAL_EMAIL_URL as smtp+tls://USER:PASSWORD@HOST:587.")
    return _readable("LABCAL_EMAIL_URL", url)


def broker_url() -> str:
    urls = os.environ.get("CELERY_BROKER_URL", "").strip() or "filesystem://localhost"
    # Celery takes several addresses, with semicolons between.
    for url in urls.split(";"):
        _readable("CELERY_BROKER_URL", url)
    return urls


def _readable(variable: str, url: str) -> str:
    """Libraries print what they take for a host or port, which may be a piece of the password."""
    if url.startswith(("sqlite:", "filemail:", "filesystem:")) or _splits_as_meant(url):
        return url
    raise Refusal(
        f"{variable} cannot be read as USER:PASSWORD@HOST:PORT. In a password, write / as %2F, "
        "# as %23, @ as %40, % as %25, ? as %3F, ; as %3B, [ as %5B and ] as %5D."
    )


def _splits_as_meant(url: str) -> bool:
    try:
        parts = urlsplit(url)
        unquote(parts.password or "", errors="strict")
    except ValueError:
        return False
    # A later @, unless in an option, shows that a sign in the password ended the host early.
    in_an_option = parts.path and re.fullmatch(r"\w+=[^/]*", parts.query)
    if "@" in parts.path + parts.fragment + ("" if in_an_option else parts.query):
        return False
    hosts = parts.netloc.rpartition("@")[2].split(",")
    return all(re.fullmatch(r"(\[.*\]|[^:]*)(:[0-9]{0,5})?", host) for host in hosts)
