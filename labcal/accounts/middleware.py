"""Who may open which page, the idle time-out, and the form that it interrupted."""

import time
from contextlib import suppress

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.contrib.sessions.backends.base import UpdateError
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from labcal.accounts.forms import LoginForm
from labcal.errors import Forbidden, Refusal
from labcal.models import SecondFactor, User
from labcal.roles import Permission, denial
from labcal.service import CannotWrite, disk_fault
from labcal.web.access import View, rule_of
from labcal.web.errors import is_secret, refusal_page, unavailable
from labcal.write_lock import is_unavailable, without_waiting

# A session is saved no more often than this, so that reading pages takes no turn at writing.
_STAMP_SECONDS = 30


class ActivityMiddleware(MiddlewareMixin):
    """Extends the session for what a person does, and not for what an open page polls."""

    def process_request(self, request: HttpRequest) -> None:
        is_poll = request.method in ("GET", "HEAD") and not is_page_load(request)
        if is_poll or not request.user.is_authenticated:
            return
        if time.time() - request.session.get("active_at", 0) > _STAMP_SECONDS:
            request.session["active_at"] = time.time()
            # Saved here, so that pages can still be read while the disk is full or a
            # writer is at work. The next page tries again.
            with without_waiting(), suppress(UpdateError):
                request.session.save()
            request.session.modified = False


def is_page_load(request: HttpRequest) -> bool:
    return "text/html" in request.headers.get("Accept", "") and "HX-Request" not in request.headers


def log_in_to_resend(request: HttpRequest) -> HttpResponse:
    """The login form, carrying the fields of a form that came after the login had expired."""
    unsent = QueryDict(mutable=True)
    for name, values in request.POST.lists():
        if "csrf" not in name and not is_secret(name):
            unsent.setlist(name, values)
    context = {
        "form": LoginForm(request),
        "next": request.get_full_path(),
        # Never empty, as a button's form has no fields and is to be sent again too.
        "unsent": unsent.urlencode() or "&",
    }
    return render(request, "labcal/accounts/login.html", context, status=401)


class AccessMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: View, args: object, kwargs: object
    ) -> HttpResponse | None:
        if hasattr(view, "cls"):
            return None  # REST authenticates later, and applies its rules in `labcal.rest.access`.
        rule = rule_of(view)
        if rule is None:
            raise ImproperlyConfigured(f"The view of {request.path} declares no access rule.")
        if rule is Permission.PUBLIC:
            return None
        if not isinstance(request.user, User):
            return _ask_to_log_in(request)
        if not request.user.can(rule):
            return refusal_page(request, Forbidden(denial(rule)))
        is_enrolling = request.path.startswith(reverse("second-factor-start"))
        if not is_enrolling and request.user.owes_second_factor:
            return _ask_to_enrol(request)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_unavailable(error):
            return unavailable(request)
        if not isinstance(error, Refusal) and (fault := disk_fault(error)):
            error = CannotWrite(fault)
        return refusal_page(request, error) if isinstance(error, Refusal) else None


def _ask_to_enrol(request: HttpRequest) -> HttpResponse:
    if request.method != "GET" or "HX-Request" in request.headers:
        return refusal_page(request, Forbidden(SecondFactor.OWED))
    messages.warning(request, "This lab requires a second factor of you.")
    return redirect("second-factor-start")


def _ask_to_log_in(request: HttpRequest) -> HttpResponse:
    # Without this, htmx would swap the login page into the middle of another.
    if page := request.headers.get("HX-Current-URL"):
        return HttpResponseClientRedirect(redirect_to_login(page).url)
    if request.method == "POST" and is_page_load(request):
        return log_in_to_resend(request)
    return redirect_to_login(request.get_full_path())
