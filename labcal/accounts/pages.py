from typing import TypeVar

from django import forms

from labcal.accounts.forms import fit_code_field
from labcal.web.pages import FormPage

F = TypeVar("F", bound=forms.BaseForm)


class IdentityPage(FormPage[F]):
    """Its form asks for the user's password and, of those who have a second factor, a code."""

    def get_form(self, form_class: type[F] | None = None) -> F:
        return fit_code_field(super().get_form(form_class), self.actor)
