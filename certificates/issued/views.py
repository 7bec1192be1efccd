from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from certificates.issued import downloads, services, stamping
from certificates.issued.cautions import Caution, cautions_about
from certificates.issued.events import steps_of
from certificates.issued.tables import CertificateFilters, CertificateTable
from certificates.models import Certificate, TimeStamp
from certificates.review.flags import Flag
from certificates.review.standards import StandardUsed, standards_used
from certificates.review.steps import HistoryStep
from certificates.review.views import CERTIFICATES
from certificates.snapshot.model import Snapshot
from labcal.jobs.services import latest_job
from labcal.models import Job, OutgoingMessage
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import Action, FormPage, OnRecord, Page


class CertificateList(ListPage[Certificate]):
    title = "Certificates"
    when_empty = "No certificate yet. Submit a run, and have a quality manager approve it."
    table_class = CertificateTable
    filters_class = CertificateFilters
    records = Certificate.objects.listed().select_related("equipment", "customer", "run")


class CertificatePage(OnRecord[Certificate], Page):
    records = CERTIFICATES.select_related(
        "result", "record", "pdf", "dcc", "approver", "time_stamp"
    )
    template_name = "certificates/issued/certificate.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request) if self.record.number else redirect(self.record)

    def title(self) -> str:
        return f"Certificate {self.record}"

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.from_json(self.record.snapshot)

    @cached_property
    def standards(self) -> list[StandardUsed]:
        return standards_used(self.record.result, self.snapshot) if self.record.result else []

    @cached_property
    def flags(self) -> list[Flag]:
        return [Flag(**flag) for flag in self.record.reviewed.get("flags", [])]

    @cached_property
    def steps(self) -> list[HistoryStep]:
        return steps_of(self.record.run)

    @cached_property
    def cautions(self) -> list[Caution]:
        return cautions_about(self.record)

    @cached_property
    def replacement(self) -> Certificate | None:
        return services.replacement_of(self.record)

    @cached_property
    def amendment(self) -> Certificate | None:
        return services.amendment_under_way(self.record)

    @cached_property
    def sealing(self) -> Job | None:
        return None if self.record.pdf else latest_job(self.record)

    @cached_property
    def stamp(self) -> TimeStamp | None:
        return getattr(self.record, "time_stamp", None)

    def stamp_request(self) -> OutgoingMessage | None:
        return stamping.latest_request(self.stamp) if self.stamp else None


class Pdf(OnRecord[Certificate]):
    access = Permission.READ
    records = Certificate.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.pdf(self.record)


class Dcc(Pdf):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.dcc(self.record)


class StampedCopy(Pdf):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.stamped_copy(self.record)


class AskForTimeStamp(OnRecord[Certificate], Action):
    access = Permission.APPROVE
    records = Certificate.objects.all()
    done_message = "The time-stamp authority is being asked. Load this page again in a moment."

    def perform(self) -> Certificate:
        return stamping.ask_again(self.actor, self.record).certificate


class Pack(Pdf):
    access = Permission.READ_AUDIT

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.pack(self.actor, self.record)


class _WithReason(OnRecord[Certificate], FormPage[forms.Form]):
    access = Permission.APPROVE
    records: QuerySet[Certificate] = Certificate.objects.all()
    form_class = ReasonForm


class Amend(_WithReason):
    intro = (
        "The run goes back to the bench. Correct it or the register, and submit it again: the "
        "amendment gets its own review and number, and lists what changed. Your reason is printed "
        "on it. Until it is issued, the original stands."
    )
    submit_label = "Start the amendment"
    done_message = "The run is open for correction."

    def title(self) -> str:
        return f"Amend {self.record}"

    def perform(self, form: forms.Form) -> Certificate:
        return services.start_amendment(self.actor, self.record, form.cleaned_data["reason"])


class AbandonAmendment(_WithReason):
    title = "Abandon the amendment"
    intro = "The run is closed again, and the original stays as it was issued."
    submit_label = "Abandon the amendment"
    done_message = "The amendment is abandoned."

    def perform(self, form: forms.Form) -> Certificate:
        draft = services.abandon_amendment(self.actor, self.record, form.cleaned_data["reason"])
        return draft.replaces or draft


class Withdraw(_WithReason):
    intro = (
        "This cannot be undone. The certificate stays on record, but its public page says that it "
        "is withdrawn and it no longer counts for the item's due dates. Tell the customer."
    )
    submit_label = "Withdraw the certificate"
    done_message = "The certificate is withdrawn."

    def title(self) -> str:
        return f"Withdraw {self.record}"

    def perform(self, form: forms.Form) -> Certificate:
        return services.withdraw(self.actor, self.record, form.cleaned_data["reason"])
