from typing import Any, TypeVar

from django import forms
from django.contrib.auth.forms import AuthenticationForm

from labcal.accounts.passwords import check_login
from labcal.accounts.second_factor import check_code
from labcal.errors import LockedOut, Refusal
from labcal.models import User
from labcal.roles import Role

F = TypeVar("F", bound=forms.BaseForm)


def _password_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


class PasswordForm(forms.Form):
    password = _password_field("New password", "At least 10 characters.")
    repeated = _password_field("New password again")

    def clean(self) -> None:
        if self.cleaned_data.get("password") != self.cleaned_data.pop("repeated", None):
            self.add_error("repeated", "The two passwords differ.")


class ResetForm(PasswordForm):
    revoke_tokens = forms.BooleanField(
        label="Revoke the account's API tokens",
        required=False,
        help_text="Do so if someone else may have used the account.",
    )


class CodeField(forms.CharField):
    def __init__(self, help_text: str = "From your app, or a recovery code.", **options: Any):
        widget = forms.TextInput({"autocomplete": "one-time-code"})
        super().__init__(
            label="One-time code", max_length=64, widget=widget, help_text=help_text, **options
        )


def fit_code_field(form: F, user: User) -> F:
    """Only those who have a second factor are asked for its code."""
    if not user.second_factor:
        del form.fields["one_time_password"]
    return form


class CodeForm(forms.Form):
    one_time_password = CodeField("The six digits that your app shows.")


class OwnPasswordForm(forms.Form):
    password = forms.CharField(label="Your password", strip=False, widget=forms.PasswordInput)


class IdentityForm(OwnPasswordForm, CodeForm):
    one_time_password = CodeField()
    field_order = ["password"]


class AddressForm(IdentityForm):
    email = forms.CharField(widget=forms.HiddenInput)


class ConfirmedPasswordForm(ResetForm):
    current_password = forms.CharField(
        label="Your present password", strip=False, widget=forms.PasswordInput
    )
    one_time_password = CodeField()
    field_order = ["current_password", "one_time_password"]


class LoginForm(AuthenticationForm):
    one_time_password = CodeField("Only if you have set up a second factor.", required=False)

    def clean(self) -> dict[str, Any]:
        if not self.errors and self.request:
            try:
                typed = self.cleaned_data
                user = check_login(self.request, typed["username"], typed["password"])
                check_code(user, typed["one_time_password"])
                self.user_cache = user
            except Refusal as refusal:
                code = "locked_out" if isinstance(refusal, LockedOut) else "invalid_login"
                raise forms.ValidationError(refusal.message, code=code) from refusal
        return self.cleaned_data


class ForgottenPasswordForm(forms.Form):
    name = forms.CharField(label="Username or e-mail address", max_length=254)


class FirstAdministratorForm(PasswordForm, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["username", "full_name", "email"]


def _roles_field() -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text="Technicians measure, quality managers approve, auditors only read, "
        "and administrators look after users and settings.",
    )


class NewUserForm(FirstAdministratorForm):
    roles = _roles_field()

    class Meta:
        model = User
        fields = ["username", "full_name", "email", "roles"]


class UserForm(forms.ModelForm[User]):
    roles = _roles_field()

    class Meta:
        model = User
        fields = ["full_name", "email", "roles", "is_active"]


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What the token is for.")
    days = forms.IntegerField(
        label="Valid for (days)",
        required=False,
        min_value=1,
        max_value=3650,
        help_text="Leave it empty for a token that lasts until it is revoked.",
    )
