import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet

from budgets.models import Agreement, Authorisation, Procedure
from budgets.procedures.agreements import terms_in_words
from equipment.models import Equipment
from labcal.lab.clock import lab_today
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table


class ProcedureFilters(Filters):
    search_fields = ("code", "title", "kind")

    code = django_filters.CharFilter(widget=forms.HiddenInput)
    review_overdue = django_filters.BooleanFilter(label="Review overdue", method="overdue")

    class Meta:
        model = Procedure
        fields = ["q", "status", "review_overdue", "code"]

    def overdue(self, records: QuerySet[Procedure], name: str, wanted: bool) -> QuerySet[Procedure]:
        late = Q(review_due__lt=lab_today())
        return records.filter(late) if wanted else records.exclude(late)


class ProcedureTable(Table):
    code = tables.Column(linkify=True, attrs=NOWRAP)
    version = tables.Column()
    title = tables.Column()
    kind = tables.Column(attrs={"cell": {"class": "minor"}})
    status = BadgeColumn()
    approved_by = tables.Column(order_by="approved_by__full_name", attrs=NOWRAP)
    review_due = tables.DateColumn(attrs=NOWRAP)


class AuthorisationFilters(Filters):
    search_fields = ("code", "user__full_name")

    class Meta:
        model = Authorisation
        fields = ["q", "code", "user"]


class AgreementFilters(Filters):
    search_fields = ("customer__name", "equipment__asset_tag", "code", "evidence")

    customer = KeyFilter()
    equipment = KeyFilter(method="for_item")
    ended = django_filters.BooleanFilter("ended_on", "isnull", exclude=True, label="Ended")

    class Meta:
        model = Agreement
        fields = ["q", "ended", "customer", "equipment"]

    def for_item(self, records: QuerySet[Agreement], name: str, key: int) -> QuerySet[Agreement]:
        owner = Equipment.objects.filter(pk=key).values("owner")
        return records.filter(Q(equipment=key) | Q(equipment=None, customer__in=owner))


class AgreementTable(Table):
    agreed_on = tables.DateColumn(linkify=True, attrs=NOWRAP)
    customer = tables.Column(linkify=True, order_by="customer__name")
    equipment = tables.Column(linkify=True, order_by="equipment__asset_tag", default="All")
    code = tables.Column(default="All")
    terms = tables.Column(empty_values=(), orderable=False)
    evidence = tables.Column()
    ended_on = tables.Column("Status", empty_values=())

    def render_terms(self, record: Agreement) -> str:
        return terms_in_words(record)

    def render_ended_on(self, record: Agreement) -> str:
        return badge(self.value_ended_on(record))

    def value_ended_on(self, record: Agreement) -> str:
        return "ended" if record.ended_on else "active"
