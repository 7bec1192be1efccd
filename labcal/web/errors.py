"""Error pages, and their JSON form under /api/."""

import sys

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from labcal.errors import Conflict, Forbidden, LockedOut, Refusal
from labcal.service import CannotWrite, disk_fault
from labcal.write_lock import UNAVAILABLE, is_unavailable

_STATUSES = {Forbidden: 403, Conflict: 409, LockedOut: 429, CannotWrite: 507}
RETRY_AFTER = {"Retry-After": "5"}


def status_of(refusal: Refusal) -> int:
    if disk_fault(refusal):
        return _STATUSES[CannotWrite]
    return next((status for kind, status in _STATUSES.items() if isinstance(refusal, kind)), 400)


def refusal_page(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    title = "Not allowed" if isinstance(refusal, Forbidden) else "That cannot be done"
    return _answer(request, status_of(refusal), title, refusal.message)


def unavailable(request: HttpRequest) -> HttpResponse:
    """The database is busy or absent. A form comes back with its fields, to be sent again."""
    if request.path.startswith("/api/"):
        errors = [{"field": None, "message": UNAVAILABLE}]
        return JsonResponse({"errors": errors}, status=503, headers=RETRY_AFTER)
    fields = [(name, values) for name, values in request.POST.lists() if not is_secret(name)]
    context = {"message": UNAVAILABLE, "fields": fields}
    page = render_to_string("unavailable.html", context)
    return HttpResponse(page, status=503, headers=RETRY_AFTER | {"Cache-Control": "no-store"})


def is_secret(field_name: str) -> bool:
    """Whether a form's field must not be written back into a page."""
    return any(word in field_name for word in ("password", "passphrase", "repeated"))


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django calls a session that it could not save a bad request.
    if is_unavailable(exception):
        return unavailable(request)
    if isinstance(exception, DisallowedHost):
        message = (
            "This installation does not answer to that host name. Its administrator names it in "
            "LABCAL_SITE_URL or LABCAL_ALLOWED_HOSTS."
        )
    elif isinstance(exception, TooManyFieldsSent):
        message = f"A request can have {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields at most."
    elif isinstance(exception, RequestDataTooBig):
        return too_large(request)
    else:
        message = f"The request is malformed. {exception}"
    return _bare_answer(request, 400, "Bad request", message)


def too_large(request: HttpRequest) -> HttpResponse:
    message = (
        f"The request is too large. The limits are {settings.MAX_UPLOAD_BYTES // 2**20} MB for an "
        f"uploaded file and {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20} MB for all else."
    )
    return _bare_answer(request, 413, "Too large", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 403, "Not allowed", "Your roles do not allow this.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = (
        "The form was opened under an earlier login, or cookies are blocked. Nothing was saved. "
        "Go back, copy what you typed, and reload the page."
    )
    return _answer(request, 403, "The form has expired", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "There is nothing at this address. Check it for a typing slip, or search instead."
    return _answer(request, 404, "Not found", message)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_unavailable(sys.exception()):
        return unavailable(request)
    message = (
        "LabCal met a fault and could not finish this step. Try again; if it recurs, give your "
        "administrator the time and this address. The server's log has the details."
    )
    return _bare_answer(request, 500, "Something went wrong", message)


def _answer(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return _bare_answer(request, status, title, message)
    return render(request, "error.html", {"title": title, "message": message}, status=status)


def _bare_answer(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """An answer that needs neither the session nor the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"field": None, "message": message}]}, status=status)
    page = render_to_string("error.html", {"title": title, "message": message})
    return HttpResponse(page, status=status)
