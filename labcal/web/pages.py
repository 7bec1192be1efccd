"""Base classes for pages that show one record, or call one service."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from django import forms
from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.generic import FormView, TemplateView, View

from labcal.errors import Conflict, Forbidden, Refusal
from labcal.files import download_upload
from labcal.models import Editable, HasPage, User
from labcal.roles import Permission
from labcal.web.access import actor_of
from labcal.web.forms import show_refusal

M = TypeVar("M", bound=Model)
E = TypeVar("E", bound=Editable)
F = TypeVar("F", bound=forms.BaseForm)


@dataclass(frozen=True)
class Link:
    """A button that leads to a page, by URL name. Only those who may open that page see it."""

    label: str
    name: str
    style: str = ""


class Guarded(View, ABC):
    access: ClassVar[Permission]

    @property
    def actor(self) -> User:
        return actor_of(self.request)


class OnRecord(Guarded, Generic[M]):
    """For a view whose address holds the `pk` of one of `records`."""

    records: QuerySet[M]

    @cached_property
    def record(self) -> M:
        return get_object_or_404(self.records.all(), pk=self.kwargs["pk"])


class Download(OnRecord[M]):
    """Hands out the stored file in one field of a record."""

    access = Permission.READ
    field = "file"

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return download_upload(getattr(self.record, self.field))


class Page(Guarded, TemplateView):
    """Its template reads what it shows from `view`."""

    access = Permission.READ


class FormPage(Guarded, FormView[F]):
    """A form whose `perform` calls a service. A refusal returns to the form, with its input."""

    template_name = "form.html"
    submit_label = "Save"
    done_message = "Saved."

    @abstractmethod
    def perform(self, form: F) -> HasPage | str:
        """Call the service, and give the record, URL name or address to go to next."""

    def form_valid(self, form: F) -> HttpResponse:
        try:
            target = self.perform(form)
        except Forbidden:
            raise
        except Refusal as refusal:
            show_refusal(form, refusal)
            return self.form_invalid(form)
        if self.done_message:
            messages.success(self.request, self.done_message)
        return redirect(target)


class EditPage(OnRecord[E], FormPage[F], Generic[E, F]):
    """A model form for a stored record, which notices another person's change meanwhile."""

    @abstractmethod
    def save(self, changes: dict[str, object], revision: int) -> HasPage | str:
        """Call the service that changes the record."""

    def get_form(self, form_class: type[F] | None = None) -> F:
        form = super().get_form(form_class)
        form.fields["revision"] = forms.IntegerField(
            widget=forms.HiddenInput, initial=self.record.revision
        )
        return form

    def get_form_kwargs(self) -> dict[str, Any]:
        # A model form writes into its instance, so it gets a copy.
        return super().get_form_kwargs() | {"instance": copy(self.record)}

    def perform(self, form: F) -> HasPage | str:
        changes = dict(form.cleaned_data)
        revision = changes.pop("revision")
        try:
            return self.save(changes, revision)
        except Conflict as conflict:
            if conflict.field != "revision":
                raise
            # What was typed stays in the form, and a second save is a deliberate one.
            form.data = self.request.POST.copy()
            form.data["revision"] = str(self.record.revision)
            raise Refusal(f"{conflict} {self._differences(form)}") from conflict

    def _differences(self, form: F) -> str:
        labels = [form[n].label for n in form.changed_data if n != "revision"]
        fields = f" in: {', '.join(map(str, labels))}" if labels else " in nothing"
        return f"Your version differs from theirs{fields}. Save again to replace theirs."


class Action(Guarded):
    """A button that posts to a service, and comes back with its answer as a message."""

    done_message = "Done."

    @abstractmethod
    def perform(self) -> HasPage | str | None:
        """Call the service. Give where to go next, or None to stay."""

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        target = None
        try:
            target = self.perform()
        except Forbidden:
            raise
        except Refusal as refusal:
            messages.error(request, refusal.message)
        else:
            messages.success(request, self.done_message)
        return redirect(target or referring_page(request))


def referring_page(request: HttpRequest) -> str:
    page = request.headers.get("Referer", "")
    return page if url_has_allowed_host_and_scheme(page, {request.get_host()}) else "/"
