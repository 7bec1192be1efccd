import django_filters
import django_tables2 as tables

from equipment.models import Import
from labcal.web.lists import BadgeColumn, Filters, Table


class ImportFilters(Filters):
    search_fields = ("file__name", "started_by__full_name")

    kind = django_filters.ChoiceFilter(choices=Import.Kind.choices)
    state = django_filters.ChoiceFilter(choices=Import.State.choices)


class ImportTable(Table):
    file__name = tables.Column("File", linkify=("import-detail", [tables.A("pk")]))
    kind = tables.Column()
    started_at = tables.DateTimeColumn()
    started_by = tables.Column("By", order_by="started_by__full_name")
    state = BadgeColumn()
    outcome = tables.Column(orderable=False)
