from datetime import date

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone

from equipment.history.search import items_matching
from equipment.models import Equipment, Schedule
from equipment.models.schedule import DUE_SOON
from equipment.templatetags.equipment import due
from labcal.web.lists import NOWRAP, Filters, KeyFilter, Table


class ScheduleFilters(Filters):
    q = django_filters.CharFilter(label="Search", method="of_items", max_length=200)
    state = django_filters.ChoiceFilter(
        label="Due",
        method="in_state",
        choices=[
            ("overdue", "Overdue"),
            ("due_soon", f"Within {DUE_SOON.days} days"),
            ("in_date", "Later"),
        ],
    )
    kind = django_filters.ChoiceFilter(choices=Schedule.Kind.choices)
    use = django_filters.ChoiceFilter("equipment__use", label="Use", choices=Equipment.Use.choices)
    due_by = django_filters.DateFilter("due_on", "lte", label="Due by")
    equipment = KeyFilter()
    owner = KeyFilter("equipment__owner")

    def of_items(self, schedules: QuerySet[Schedule], name: str, text: str) -> QuerySet[Schedule]:
        return schedules.filter(items_matching(text, "equipment__"))

    def in_state(self, schedules: QuerySet[Schedule], name: str, state: str) -> QuerySet[Schedule]:
        today = timezone.localdate()
        if state == "overdue":
            return schedules.filter(due_on__lt=today)
        if state == "due_soon":
            return schedules.filter(due_on__range=(today, today + DUE_SOON))
        return schedules.filter(due_on__gt=today + DUE_SOON)


class ScheduleTable(Table):
    due_on = tables.Column()
    equipment__asset_tag = tables.Column(linkify=True, attrs=NOWRAP)
    equipment__name = tables.Column("Item")
    name = tables.Column("Work")
    interval = tables.Column("Every", orderable=False, attrs=NOWRAP)
    counted_from = tables.DateColumn(attrs=NOWRAP)
    equipment__location = tables.Column()
    equipment__custodian = tables.Column(attrs={"cell": {"class": "minor"}})
    due_because = tables.Column(visible=False)

    def render_due_on(self, value: date) -> str:
        return due(value)

    def value_due_on(self, value: date) -> date:
        return value

    def value_counted_from(self, value: date) -> date:
        return value
