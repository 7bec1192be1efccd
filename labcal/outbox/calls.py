"""An HTTP request to another server, bounded in time and size."""

import threading
from collections.abc import Mapping
from concurrent.futures import Future
from http.client import HTTPException
from urllib.error import HTTPError, URLError
from urllib.request import HTTPRedirectHandler, Request, build_opener

from labcal.outbox.services import NotDelivered

MOST_BYTES = 2**20


class TooSlow(NotDelivered):
    """The call took all of its time."""


class _NoRedirects(HTTPRedirectHandler):
    """Only the address that the lab has named is ever called."""

    def redirect_request(self, *arguments: object, **options: object) -> None:
        return None


def post(url: str, body: bytes, headers: Mapping[str, str], *, seconds: float) -> bytes:
    """The body of a 2xx answer, up to a megabyte. Anything else raises `NotDelivered`."""
    if not url.startswith(("http://", "https://")):
        raise NotDelivered("The address does not begin with http:// or https://.")
    answer: Future[bytes] = Future()

    def ask() -> None:
        try:
            request = Request(url, body, {"User-Agent": "LabCal", **headers})
            with build_opener(_NoRedirects).open(request, timeout=2 * seconds) as response:
                answer.set_result(response.read(MOST_BYTES))
        except Exception as error:
            answer.set_exception(error)

    # A socket's time-out bounds neither the look-up of a name nor an answer that trickles in.
    threading.Thread(target=ask, daemon=True).start()
    try:
        return answer.result(seconds)
    except TimeoutError:
        raise TooSlow(f"The server did not answer within {seconds:g} seconds.") from None
    except HTTPError as error:
        error.close()
        raise NotDelivered(f"The server answered with HTTP status {error.code}.") from None
    except (OSError, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise NotDelivered(f"The server could not be reached: {cause}.") from None
    except HTTPException:
        raise NotDelivered("The server's answer is not proper HTTP.") from None
