from datetime import date, datetime, time, timedelta

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils import timezone

from labcal.models import AuditEvent, User
from labcal.web.lists import NOWRAP, Filters, KeyFilter, Table


class EventFilters(Filters):
    search_fields = ("subject_name", "action", "reason")

    actor = django_filters.ModelChoiceFilter(label="Who", queryset=User.objects.all())
    since = django_filters.DateFilter(label="From", method="from_day")
    until = django_filters.DateFilter(label="To", method="to_day")
    action = django_filters.CharFilter(widget=forms.HiddenInput)
    subject_type = django_filters.CharFilter(widget=forms.HiddenInput)
    subject_id = KeyFilter()

    # Both sort by time: by number, the database would pass over all events outside the span.
    def from_day(self, events: QuerySet[AuditEvent], name: str, day: date) -> QuerySet[AuditEvent]:
        return events.filter(time__gte=_start_of(day)).order_by("-time")

    def to_day(self, events: QuerySet[AuditEvent], name: str, day: date) -> QuerySet[AuditEvent]:
        return events.filter(time__lt=_start_of(day) + timedelta(days=1)).order_by("-time")


def _start_of(day: date) -> datetime:
    # Kept clear of the calendar's ends, where a change of time zone would overflow.
    day = min(max(day, date(1900, 1, 1)), date(9000, 1, 1))
    return datetime.combine(day, time(), timezone.get_current_timezone())


class EventTable(Table):
    sequence = tables.Column(linkify=True)
    time = tables.DateTimeColumn("Y-m-d H:i:s", attrs=NOWRAP)
    actor_name = tables.Column(orderable=False)
    action_name = tables.Column("Action", order_by="action")
    subject_name = tables.Column(orderable=False)
    reason = tables.Column(orderable=False)
