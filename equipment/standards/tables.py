from typing import TypeVar

import django_filters
import django_tables2 as tables
from django.db.models import Model, Q, QuerySet, Value
from django.db.models.functions import Lower

from equipment.models import CalibrationRecord, Equipment, Study
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table

M = TypeVar("M", bound=Model)


class RecordFilters(Filters):
    laboratory = django_filters.CharFilter(lookup_expr="icontains", label="Laboratory")
    equipment = KeyFilter()
    since = django_filters.DateFilter("calibrated_on", "gte", label="From")
    until = django_filters.DateFilter("calibrated_on", "lte", label="To")

    class Meta:
        model = CalibrationRecord
        fields = ["q", "status", "origin", "laboratory", "since", "until", "equipment"]

    def matching(self, records: QuerySet[M], name: str, text: str) -> QuerySet[M]:
        """Part of a certificate number, or a whole asset tag. A join would read both tables."""
        tagged = Equipment.objects.alias(tag=Lower("asset_tag")).filter(tag=Lower(Value(text)))
        items = list(tagged.values_list("pk", flat=True))
        return records.filter(Q(number__icontains=text) | Q(equipment__in=items))


class RecordTable(Table):
    number = tables.Column("Certificate", linkify=True, attrs=NOWRAP)
    equipment = tables.Column("Item", linkify=True, order_by="equipment__asset_tag")
    calibrated_on = tables.DateColumn(verbose_name="Calibrated", attrs=NOWRAP)
    laboratory = tables.Column()
    verdict = tables.Column("Verdict")
    status = BadgeColumn()

    def render_verdict(self, record: CalibrationRecord) -> str:
        return badge("warning" if record.is_limited else record.verdict, self.value_verdict(record))

    def value_verdict(self, record: CalibrationRecord) -> str:
        return record.get_verdict_display() + (", limited" if record.is_limited else "")


class StudyFilters(Filters):
    search_fields = ("name", "equipment__asset_tag")

    equipment = KeyFilter()

    class Meta:
        model = Study
        fields = ["q", "equipment", "is_withdrawn"]


class StandardFilters(Filters):
    search_fields = ("asset_tag", "name", "kind")

    class Meta:
        model = Equipment
        fields = ["q", "use"]
