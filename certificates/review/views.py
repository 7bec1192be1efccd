from functools import cached_property
from typing import Any, cast

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from budgets.models import Run
from certificates.models import Certificate
from certificates.models.certificate import Status
from certificates.review import approval, drafts
from certificates.review.disposition import dispositions_for
from certificates.review.reviews import Review
from certificates.review.steps import HistoryStep, redrafting_steps
from labcal.accounts.forms import CodeField, fit_code_field
from labcal.accounts.names import name_to_sign
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.jobs.services import latest_job
from labcal.models import Job
from labcal.roles import Permission
from labcal.web.badges import badge
from labcal.web.forms import show_refusal
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, ListPage, Table
from labcal.web.pages import Action, OnRecord, Page


class QueueFilters(Filters):
    search_fields = ("equipment__search_text", "customer__name")

    class Meta:
        model = Certificate
        fields = ["q", "verdict"]


class QueueTable(Table):
    equipment = tables.Column(
        linkify=lambda record: record.get_absolute_url(), order_by="equipment__asset_tag"
    )
    customer = tables.Column(order_by="customer__name")
    procedure = tables.Column(
        "Procedure", accessor="run__sitting__procedure", order_by="run__sitting__procedure__code"
    )
    submitted_by = tables.Column(accessor="run__submitted_by")
    submitted_at = tables.DateTimeColumn(accessor="run__submitted_at", attrs=NOWRAP)
    verdict = BadgeColumn()
    state = tables.Column("Draft", orderable=False)

    def render_state(self, record: Certificate) -> str:
        ready = record.state == Status.IN_REVIEW
        return badge("in_review" if ready else "draft", self.value_state(record))

    def value_state(self, record: Certificate) -> str:
        if record.state != Status.IN_REVIEW:
            return "Not ready"
        return "Amendment" if record.replaces_id else "Ready"


class SignatureForm(forms.Form):
    review_sha256 = forms.CharField(widget=forms.HiddenInput, max_length=64)
    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    one_time_password = CodeField()
    disposition = forms.ChoiceField(
        label="The item is left beyond its tolerance",
        required=False,
    )
    field_order = ["disposition"]

    def __init__(self, *args: Any, review: Review | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (review and (offered := dispositions_for(review.result))):
            del self.fields["disposition"]
            return
        field = cast(forms.ChoiceField, self.fields["disposition"])
        field.choices, field.initial = [(each.value, each.label) for each in offered], offered[0]
        if review.result.outcome.limited:
            field.label = "The calibration is limited"


class ReturnForm(forms.Form):
    comment = forms.CharField(
        label="Comment for the technician", max_length=2000, widget=forms.Textarea
    )


CERTIFICATES = Certificate.objects.select_related(
    "equipment", "customer", "run__sitting__procedure", "run__equipment__owner"
)


class Queue(ListPage[Certificate]):
    title = "Review"
    when_empty = "Nothing waits for review. A run appears here once its technician submits it."
    table_class = QueueTable
    filters_class = QueueFilters
    records = (
        Certificate.objects.awaiting_review()
        .select_related("equipment", "customer", "run__sitting__procedure", "run__submitted_by")
        .defer("run__sitting__procedure__text")
        .order_by("run__submitted_at")
    )


class ReviewPage(OnRecord[Certificate], Page):
    records = CERTIFICATES
    template_name = "certificates/review/review.html"
    meaning = approval.MEANING

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.record) if self.record.number else super().get(request)

    def title(self) -> str:
        return f"Review of {self.record.equipment}"

    @cached_property
    def review(self) -> Review | None:
        return Review.of(self.record) if self.record.state == Status.IN_REVIEW else None

    @cached_property
    def is_submitted(self) -> bool:
        alive = self.record.state != Status.ABANDONED
        return alive and self.record.run.state == Run.State.SUBMITTED

    @cached_property
    def job(self) -> Job | None:
        return latest_job(self.record.run) if self.is_submitted else None

    @cached_property
    def bar(self) -> str:
        return self.review.bar_to(self.actor) if self.review else ""

    @cached_property
    def signature_form(self) -> SignatureForm:
        initial = {"review_sha256": self.review.sha256 if self.review else ""}
        return fit_code_field(SignatureForm(review=self.review, initial=initial), self.actor)

    def name_to_sign(self) -> str:
        return name_to_sign(self.actor)

    def steps(self) -> list[HistoryStep]:
        return redrafting_steps(self.record.run)

    @cached_property
    def return_form(self) -> ReturnForm:
        return ReturnForm()

    def refused(self, form: forms.Form, refusal: Refusal) -> HttpResponse:
        """The review as it now stands, with the refusal and all that was typed."""
        if isinstance(refusal, Forbidden):
            raise refusal
        del self.record
        self.__dict__.pop("review", None)
        if self.record.number:
            messages.error(self.request, refusal.message)
            return redirect(self.record)
        show_refusal(form, refusal)
        return self.shown_again(form)

    def shown_again(self, form: forms.Form) -> HttpResponse:
        # The form is at the foot of a long page, and the focus takes the reviewer there.
        form.visible_fields()[0].field.widget.attrs["autofocus"] = True
        return self.get(self.request)


class Approve(ReviewPage):
    access = Permission.APPROVE

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        form = fit_code_field(SignatureForm(request.POST, review=self.review), self.actor)
        self.signature_form = form
        if not form.is_valid():
            return self.shown_again(form)
        try:
            issued = approval.approve(self.actor, self.record, request=request, **form.cleaned_data)
        except Conflict as conflict:
            # The page that comes back shows the draft as it is now, so it is that which is signed.
            messages.error(request, conflict.message)
            return redirect("review", pk)
        except Refusal as refusal:
            return self.refused(form, refusal)
        messages.success(request, f"Certificate {issued} is issued.")
        return redirect(issued)


class Return(ReviewPage):
    access = Permission.APPROVE

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        form = self.return_form = ReturnForm(request.POST)
        if not form.is_valid():
            return self.shown_again(form)
        try:
            drafts.return_draft(self.actor, self.record, form.cleaned_data["comment"])
        except Refusal as refusal:
            return self.refused(form, refusal)
        messages.success(request, f"{self.record.run} is back with its technician.")
        return redirect("review-queue")


class PrepareAgain(OnRecord[Certificate], Action):
    access = Permission.APPROVE
    records = CERTIFICATES
    done_message = "The draft is being prepared again."

    def perform(self) -> Certificate:
        drafts.prepare_again(self.actor, self.record)
        return self.record


class DraftPreview(OnRecord[Certificate]):
    """The draft as a web page, since tablets show no PDF inside a page."""

    access = Permission.READ
    records = CERTIFICATES

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        from certificates.document.rendering import render_html

        return HttpResponse(render_html(Review.of(self.record).snapshot, for_screen=True))


class OfRun(OnRecord[Run]):
    """Leads from a run to its draft, or else to its newest certificate."""

    access = Permission.READ
    records = Run.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if certificate := Certificate.objects.listed().filter(run=self.record).first():
            return redirect(certificate)
        messages.info(request, f"{self.record} has no draft or certificate at present.")
        return redirect(self.record)
