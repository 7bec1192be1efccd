from datetime import timedelta

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.generic import FormView

from labcal.accounts import forms, history, notices, services, tokens
from labcal.accounts.pages import IdentityPage
from labcal.accounts.tables import UserFilters, UserTable
from labcal.models import ApiToken, User
from labcal.roles import Permission
from labcal.web.lists import ListPage
from labcal.web.pages import Action, EditPage, FormPage, Guarded, Link, OnRecord


class UserList(ListPage[User]):
    access = Permission.ADMINISTER
    title = "Users"
    when_empty = "Add the people who work in the lab."
    links = [Link("Add a user", "user-add", "primary")]
    records = User.objects.all()
    table_class = UserTable
    filters_class = UserFilters


class AddUser(FormPage[forms.NewUserForm]):
    access = Permission.ADMINISTER
    form_class = forms.NewUserForm
    title = "Add a user"
    done_message = "The user can log in now."

    def perform(self, form: forms.NewUserForm) -> str:
        services.create_user(self.actor, **form.cleaned_data)
        return "user-list"


class EditUser(EditPage[User, forms.UserForm]):
    access = Permission.ADMINISTER
    template_name = "labcal/accounts/user.html"
    form_class = forms.UserForm
    records = User.objects.all()

    def title(self) -> str:
        return f"User {self.record.username}"

    def save(self, changes: dict[str, object], revision: int) -> str:
        services.update_user(self.actor, self.record, changes, revision)
        return "user-list"


class SetUserPassword(OnRecord[User], IdentityPage[forms.ConfirmedPasswordForm]):
    access = Permission.ADMINISTER
    form_class = forms.ConfirmedPasswordForm
    records = User.objects.all()
    done_message = "The password is set."

    def title(self) -> str:
        return f"New password for {self.record}"

    def perform(self, form: forms.ConfirmedPasswordForm) -> str:
        services.change_password(self.actor, self.record, self.request, **form.cleaned_data)
        update_session_auth_hash(self.request, self.record)
        return "user-list"


class ChangeOwnPassword(IdentityPage[forms.ConfirmedPasswordForm]):
    access = Permission.READ
    form_class = forms.ConfirmedPasswordForm
    title = "Change your password"
    done_message = "Your password is changed."

    def perform(self, form: forms.ConfirmedPasswordForm) -> str:
        services.change_password(self.actor, self.actor, self.request, **form.cleaned_data)
        update_session_auth_hash(self.request, self.actor)
        if self.actor.email and not history.Credentials.of(self.actor).is_address_confirmed:
            messages.warning(self.request, "Confirm your address, so that it serves for a reset.")
        return "account"


class ConfirmAddress(IdentityPage[forms.AddressForm]):
    access = Permission.READ
    form_class = forms.AddressForm
    title = "Confirm your e-mail address"
    submit_label = "This address is mine"
    done_message = "Your address is confirmed."

    def intro(self) -> str:
        return f"Whoever reads the mail of {self.actor.email} will be able to reset your password."

    def get_initial(self) -> dict[str, str]:
        return {"email": self.actor.email}

    def perform(self, form: forms.AddressForm) -> str:
        services.confirm_address(self.actor, self.request, **form.cleaned_data)
        return "account"


class MarkChangesSeen(Action):
    access = Permission.READ
    done_message = "The changes stay listed on this page."

    def perform(self) -> str:
        notices.mark_seen(self.actor)
        return "account"


class Account(Guarded, FormView[forms.TokenForm]):
    """The user's own page, where tokens are issued."""

    access = Permission.READ
    template_name = "labcal/accounts/account.html"
    form_class = forms.TokenForm

    def credentials(self) -> history.Credentials:
        return history.Credentials.of(self.actor)

    def changes(self) -> list[history.AccountChange]:
        return history.changes_by_others(self.actor)

    def deeds(self) -> list[history.AccountChange]:
        return history.latest_deeds(self.actor)

    def tokens(self) -> QuerySet[ApiToken]:
        return tokens.tokens_visible_to(self.actor)

    def form_valid(self, form: forms.TokenForm) -> HttpResponse:
        days = form.cleaned_data["days"]
        expires_at = timezone.now() + timedelta(days) if days else None
        _, secret = tokens.issue_token(
            self.actor, self.actor, form.cleaned_data["name"], expires_at
        )
        # Shown in this answer only: a redirect would have to keep the secret somewhere.
        context = self.get_context_data(form=forms.TokenForm(), secret=secret)
        response = render(self.request, self.template_name, context)
        response["Cache-Control"] = "no-store"
        return response


class RevokeToken(OnRecord[ApiToken], Action):
    access = Permission.READ
    records = ApiToken.objects.all()
    done_message = "The token is revoked."

    def perform(self) -> str:
        tokens.revoke_token(self.actor, self.record)
        return "account"
