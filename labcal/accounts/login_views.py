"""The pages that need no login, because they lead to one."""

from functools import cached_property
from typing import Any

from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.crypto import constant_time_compare

from labcal.accounts import forms, reset, services
from labcal.accounts.passwords import origin_of
from labcal.audit import trail
from labcal.models import User
from labcal.outbox import mail
from labcal.roles import Permission
from labcal.service import writing
from labcal.web.pages import FormPage


def _note(request: HttpRequest, action: str) -> None:
    if isinstance(request.user, User):
        with writing():
            trail.note(request.user, action, request.user, reason=origin_of(request))


class Login(auth_views.LoginView):
    access = Permission.PUBLIC
    template_name = "labcal/accounts/login.html"
    form_class = forms.LoginForm

    def lab_is_new(self) -> bool:
        return not User.objects.exists()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"unsent": self.request.POST.get("unsent")}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        _note(self.request, "user.logged_in")
        if unsent := self.request.POST.get("unsent"):
            context = {"address": self.get_success_url(), "fields": QueryDict(unsent).lists()}
            return render(self.request, "labcal/accounts/resend.html", context)
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error(NON_FIELD_ERRORS, "locked_out"):
            response.status_code = 429
        return response


class Logout(auth_views.LogoutView):
    access = Permission.PUBLIC

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _note(request, "user.logged_out")
        return super().post(request, *args, **kwargs)


class FirstAdministrator(FormPage[forms.FirstAdministratorForm]):
    access = Permission.PUBLIC
    form_class = forms.FirstAdministratorForm
    title = "Create the administrator"
    intro = "This link works once. The administrator then sets up the lab and its other users."
    submit_label = "Create and log in"
    done_message = "Welcome to LabCal."

    def dispatch(self, request: HttpRequest, *args: object, **kwargs: str) -> HttpResponseBase:
        token = kwargs["token"]
        if User.objects.exists() or not constant_time_compare(token, services.setup_token()):
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: forms.FirstAdministratorForm) -> str:
        user = services.create_first_administrator(**form.cleaned_data)
        login(self.request, user, backend="django.contrib.auth.backends.ModelBackend")
        _note(self.request, "user.logged_in")
        return "dashboard"


class ForgottenPassword(FormPage[forms.ForgottenPasswordForm]):
    access = Permission.PUBLIC
    template_name = "labcal/accounts/forgotten.html"
    form_class = forms.ForgottenPasswordForm
    title = "Reset your password"
    submit_label = "Send me a link"
    done_message = "If that account has a confirmed e-mail address, a link is on its way there."

    def can_send_email(self) -> bool:
        return mail.can_send_email()

    def perform(self, form: forms.ForgottenPasswordForm) -> str:
        if not self.can_send_email():
            raise Http404
        reset.request_reset(form.cleaned_data["name"], origin_of(self.request))
        return "login"


class ResetPassword(FormPage[forms.ResetForm]):
    access = Permission.PUBLIC
    form_class = forms.ResetForm
    done_message = "Your password is set. Log in with it."

    @cached_property
    def user(self) -> User:
        return reset.user_of_link(self.kwargs["pk"], self.kwargs["token"])

    def dispatch(self, request: HttpRequest, *args: object, **kwargs: str) -> HttpResponseBase:
        self.title = f"New password for {self.user.username}"
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: forms.ResetForm) -> str:
        services.reset_password(self.user, origin_of(self.request), **form.cleaned_data)
        return "login"
