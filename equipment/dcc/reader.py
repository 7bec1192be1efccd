"""What a DCC says: its details, its tables as they stand, and its curves."""

import datetime as dt
from dataclasses import dataclass

from equipment.analysis.curves import Curve
from equipment.analysis.history import Limitation
from equipment.dcc.columns import DccFigure, read_columns
from equipment.dcc.own_statements import stated_curves, stated_limitations
from equipment.dcc.tables import DccTable, before_adjustment, read_tables
from equipment.dcc.xml import Element, content, find_all, parse, text, words
from labcal.errors import Refusal

MAX_QUANTITIES = 10_000

_ADMINISTRATIVE = "dcc:administrativeData"
_CORE = f"{_ADMINISTRATIVE}/dcc:coreData"
_LABORATORY = f"{_ADMINISTRATIVE}/dcc:calibrationLaboratory"
_ITEM = f"{_ADMINISTRATIVE}/dcc:items/dcc:item"
_STATEMENT = f"{_ADMINISTRATIVE}/dcc:statements/dcc:statement"
_SOFTWARE = f"{_ADMINISTRATIVE}/dcc:dccSoftware/dcc:software"
_WORST_FIRST = ("fail", "conditionalFail", "noPass", "noFail", "conditionalPass", "pass")


@dataclass(frozen=True, kw_only=True)
class DccDocument:
    number: str
    date: dt.date
    laboratory: str
    accreditation: str
    issued: dt.date | None
    valid_until: dt.date | None
    conformity: str
    as_found_conformity: str
    """That of the worst point before an adjustment."""
    replaces: str
    """The number of the certificate that this one amends."""
    item: str
    identifications: tuple[str, ...]
    """Serial numbers and asset tags, to tell whether the file is about the right item."""
    is_from_labcal: bool
    """Then all that is meant for a standard's history is marked, and nothing else is read."""
    tables: tuple[DccTable, ...]
    valid_range: tuple[DccFigure, ...]
    curves: tuple[Curve, ...]
    limited: tuple[Limitation, ...]
    notes: tuple[str, ...]


def open_dcc(data: bytes) -> DccDocument:
    """Reads schema 2 and 3."""
    root = parse(data)
    number = text(root, f"{_CORE}/dcc:uniqueIdentifier")
    date = _date(root, f"{_CORE}/dcc:endPerformanceDate")
    if not number or not date:
        raise Refusal(f"This DCC has no {'endPerformanceDate' if number else 'uniqueIdentifier'}.")
    if len(find_all(root, ".//dcc:quantity")) > MAX_QUANTITIES:
        raise Refusal(f"A DCC has at most {MAX_QUANTITIES} quantities.")
    notes: list[str] = []
    statements = find_all(root, _STATEMENT)
    is_from_labcal = content(root, f"{_SOFTWARE}/dcc:name") == "LabCal"
    if find_all(root, ".//*[@refType]", "outsideScope"):
        notes.append("It marks some results as outside the laboratory's accredited scope.")
    recalibration = find_all(root, _STATEMENT, "recalibration")
    conformity = find_all(root, _STATEMENT, "conformity")
    return DccDocument(
        number=number,
        date=date,
        laboratory=content(root, f"{_LABORATORY}/dcc:contact/dcc:name"),
        accreditation=text(root, f"{_LABORATORY}/dcc:calibrationLaboratoryCode"),
        issued=_date(root, f"{_CORE}/dcc:issueDate"),
        valid_until=_date(recalibration[0], "dcc:date") if recalibration else None,
        conformity=text(conformity[0], "dcc:conformity") if conformity else "",
        as_found_conformity=_as_found_conformity(root),
        replaces=text(root, f"{_CORE}/dcc:reportAmendedSubstituted/dcc:replacedUniqueIdentifier"),
        item=content(root, f"{_ITEM}/dcc:name"),
        identifications=tuple(
            text(each, "dcc:value")
            for each in find_all(root, f"{_ITEM}/dcc:identifications/dcc:identification")
        ),
        is_from_labcal=is_from_labcal,
        tables=read_tables(root, notes, as_written=is_from_labcal),
        valid_range=_valid_range(root),
        curves=stated_curves(statements) if is_from_labcal else (),
        limited=stated_limitations(statements) if is_from_labcal else (),
        notes=tuple(notes),
    )


def _valid_range(root: Element) -> tuple[DccFigure, ...]:
    ends = [
        column.figures()[0]
        for end in ("validityRangeMin", "validityRangeMax")
        for quantity in find_all(root, f"{_STATEMENT}/dcc:data/dcc:quantity", end)
        for column in read_columns(quantity)
        if column.alternatives
    ]
    return tuple(ends) if len(ends) == 2 else ()


def _date(element: Element, path: str) -> dt.date | None:
    written = text(element, path)
    try:
        # An XML date may end in a time zone.
        return dt.date.fromisoformat(written[:10]) if written else None
    except ValueError:
        name = path.rpartition(":")[2]
        raise Refusal(f"The DCC's {name}, “{written[:40]}”, is not a date as YYYY-MM-DD.") from None


def _as_found_conformity(root: Element) -> str:
    stated = {
        verdict
        for condition in before_adjustment(root)
        for name in ("conformity", "conformityXMLList")
        for each in find_all(condition, f".//dcc:{name}")
        for verdict in words(each).split()
    }
    return next((verdict for verdict in _WORST_FIRST if verdict in stated), "")
