"""The list of equipment, and the pages that show one item."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from equipment.analysis.limitations import limitations_worded
from equipment.history.limited import limitations_of
from equipment.history.validity import Standing, standings_on
from equipment.models import Attachment, Equipment, Schedule
from equipment.register import tables
from equipment.register.timeline import KINDS, TimelineEntry, timeline
from labcal.web.exports import EXPORT_KINDS, export_response
from labcal.web.lists import PAGE_SIZE, ListPage
from labcal.web.pages import Download, Link, OnRecord, Page

RECENT = 8
MOST_PAGES = 200


class EquipmentList(ListPage[Equipment]):
    template_name = "equipment/register/list.html"
    title = "Equipment"
    when_empty = "Register the first item or standard, or import the lab's spreadsheet."
    links = [Link("Register equipment", "equipment-add", "primary"), Link("Import", "import-add")]
    records = Equipment.objects.select_related("owner")
    table_class = tables.EquipmentTable
    filters_class = tables.EquipmentFilters

    def get_records(self) -> QuerySet[Equipment]:
        if "export" in self.request.GET:
            return self.records.select_related("part_of").prefetch_related("schedules")
        return self.records.all()

    @cached_property
    def own_fields(self) -> list[str]:
        return tables.own_field_names(self.filters.qs)

    def export_header(self) -> Sequence[str]:
        return [*tables.EXPORT_HEADER, *(tables.OWN_FIELD + name for name in self.own_fields)]

    def export_row(self, record: Equipment) -> Sequence[object]:
        return tables.export_row(record, self.own_fields)


class ItemTab(OnRecord[Equipment], Page):
    records = Equipment.objects.select_related("owner", "part_of")

    def title(self) -> str:
        return str(self.record)


class ItemPage(ItemTab):
    template_name = "equipment/register/item.html"

    def standing(self) -> Standing:
        return standings_on([self.record], timezone.localdate())[0]

    def limitations(self) -> list[str]:
        return limitations_worded(limitations_of(self.record))

    def schedules(self) -> list[Schedule]:
        return sorted(self.record.schedules.all(), key=lambda schedule: not schedule.is_active)

    def attachments(self) -> QuerySet[Attachment]:
        return self.record.attachments.select_related("file")

    def recent(self) -> list[TimelineEntry]:
        return list(islice(timeline(self.record, limit=RECENT), RECENT))


class TimelineFilter(forms.Form):
    q = forms.CharField(label="Search", max_length=200, required=False)
    kind = forms.ChoiceField(choices=[("", "Everything"), *KINDS.items()], required=False)
    page = forms.IntegerField(min_value=1, max_value=MOST_PAGES, required=False)

    @cached_property
    def chosen(self) -> dict[str, Any]:
        """The filters that are valid."""
        self.is_valid()
        return self.cleaned_data


class TimelinePage(ItemTab):
    template_name = "equipment/register/timeline.html"

    @cached_property
    def filters(self) -> TimelineFilter:
        return TimelineFilter(self.request.GET)

    @property
    def page_number(self) -> int:
        return self.filters.chosen.get("page") or 1

    @cached_property
    def entries(self) -> list[TimelineEntry]:
        """A page of entries, and one more if there is a next page."""
        end = self.page_number * PAGE_SIZE + 1
        return list(islice(self._timeline(end), end - PAGE_SIZE - 1, end))

    def shown(self) -> list[TimelineEntry]:
        return self.entries[:PAGE_SIZE]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (export := request.GET.get("export")) not in EXPORT_KINDS:
            return super().get(request, *args, **kwargs)
        rows = (
            (entry.day, entry.kind_label, entry.text, entry.outcome.replace("_", " "), entry.by)
            for entry in self._timeline()
        )
        header = ["Day", "Kind", "What happened", "Outcome", "By"]
        return export_response(f"Timeline {self.record.asset_tag}", str(export), header, rows)

    def _timeline(self, limit: int | None = None) -> Iterator[TimelineEntry]:
        chosen = self.filters.chosen
        return timeline(self.record, chosen.get("kind", ""), limit, chosen.get("q", ""))


class AttachmentFile(Download[Attachment]):
    records = Attachment.objects.select_related("file")
