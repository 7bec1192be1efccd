import django_filters
import django_tables2 as tables

from labcal.web.badges import badge
from labcal.web.lists import Filters, Table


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
