import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet

from budgets.models import Procedure, Run
from equipment.history.search import items_matching
from labcal.models import User
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, KeyFilter, Table


def listed_runs() -> QuerySet[Run]:
    related = ("equipment", "sitting__procedure", "started_by")
    return Run.objects.select_related(*related).defer("sitting__procedure__text")


class RunFilters(Filters):
    q = django_filters.CharFilter(label="Item or run number", method="holding", max_length=200)
    state = django_filters.ChoiceFilter(choices=Run.State.choices)
    started_by = django_filters.ModelChoiceFilter(queryset=User.objects.all())
    procedure_code = django_filters.CharFilter("sitting__procedure__code", label="Procedure code")
    since = django_filters.DateFilter("sitting__day", "gte", label="Measured from")
    until = django_filters.DateFilter("sitting__day", "lte", label="Measured until")
    equipment = KeyFilter()
    sitting = KeyFilter()

    def holding(self, runs: QuerySet[Run], name: str, text: str) -> QuerySet[Run]:
        found = items_matching(text, "equipment__")
        is_number = text.isascii() and text.isdecimal() and len(text) < 19
        return runs.filter(found | Q(pk=text) if is_number else found)


class RunTable(Table):
    id = tables.Column("Run", linkify=True, attrs=NOWRAP)
    item = tables.Column(accessor="equipment", order_by="equipment__asset_tag", linkify=True)
    procedure = tables.Column(accessor="sitting__procedure", orderable=False)
    day = tables.DateColumn("Y-m-d", accessor="sitting__day", verbose_name="Measured", attrs=NOWRAP)
    started_by = tables.Column(orderable=False, attrs=NOWRAP)
    state = BadgeColumn()

    def render_id(self, record: Run) -> str:
        return str(record)

    def render_procedure(self, value: Procedure) -> str:
        return value.reference

    def value_id(self, value: int) -> int:
        return value
