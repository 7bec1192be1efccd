import datetime as dt
from abc import abstractmethod
from functools import cached_property
from typing import Any

from django import forms
from django.core.paginator import Page as PageOfRows
from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils import timezone

from equipment.models import CalibrationRecord, Equipment
from equipment.trace.impact import Dependant, Impact, impact_of_record, impact_of_standard
from labcal.web.exports import csv_response
from labcal.web.pages import OnRecord, Page

ROWS_A_PAGE = 100
HEADER = ["Level", "Certificate", "Calibrated on", "Asset tag", "Item", "Customer", "Status"]


class ChainPage(OnRecord[CalibrationRecord], Page):
    template_name = "equipment/trace/chain_page.html"
    records = CalibrationRecord.objects.select_related("equipment")

    @property
    def title(self) -> str:
        return f"Traceability of {self.record}"


class ImpactPage(Page):
    template_name = "equipment/trace/impact.html"

    @abstractmethod
    def search(self) -> Impact: ...

    @cached_property
    def impact(self) -> Impact:
        return self.search()

    @cached_property
    def page(self) -> "PageOfRows[Dependant]":
        return Paginator(self.impact.dependants, ROWS_A_PAGE).get_page(self.request.GET.get("page"))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") != "csv":
            return super().get(request, *args, **kwargs)
        rows = (
            (d.level, d.number, d.calibrated_on, d.asset_tag, d.name, d.customer_name, d.status)
            for d in self.impact.dependants
        )
        return csv_response("impact.csv", HEADER, rows)


class RecordImpact(OnRecord[CalibrationRecord], ImpactPage):
    records = CalibrationRecord.objects.select_related("equipment")

    @property
    def title(self) -> str:
        return f"What rests on {self.record}"

    @property
    def standard(self) -> Equipment:
        return self.record.equipment

    def search(self) -> Impact:
        return impact_of_record(self.record)


class FoundOnForm(forms.Form):
    found_on = forms.DateField(label="Found out of tolerance on", required=False)


class StandardImpact(OnRecord[Equipment], ImpactPage):
    records = Equipment.objects.all()

    @property
    def title(self) -> str:
        return f"What depends on {self.record.asset_tag}"

    @property
    def standard(self) -> Equipment:
        return self.record

    @cached_property
    def form(self) -> FoundOnForm:
        return FoundOnForm({"found_on": self.request.GET.get("found_on") or timezone.localdate()})

    def search(self) -> Impact:
        found_on: dt.date | None = (
            self.form.cleaned_data["found_on"] if self.form.is_valid() else None
        )
        return impact_of_standard(self.record, found_on or timezone.localdate())
