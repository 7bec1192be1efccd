"""The search box: asset tags, serial numbers, certificate numbers and customers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils.http import urlencode

from certificates.models import Certificate
from dashboard import panels
from dashboard.panels import PanelLine
from equipment.history.search import items_matching
from equipment.models import CalibrationRecord, Customer, Equipment
from labcal.web.lists import search

M = TypeVar("M", bound=Model)

SHOWN = 10
LONGEST_SEARCH = 200


@dataclass(frozen=True)
class Matches:
    title: str
    entries: list[PanelLine]
    # The list with all matches, where there are more than these.
    more_url: str | None


def search_lab(text: str) -> list[Matches]:
    if not text.strip():
        return []

    def matches(
        title: str, page: str, records: QuerySet[M], entry_of: Callable[[M], PanelLine]
    ) -> Matches:
        found = [entry_of(record) for record in records[: SHOWN + 1]]
        more_url = f"{reverse(page)}?{urlencode({'q': text})}" if len(found) > SHOWN else None
        return Matches(title, found[:SHOWN], more_url)

    items = Equipment.objects.filter(items_matching(text))
    issued = search(Certificate.objects.listed().select_related("equipment"), ["number"], text)
    records = CalibrationRecord.objects.filter(origin=CalibrationRecord.Origin.OUTSIDE)
    outside = search(records.select_related("equipment"), ["number"], text)
    customers = search(Customer.objects.all(), ["name"], text)
    groups = [
        matches("Equipment", "equipment-list", items, panels.of_item),
        matches("Certificates", "certificate-list", issued, panels.of_certificate),
        matches("Outside certificates", "record-list", outside, panels.of_record),
        matches("Customers", "customer-list", customers, panels.of_customer),
    ]
    return [group for group in groups if group.entries]


def exact_match(text: str) -> Equipment | Certificate | None:
    """The record whose tag or number is just this, as a barcode scanner types it."""
    certificates = Certificate.objects.listed().filter(number=text)
    return Equipment.objects.filter(asset_tag=text).first() or certificates.first()
