from decimal import Decimal

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, QuerySet, Subquery
from django.template.loader import render_to_string

from equipment.models import Check, CheckSeries
from labcal.numbers import written
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table


def with_last_check(series: QuerySet[CheckSeries]) -> QuerySet[CheckSeries]:
    last = Check.objects.filter(series=OuterRef("pk"), is_void=False)
    columns = {
        f"last_{n}": Subquery(last.values(n)[:1]) for n in ("value", "checked_on", "outcome")
    }
    return series.select_related("equipment", "schedule").annotate(**columns)


class SeriesFilters(Filters):
    search_fields = ("name", "equipment__asset_tag", "equipment__name", "equipment__location")

    equipment = KeyFilter()
    is_active = django_filters.BooleanFilter(label="In use")


class CheckFilters(Filters):
    search_fields = ("note", "series__name", "series__equipment__asset_tag")

    series = KeyFilter()
    equipment = KeyFilter("series__equipment")
    since = django_filters.DateFilter("checked_on", "gte", label="From")
    until = django_filters.DateFilter("checked_on", "lte", label="To")

    class Meta:
        model = Check
        fields = ["q", "outcome", "since", "until", "series", "equipment"]


class SeriesTable(Table):
    equipment = tables.Column("Item", linkify=True, order_by="equipment__asset_tag")
    name = tables.Column("Check", linkify=True)
    nominal = tables.Column("Expected", orderable=False)
    last_checked_on = tables.DateColumn(verbose_name="Last checked", attrs=NOWRAP)
    last_outcome = tables.Column("Outcome")
    due = tables.DateColumn(verbose_name="Due", accessor="schedule__due_on", attrs=NOWRAP)
    entry = tables.Column(
        "Today's reading", empty_values=(), orderable=False, exclude_from_export=True
    )

    entry_context: dict[str, object]

    def render_entry(self, record: CheckSeries) -> str:
        return render_to_string(
            "equipment/checks/entry.html", {"record": record, **self.entry_context}
        )

    def render_nominal(self, record: CheckSeries) -> str:
        return f"{written(record.nominal)} {record.unit}"

    def render_last_outcome(self, value: str) -> str:
        return badge(value, self.value_last_outcome(value))

    def value_last_outcome(self, value: str) -> str:
        return str(Check.Outcome(value).label)


class CheckTable(Table):
    checked_on = tables.DateColumn(verbose_name="Date", attrs=NOWRAP)
    series__equipment = tables.Column("Item", order_by="series__equipment__asset_tag")
    series = tables.Column("Check", linkify=True, order_by="series__name")
    value = tables.Column("Reading", orderable=False)
    series__unit = tables.Column("Unit", orderable=False)
    outcome = BadgeColumn()
    checked_by__full_name = tables.Column("By")
    note = tables.Column(orderable=False)
    void_reason = tables.Column("Void because", orderable=False)

    def render_value(self, value: str) -> str:
        return written(value)

    def value_value(self, value: str) -> Decimal:
        return Decimal(value)
