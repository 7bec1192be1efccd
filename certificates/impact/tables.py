from collections.abc import Callable

import django_filters
import django_tables2 as tables
from django import forms
from django.utils.html import format_html

from certificates.models import AffectedRecord, Nonconformity
from certificates.models.nonconformity import Effect
from labcal.templatetags.labcal import link
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table


class NonconformityFilters(Filters):
    search_fields = ("standard__search_text", "description")

    standard = KeyFilter()

    class Meta:
        model = Nonconformity
        fields = ["q", "status"]


class NonconformityTable(Table):
    id = tables.Column("No.", linkify=True, attrs=NOWRAP)
    standard = tables.Column(linkify=True, order_by="standard__asset_tag")
    found_on = tables.DateColumn(attrs=NOWRAP)
    cause = tables.Column(orderable=False)
    description = tables.Column(orderable=False)
    status = BadgeColumn()

    def render_id(self, value: int) -> str:
        return f"NC-{value}"


class AffectedFilters(Filters):
    search_fields = ("record__number", "record__equipment__search_text", "record__customer__name")

    effect = django_filters.ChoiceFilter(choices=Effect.choices)
    decided = django_filters.BooleanFilter(
        "decision", "isnull", exclude=True, label="Decided", widget=forms.NullBooleanSelect
    )
    customer = KeyFilter("record__customer")


class AffectedTable(Table):
    tick = tables.Column("Tick", "pk", visible=False, orderable=False)
    record = tables.Column("Certificate", order_by="record__number", attrs=NOWRAP)
    item = tables.Column("Item", accessor="record__equipment__asset_tag", attrs=NOWRAP)
    customer = tables.Column(
        "Customer", accessor="record__customer", order_by="record__customer__name"
    )
    calibrated_on = tables.DateColumn(
        verbose_name="Calibrated", accessor="record__calibrated_on", attrs=NOWRAP
    )
    level = tables.Column()
    effect = tables.Column(order_by="rank")
    verdict = BadgeColumn("Certified", accessor="record__verdict")
    new_verdict = BadgeColumn("Recomputed")
    action = tables.Column("Decision", accessor="decision__action")

    def render_record(self, record: AffectedRecord) -> str:
        status = record.record.status
        return format_html("{} {}", link(record), "" if status == "accepted" else badge(status))

    def render_effect(self, record: AffectedRecord, value: str) -> str:
        return badge(record.effect, value, record.tone)

    def render_tick(self, record: AffectedRecord) -> str:
        box = '<input type="checkbox" form="decide" name="affected" value="{}" aria-label="{}">'
        return format_html(box, record.pk, record)


EXPORTED: dict[str, Callable[[AffectedRecord], object]] = {
    "Certificate": lambda row: row.record.number,
    "Status": lambda row: row.record.get_status_display(),
    "Item": lambda row: row.record.equipment,
    "Serial number": lambda row: row.record.equipment.serial,
    "Customer": lambda row: row.record.customer,
    "E-mail": lambda row: row.record.customer and row.record.customer.email,
    "Calibrated": lambda row: row.record.calibrated_on,
    "Level": lambda row: row.level,
    "Effect": lambda row: row.get_effect_display(),
    "Certified verdict": lambda row: row.record.get_verdict_display(),
    "Recomputed verdict": lambda row: row.get_new_verdict_display(),
    "Decision": lambda row: row.decision and row.decision.get_action_display(),
    "Reason": lambda row: row.decision and row.decision.reason,
}
"""What it takes to write to the customers, which is more than the page has room for."""
