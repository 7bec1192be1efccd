import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse

from budgets.models import SelfCheck
from budgets.selfcheck import services
from labcal import __version__
from labcal.roles import Permission
from labcal.web.badges import badge
from labcal.web.lists import Filters, ListPage, Table
from labcal.web.pages import Action, OnRecord, Page


class SelfCheckFilters(Filters):
    search_fields = ("version", "made_by__full_name")

    passed = django_filters.BooleanFilter(label="Passed")


class SelfCheckTable(Table):
    made_at = tables.DateTimeColumn(verbose_name="Date", linkify=True)
    version = tables.Column("LabCal version")
    made_by = tables.Column("Run by", accessor="made_by__full_name")
    passed = tables.Column("Verdict")

    def render_passed(self, value: bool) -> str:
        return badge(self.value_passed(value))

    def value_passed(self, value: bool) -> str:
        return "pass" if value else "fail"


RECORDS = SelfCheck.objects.select_related("made_by")


class SelfCheckList(ListPage[SelfCheck]):
    template_name = "budgets/selfcheck/list.html"
    title = "Software validation"
    when_empty = "No report yet. A quality manager or an administrator can run the self-check."
    table_class = SelfCheckTable
    filters_class = SelfCheckFilters
    records = RECORDS.defer("report_json")
    version = __version__

    def is_validated(self) -> bool:
        return bool(
            self.records.filter(version=__version__).values_list("passed", flat=True).first()
        )


class RunSelfCheck(Action):
    access = Permission.CONFIGURE
    done_message = "The examples were recomputed, and the report is on record."

    def perform(self) -> SelfCheck:
        return services.run_selfcheck(self.actor)


class SelfCheckDetail(OnRecord[SelfCheck], Page):
    template_name = "budgets/selfcheck/detail.html"
    title = "Validation report"
    records = RECORDS


class SelfCheckPdf(OnRecord[SelfCheck]):
    access = Permission.READ
    records = RECORDS

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return services.pdf_download(self.record)
