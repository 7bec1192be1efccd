"""What the log says of requests, and what it never says."""

import logging
import re
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

logger = logging.getLogger("labcal.requests")

SLOW_SECONDS = 5

_SECRETS = re.compile(
    r"(://[^\s:/@]*:)\S*(?=@)"  # The password in the address of a database or broker.
    r"|(\bToken )[0-9a-f]{16,}"
    # Links that let their holder in.
    r"|((?<![\w.-])/(?:setup|reset/\d+|c|calendar|api/v1/verification)/)[^\s/]+"
)


class RedactingFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub(r"\1\2\3***", super().format(record))


class RequestLogMiddleware:
    """One line for a request that was denied, failed or was slow; at DEBUG, for every one."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = self.get_response(request)
        seconds, status = time.monotonic() - started, response.status_code
        notable = status in (401, 403, 413, 429) or status >= 500 or seconds > SLOW_SECONDS
        if logger.isEnabledFor(level := logging.INFO if notable else logging.DEBUG):
            logger.log(
                level,
                "%s %s answered %s in %.0f ms for %s from %s",
                request.method,
                request.path.encode("unicode_escape").decode(),
                status,
                1000 * seconds,
                _known_username(request) or "nobody",
                request.META.get("REMOTE_ADDR"),
            )
        return response


def _known_username(request: HttpRequest) -> str:
    # Looking the user up now could fail the way the request did.
    user = getattr(request, "_cached_user", None)
    if hasattr(request, "auth"):
        user = request.user
    return str(getattr(user, "username", ""))
