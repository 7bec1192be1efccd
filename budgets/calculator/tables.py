import django_tables2 as tables

from labcal.web.lists import Filters, Table


class SavedBudgetFilters(Filters):
    search_fields = ("title", "procedure", "prepared_by__full_name")


class SavedBudgetTable(Table):
    title = tables.Column(linkify=True)
    procedure = tables.Column()
    reported = tables.Column("Result", orderable=False)
    prepared_by = tables.Column("Prepared by", accessor="prepared_by__full_name")
    prepared_at = tables.DateTimeColumn(verbose_name="Date")
