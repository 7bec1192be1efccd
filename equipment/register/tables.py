from collections.abc import Sequence
from datetime import date
from decimal import Decimal

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import F, QuerySet
from django.utils import timezone

from equipment.history.due import STANDARD_NOTICE
from equipment.history.search import items_matching
from equipment.models import Equipment, Schedule
from equipment.models.schedule import DUE_SOON
from equipment.register.forms import NUMBER_FIELDS, RECORD_FIELDS
from equipment.register.lists_as_text import channels_text, properties_text, ranges_text
from equipment.templatetags.equipment import due
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table

FIELD_LABELS = {f.name: str(f.verbose_name).capitalize() for f in Equipment._meta.fields}
# Plain “Used by” is a person in most registers.
FIELD_LABELS |= {"used_by": "Standard used by", "ranges": "Further ranges"}
# Before the name of an own field in a heading, so that an import knows it for one.
OWN_FIELD = "Own field: "
_EXPORTED = [*RECORD_FIELDS[:4], "status", *RECORD_FIELDS[4:]]
_AFTER_THE_DATES = ("used_by", "ranges")
EXPORT_HEADER = [
    *(FIELD_LABELS[name] for name in _EXPORTED),
    *("Calibration interval", "Last calibrated", "Calibration due"),
    *(FIELD_LABELS[name] for name in _AFTER_THE_DATES),
]


class EquipmentFilters(Filters):
    q = django_filters.CharFilter(label="Search", method="holding", max_length=200)
    use = django_filters.ChoiceFilter(choices=Equipment.Use.choices)
    status = django_filters.ChoiceFilter(choices=Equipment.Status.choices)
    due = django_filters.ChoiceFilter(
        label="Due",
        method="falling_due",
        choices=[
            ("overdue", "Overdue"),
            ("due_soon", f"Within {DUE_SOON.days} days"),
            ("expiring", f"Calibration ends within {STANDARD_NOTICE.days} days"),
            ("never", "No due date"),
        ],
    )
    owner_name = django_filters.CharFilter("owner__name", "icontains", label="Owner")
    owner = KeyFilter()
    part_of = KeyFilter()
    instrument_model = KeyFilter()
    asset_tag = django_filters.CharFilter(widget=forms.HiddenInput)
    serial = django_filters.CharFilter(widget=forms.HiddenInput)

    def holding(self, items: QuerySet[Equipment], name: str, text: str) -> QuerySet[Equipment]:
        return items.filter(items_matching(text))

    def falling_due(self, items: QuerySet[Equipment], name: str, when: str) -> QuerySet[Equipment]:
        today = timezone.localdate()
        conditions: dict[str, dict[str, object]] = {
            "overdue": {"due_on__lt": today},
            "due_soon": {"due_on__range": (today, today + DUE_SOON)},
            "expiring": {"expires_on__lte": today + STANDARD_NOTICE},
            "never": {"due_on": None},
        }
        return items.filter(**conditions[when])


class EquipmentTable(Table):
    asset_tag = tables.Column(linkify=True, attrs=NOWRAP)
    name = tables.Column()
    maker = tables.Column(attrs={"cell": {"class": "minor"}})
    model = tables.Column(attrs={"cell": {"class": "minor"}})
    serial = tables.Column(attrs=NOWRAP)
    owner = tables.Column(linkify=True, order_by="owner__name")
    location = tables.Column()
    status = BadgeColumn()
    due_on = tables.Column()

    def render_due_on(self, value: date) -> str:
        return due(value)

    def order_due_on(
        self, items: QuerySet[Equipment], is_descending: bool
    ) -> tuple[QuerySet[Equipment], bool]:
        return items.order_by(
            "-due_on" if is_descending else F("due_on").asc(nulls_last=True)
        ), True


def own_field_names(items: QuerySet[Equipment]) -> list[str]:
    fields = items.order_by().exclude(own_fields={}).values_list("own_fields", flat=True)
    return sorted({name for each in fields.iterator(2000) for name in each})


def export_row(item: Equipment, own_fields: Sequence[str]) -> Sequence[object]:
    """The whole record, in the spelling that the import reads."""
    calibrations = [
        schedule
        for schedule in item.schedules.all()
        if schedule.is_active and schedule.kind == Schedule.Kind.CALIBRATION
    ]
    dates = [(each.interval, each.counted_from, each.due_on) for each in calibrations[:1]]
    return [
        *(_exported(item, name) for name in _EXPORTED),
        *(dates[0] if dates else [None] * 3),
        *(_exported(item, name) for name in _AFTER_THE_DATES),
        *(item.own_fields.get(name) for name in own_fields),
    ]


def _exported(item: Equipment, name: str) -> object:
    value = getattr(item, name)
    if name in NUMBER_FIELDS:
        return Decimal(value) if value else None
    if display := getattr(item, f"get_{name}_display", None):
        return display()
    match name:
        case "part_of":
            return value and value.asset_tag
        case "channels":
            return channels_text(value)
        case "ranges":
            return ranges_text(value)
        case "properties":
            return properties_text(value)
    return value
