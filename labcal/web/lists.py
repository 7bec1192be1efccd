"""One list page for every kind of record: search, filters, sorting, paging and export."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, reduce
from operator import or_
from typing import Any, ClassVar, Generic, TypeVar

import django_filters
import django_tables2
from django import forms
from django.db import connection
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.template import Context, Template
from django_tables2.rows import BoundRow

from labcal.service import reading
from labcal.web.badges import badge
from labcal.web.exports import EXPORT_KINDS, export_response
from labcal.web.pages import Link, Page

M = TypeVar("M", bound=Model)

PAGE_SIZE = 50
LAST_PAGE = 1_000_000
MOST_SEARCH_WORDS = 10
# The `attrs` of a column whose cells are not broken across lines.
NOWRAP = {"td": {"class": "nowrap"}}
_FEW = 500
_DATE_COLUMNS = (django_tables2.DateColumn, django_tables2.DateTimeColumn)


def search(records: QuerySet[M], fields: Sequence[str], text: str) -> QuerySet[M]:
    """The records that hold each word of `text` in one of `fields`."""
    for word in text.split()[:MOST_SEARCH_WORDS]:
        records = records.filter(reduce(or_, (_holding(records.model, f, word) for f in fields)))
    return records


def _holding(model: type[Model], field: str, word: str) -> Q:
    """No index serves an OR across a join, so a few related records are named by their keys.

    If there are many, a page of the list is soon filled without an index.
    """
    *steps, name = field.split("__")
    # A `search_text` is stored with its case folded.
    lookup, word = ("contains", word.casefold()) if name == "search_text" else ("icontains", word)
    holds = Q(**{f"{name}__{lookup}": word})
    if not steps:
        return holds
    related: Any = model
    for step in steps:
        related = related._meta.get_field(step).related_model
    matches, link = related._default_manager.filter(holds).order_by(), "__".join(steps)
    if len(keys := list(matches.values_list("pk", flat=True)[: _FEW + 1])) <= _FEW:
        return Q(**{f"{link}__in": keys})
    return Q(Exists(matches.filter(pk=OuterRef(link))))


class KeyFilter(django_filters.Filter):
    """Narrows a list to one related record, by a key that arrives in the address."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, method: str | None = None) -> None:
        bounds = {"min_value": 1, "max_value": 2**62}
        super().__init__(field_name, method=method, widget=forms.HiddenInput, **bounds)


class Filters(django_filters.FilterSet):
    """A list's filters, the same in its page and in REST."""

    search_fields: ClassVar[Sequence[str]]

    q = django_filters.CharFilter(label="Search", method="matching", max_length=200)

    def matching(self, records: QuerySet[M], name: str, text: str) -> QuerySet[M]:
        return search(records, self.search_fields, text)

    def scope(self) -> Model | None:
        """The record that a key in the address narrows the list to: no visible filter shows it."""
        chosen = self.form.cleaned_data if self.is_valid() else {}
        for name, each in self.filters.items():
            if isinstance(each, KeyFilter) and chosen.get(name):
                model = self.queryset.model
                for step in each.field_name.split("__"):
                    model = model._meta.get_field(step).related_model
                # An audit event's subject is a bare key, of any model.
                return model._default_manager.filter(pk=chosen[name]).first() if model else None
        return None


class Table(django_tables2.Table):
    """A list's columns. A `value_<column>` method gives the plain value for exports."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for bound in self.columns.iterall():
            is_date = type(bound.column) in _DATE_COLUMNS
            if is_date and not hasattr(self, f"render_{bound.name}"):
                bound.render = _compiled(bound.column.template_code)

    @cached_property
    def cell_attributes(self) -> dict[str, str]:
        """By column, and the same in every row."""
        return {column.name: column.attrs["td"].as_html() for column in self.columns}


@cache
def _compiled(code: str) -> Callable[[object], str]:
    # A date column would parse its template again for every cell.
    template = Template(code)
    return lambda value: template.render(Context({"value": value, "default": ""}))


class ListRow(BoundRow):
    def shown(self) -> list[tuple[str, object]]:
        return [(each, self.get_cell(name)) for name, each in self.table.cell_attributes.items()]


class BadgeColumn(django_tables2.Column):
    """A status or verdict, with its symbol and colour."""

    def render(self, value: str, record: Model, bound_column: Any) -> str:
        return badge(bound_column.accessor.resolve(record), value)

    def value(self, value: str) -> str:
        return value


class ListPage(Page, Generic[M]):
    template_name = "list.html"

    title: ClassVar[str]
    # What an empty list says: how its records come to be.
    when_empty: ClassVar[str]
    links: ClassVar[Sequence[Link]] = ()
    table_class: ClassVar[type[Table]]
    filters_class: ClassVar[type[Filters]]
    records: QuerySet[M]

    def get_records(self) -> QuerySet[M]:
        return self.records.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (kind := request.GET.get("export")) in EXPORT_KINDS and self.filters.is_valid():
            return export_response(self.title, kind, self.export_header(), self._export_rows())
        return super().get(request, *args, **kwargs)

    @cached_property
    def filters(self) -> Filters:
        return self.filters_class(self.request.GET, self.get_records(), request=self.request)

    @property
    def is_filtered(self) -> bool:
        return bool(self.filters.form.has_changed())

    @cached_property
    def page_number(self) -> int:
        page = self.request.GET.get("page", "")
        return min(max(int(page), 1), LAST_PAGE) if page.isdecimal() and len(page) < 20 else 1

    @cached_property
    def rows(self) -> list[ListRow]:
        return [ListRow(record, self.table) for record in self._page_and_one_more[:PAGE_SIZE]]

    @property
    def has_next_page(self) -> bool:
        return len(self._page_and_one_more) > PAGE_SIZE

    @cached_property
    def table(self) -> Table:
        records = self.filters.qs if self.filters.is_valid() else self.filters.queryset.none()
        table = self.table_class(records, request=None)
        if sort := self.request.GET.get("sort"):
            table.order_by = sort if sort.strip("-") in table.columns else ()
        return table

    @cached_property
    def _page_and_one_more(self) -> list[M]:
        # Looking one row ahead spares a count, which would grow with the table.
        start = (self.page_number - 1) * PAGE_SIZE
        return rows_between(self.table.data.data, start, start + PAGE_SIZE + 1)

    def export_header(self) -> Sequence[str]:
        return [str(column.header) for column in self._exported_columns]

    def export_row(self, record: M) -> Sequence[object]:
        row = BoundRow(record, self.table)
        return [row.get_cell_value(column.name) for column in self._exported_columns]

    @cached_property
    def _exported_columns(self) -> list[Any]:
        return [c for c in self.table.columns.iterall() if not c.column.exclude_from_export]

    def _export_rows(self) -> Iterator[Sequence[object]]:
        with reading():
            for record in stably_ordered(self.table.data.data).iterator(chunk_size=1000):
                yield self.export_row(record)


def stably_ordered(records: QuerySet[M]) -> QuerySet[M]:
    """Break ties by key, or a row could show on two pages or on none."""
    order = list(records.query.order_by or records.model._meta.ordering or [])
    descending = bool(order) and str(order[-1]).startswith("-")
    return records.order_by(*order, "-pk" if descending else "pk")


def rows_between(records: QuerySet[M], start: int, stop: int) -> list[M]:
    """That slice of the stably ordered records."""
    first, *rest = _in_parts(stably_ordered(records))
    rows = list(first[start:stop])
    if rest and len(rows) < stop - start:
        passed = start + len(rows) if rows or not start else first.count()
        rows += rest[0][max(start - passed, 0) : stop - passed]
    return rows


def _in_parts(records: QuerySet[M]) -> list[QuerySet[M]]:
    """Sorted by a record that some rows lack, such as an owner, the two kinds are read apart.

    An outer join would have the database sort the whole table, where an inner one uses an index.
    """
    leading, *ties = records.query.order_by
    link, _, column = str(leading).lstrip("-").partition("__")
    optional = {f.name: f.related_model for f in records.model._meta.fields if f.null}
    related = optional.get(link)
    if not related or column not in {f.name for f in related._meta.fields if not f.null}:
        return [records]
    having = records.filter(**{f"{link}__isnull": False})
    lacking = records.filter(**{link: None}).order_by(*ties)
    # In the database's own order, as exports have it.
    nulls_last = connection.features.nulls_order_largest != str(leading).startswith("-")
    return [having, lacking] if nulls_last else [lacking, having]
