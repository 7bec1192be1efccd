import django_filters
import django_tables2 as tables
from django import forms

from certificates.models import Certificate
from certificates.models.certificate import Status
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, Filters, KeyFilter, Table


class CertificateFilters(Filters):
    search_fields = ("number", "equipment__search_text", "customer__name")

    status = django_filters.ChoiceFilter(
        choices=[each for each in Status.choices if each[0] != "abandoned"]
    )
    since = django_filters.DateFilter("calibrated_on", "gte", label="Calibrated from")
    until = django_filters.DateFilter("calibrated_on", "lte", label="Calibrated to")
    number = django_filters.CharFilter(widget=forms.HiddenInput)
    equipment = KeyFilter()
    customer = KeyFilter()
    run = KeyFilter()

    class Meta:
        model = Certificate
        fields = ["q", "status", "verdict", "since", "until"]


class CertificateTable(Table):
    number = tables.Column(linkify=True, empty_values=(), attrs=NOWRAP)
    equipment = tables.Column(linkify=True, order_by="equipment__asset_tag")
    customer = tables.Column(order_by="customer__name")
    calibrated_on = tables.DateColumn(attrs=NOWRAP)
    issued_at = tables.DateTimeColumn(attrs=NOWRAP)
    verdict = tables.Column()
    status = tables.Column()

    def render_number(self, record: Certificate) -> str:
        return str(record)

    def render_verdict(self, record: Certificate) -> str:
        return badge("warning" if record.is_limited else record.verdict, self.value_verdict(record))

    def value_verdict(self, record: Certificate) -> str:
        return record.get_verdict_display() + (", limited" if record.is_limited else "")

    def render_status(self, record: Certificate) -> str:
        return badge(record.state, record.state.label)

    def value_status(self, record: Certificate) -> str:
        return record.state.label
