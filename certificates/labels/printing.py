"""What a label says, and a PDF of labels."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.db.models import OuterRef, Subquery

from certificates.models import Certificate
from certificates.snapshot.model import Traceability
from equipment.analysis.history import Limitation
from equipment.analysis.limitations import ranges_named
from equipment.models import CalibrationRecord, Equipment
from equipment.models.record import LIMITATIONS
from labcal.errors import Refusal
from labcal.models import LabProfile
from labcal.pdf import qr_address, render_pdf


@dataclass(frozen=True)
class Stock:
    title: str
    page: tuple[float, float]
    label: tuple[float, float]
    columns: int = 1
    rows: int = 1
    gap: float = 0.0
    """Between columns. Rows touch, and the block of labels is centred on the page."""

    @property
    def per_page(self) -> int:
        return self.columns * self.rows

    def corner(self, place: int) -> tuple[float, float]:
        """Left and top of a page's label, counted from 0 along the rows."""
        row, column = divmod(place, self.columns)
        (page_width, page_height), (width, height) = self.page, self.label
        left = (page_width - self.columns * (width + self.gap) + self.gap) / 2
        top = (page_height - self.rows * height) / 2
        return round(left + column * (width + self.gap), 3), round(top + row * height, 3)


STOCKS = {
    "a4": Stock("A4 sheet: 21 labels of 63.5 × 38.1 mm", (210, 297), (63.5, 38.1), 3, 7, 2.54),
    "letter": Stock(
        "Letter sheet: 30 labels of 2⅝ × 1 in", (215.9, 279.4), (66.675, 25.4), 3, 10, 3.175
    ),
    "roll": Stock("Label printer: 62 × 29 mm", (62, 29), (62, 29)),
}


MOST_LABELS = 300
LONGEST_LIMITATION = 60  # Two lines.
# An item that is away for calibration is labelled for its return.
_USABLE = (Equipment.Status.IN_SERVICE, Equipment.Status.OUT_FOR_CALIBRATION)


@dataclass(frozen=True)
class Label:
    item: Equipment
    calibrated: dt.date | None
    certificate: str | None
    failed: bool
    limited: bool
    """The certificate is undecided, leaves results unjudged, or establishes no traceability."""
    ranges: tuple[Limitation, ...]
    """Those that the item must not be used in."""
    due: dt.date | None
    warning: str

    @property
    def qr(self) -> str:
        return qr_address(settings.SITE_URL + self.item.get_absolute_url())

    @property
    def not_for(self) -> str:
        """A list that does not fit is shortened to its functions or its count, and never cut."""
        functions = ", ".join(dict.fromkeys(each.function for each in self.ranges))
        wordings = [f"Not for {ranges_named(self.ranges)}"]
        if all(each.function for each in self.ranges):
            wordings.append(f"Limited in {functions}: scan the code")
        wordings.append(f"Limited in {len(self.ranges)} of its ranges: scan the code")
        return next(each for each in wordings if len(each) <= LONGEST_LIMITATION)

    @property
    def tag_size(self) -> float:
        """In points: a long asset tag is set smaller, because it must never be cut."""
        return round(max(5.0, min(11.0, 125 / len(self.item.asset_tag))), 1)


def labels_pdf(pks: Sequence[int], stock: Stock, *, skip: int = 0) -> bytes:
    """`skip` leaves the places of a sheet's used labels empty."""
    if skip >= stock.per_page:
        raise Refusal(
            f"At most {stock.per_page - 1} can be left empty on this stock.", field="skip"
        )
    pages: dict[int, list[tuple[Label, tuple[float, float]]]] = {}
    for number, label in enumerate(labels_of(pks), skip):
        page, place = divmod(number, stock.per_page)
        pages.setdefault(page, []).append((label, stock.corner(place)))
    context = {"stock": stock, "pages": pages.values(), "laboratory": LabProfile.current().name}
    return render_pdf("certificates/labels/sheet.html", context, "css/labels.css")


def labels_of(pks: Sequence[int]) -> list[Label]:
    """A customer's item shows no due date unless the customer agreed to one."""
    if not 0 < len(pks) <= MOST_LABELS:
        raise Refusal(f"Choose from 1 to {MOST_LABELS} items.", field="equipment")
    records = CalibrationRecord.objects.filter(
        equipment=OuterRef("pk"),
        status=CalibrationRecord.Status.ACCEPTED,
        purpose=CalibrationRecord.Purpose.CALIBRATION,
    ).order_by("-calibrated_on", "-pk")
    items = (
        Equipment.objects.filter(pk__in=pks)
        .select_related("owner")
        .annotate(
            calibrated=Subquery(records.values("calibrated_on")[:1]),
            certificate=Subquery(records.values("number")[:1]),
            issued_as=Subquery(records.values("certificate_pk")[:1]),
            verdict=Subquery(records.values("verdict")[:1]),
            ranges_limited=Subquery(records.values("limited")[:1]),
            unfit=Subquery(records.values(unfit=CalibrationRecord.UNFIT)[:1]),
        )
    )
    limited = _limited([item.issued_as for item in items if item.issued_as])
    labels = {
        item.pk: Label(
            item=item,
            calibrated=item.calibrated,
            certificate=item.certificate,
            failed=bool(item.unfit),
            ranges=LIMITATIONS.validate_python(item.ranges_limited or ()),
            limited=item.issued_as in limited
            or bool(item.ranges_limited)
            or item.verdict == CalibrationRecord.Verdict.UNDECIDED,
            due=item.expires_on if item.owner is None or item.owner.wants_due_dates else None,
            warning="" if item.status in _USABLE else f"{item.get_status_display()}: do not use",
        )
        for item in items
    }
    if unknown := [pk for pk in pks if pk not in labels]:
        raise Refusal(f"There is no item with the id {unknown[0]}.", field="equipment")
    return [labels[pk] for pk in pks]


def _limited(certificates: Sequence[int]) -> set[int]:
    rows = Certificate.objects.filter(pk__in=certificates).values_list(
        "pk", "snapshot__traceability", "snapshot__results__not_judged"
    )
    return {
        pk
        for pk, traced, not_judged in rows
        if not_judged or (traced and not Traceability.model_validate(traced).is_established)
    }
