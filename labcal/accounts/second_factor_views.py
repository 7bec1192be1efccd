from functools import cached_property

from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from labcal.accounts import forms, second_factor
from labcal.accounts.pages import IdentityPage
from labcal.models import SecondFactor, User
from labcal.pdf import qr_address
from labcal.roles import Permission
from labcal.web.pages import FormPage, OnRecord

# Only the login that gave the password may see the secret.
_ENROLMENT = "second_factor_enrolment"


class StartEnrolment(FormPage[forms.OwnPasswordForm]):
    access = Permission.READ
    form_class = forms.OwnPasswordForm
    title = "Set up a second factor"
    intro = "You need an authenticator app. Logging in and signing will then take a code from it."
    submit_label = "Continue"
    done_message = ""

    def perform(self, form: forms.OwnPasswordForm) -> str:
        factor = second_factor.start_enrolment(self.actor, self.request, **form.cleaned_data)
        self.request.session[_ENROLMENT] = factor.pk
        return "second-factor-confirm"


@method_decorator(never_cache, name="dispatch")
class RecoveryCodesPage(FormPage[forms.CodeForm]):
    """Shows the codes in its answer: a redirect would have to keep them somewhere."""

    access = Permission.READ
    done_message = ""
    codes: list[str] | None = None

    def form_valid(self, form: forms.CodeForm) -> HttpResponse:
        response = super().form_valid(form)
        if self.codes:
            return render(self.request, "labcal/accounts/codes.html", {"codes": self.codes})
        return response


class FinishEnrolment(RecoveryCodesPage):
    template_name = "labcal/accounts/enrolment.html"
    form_class = forms.CodeForm
    title = "Set up a second factor"
    submit_label = "Switch it on"

    @cached_property
    def factor(self) -> SecondFactor | None:
        factor = second_factor.enrolment_of(self.actor)
        return factor if factor and factor.pk == self.request.session.get(_ENROLMENT) else None

    def dispatch(self, request: HttpRequest, *args: object, **kwargs: str) -> HttpResponseBase:
        if not self.factor:
            return redirect("second-factor-start")
        self.qr_code = qr_address(second_factor.app_address(self.factor))
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: forms.CodeForm) -> str:
        self.codes = second_factor.finish_enrolment(self.actor, **form.cleaned_data)
        update_session_auth_hash(self.request, self.actor)
        return "account"


class RenewRecoveryCodes(IdentityPage[forms.CodeForm], RecoveryCodesPage):
    form_class = forms.IdentityForm
    title = "New recovery codes"
    intro = "Your present recovery codes stop working."
    submit_label = "Make new codes"

    def perform(self, form: forms.CodeForm) -> str:
        typed = form.cleaned_data
        self.codes = second_factor.renew_recovery_codes(self.actor, self.request, **typed)
        return "account"


class RemoveOwn(IdentityPage[forms.IdentityForm]):
    access = Permission.READ
    form_class = forms.IdentityForm
    title = "Remove your second factor"
    submit_label = "Remove it"
    done_message = "Your second factor is removed."

    def perform(self, form: forms.IdentityForm) -> str:
        second_factor.remove_in_person(self.actor, self.actor, self.request, **form.cleaned_data)
        return "account"


class RemoveForUser(OnRecord[User], IdentityPage[forms.IdentityForm]):
    access = Permission.ADMINISTER
    form_class = forms.IdentityForm
    records = User.objects.all()
    intro = "The user is told, and the history of each certificate that they sign will show it."
    submit_label = "Remove it"
    done_message = "The second factor is removed."

    def title(self) -> str:
        return f"Remove the second factor of {self.record}"

    def perform(self, form: forms.IdentityForm) -> str:
        second_factor.remove_in_person(self.actor, self.record, self.request, **form.cleaned_data)
        return "user-list"
