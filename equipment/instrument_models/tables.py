import django_tables2 as tables

from labcal.web.lists import Filters, Table


class ModelFilters(Filters):
    search_fields = ("maker", "model", "kind")


class ModelTable(Table):
    maker = tables.Column()
    model = tables.Column(linkify=True)
    kind = tables.Column()
    interval = tables.Column(orderable=False)
    procedure_code = tables.Column()
    revision = tables.Column()
