"""A DCC as a certificate in a standard's history, with a note on whatever could not be used."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace

from equipment.analysis.history import MAX_POINTS, Certificate, Point, ResistancePoint
from equipment.dcc.tables import DccTable, holders, read_table
from equipment.dcc.xml import Element, content, find_all, parse, text
from labcal import units
from labcal.errors import Refusal

MAX_QUANTITIES = 3000

_ADMINISTRATIVE = "dcc:administrativeData"
_CORE = f"{_ADMINISTRATIVE}/dcc:coreData"
_LABORATORY = f"{_ADMINISTRATIVE}/dcc:calibrationLaboratory"
_ITEM = f"{_ADMINISTRATIVE}/dcc:items/dcc:item"
_STATEMENT = f"{_ADMINISTRATIVE}/dcc:statements/dcc:statement"
_WORST_FIRST = ("fail", "conditionalFail", "noPass", "noFail", "conditionalPass", "pass")


@dataclass(frozen=True, kw_only=True)
class Dcc:
    certificate: Certificate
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
    resistances: tuple[ResistancePoint, ...]
    notes: tuple[str, ...]


def read_dcc(data: bytes) -> Dcc:
    """Reads schema 3 with the good-practice refTypes; refuses a file with nothing usable."""
    root = parse(data)
    number = text(root, f"{_CORE}/dcc:uniqueIdentifier")
    date = _date(root, f"{_CORE}/dcc:endPerformanceDate")
    if not number or not date:
        raise Refusal(f"This DCC has no {'endPerformanceDate' if number else 'uniqueIdentifier'}.")
    notes: list[str] = []
    tables = _results(root, notes)
    points = [point for table in tables for point in table.points]
    if len(points) > MAX_POINTS:
        raise Refusal(f"A certificate has at most {MAX_POINTS} points.")
    resistances = [table.resistances for table in tables if table.resistances]
    if not points and not resistances:
        raise Refusal(" ".join(["This DCC has no results that LabCal can use.", *notes]))
    if len(resistances) > 1:
        notes.append(f"Only the first of {len(resistances)} tables of resistances was used.")
    unit = points[0].unit if points else "°C"
    points = [replace(point, unit="") if point.unit == unit else point for point in points]
    recalibration = find_all(root, _STATEMENT, "basic_recalibration")
    conformity = find_all(root, _STATEMENT, "basic_conformity")
    return Dcc(
        certificate=Certificate(number=number, date=date, unit=unit, points=tuple(points)),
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
        resistances=resistances[0] if resistances else (),
        notes=tuple(notes),
    )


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
        for condition in _before_adjustment(root)
        for name in ("conformity", "conformityXMLList")
        for each in find_all(condition, f".//dcc:{name}")
        for verdict in (each.text or "").split()
    }
    return next((verdict for verdict in _WORST_FIRST if verdict in stated), "")


def _before_adjustment(element: Element) -> list[Element]:
    conditions = find_all(element, ".//dcc:influenceCondition")
    return [each for each in conditions if text(each, "dcc:status").startswith("before")]


def _results(root: Element, notes: list[str]) -> list[DccTable]:
    if len(find_all(root, ".//dcc:quantity")) > MAX_QUANTITIES:
        raise Refusal(f"A DCC has at most {MAX_QUANTITIES} quantities.")
    tables = []
    for measurement in find_all(root, "dcc:measurementResults/dcc:measurementResult"):
        results = find_all(measurement, "dcc:results/dcc:result")
        left, found = _tables(results, notes), _tables(_before_adjustment(measurement), notes)
        name = content(measurement, "dcc:name")
        tables += [(name, table) for table in _with_as_found(left, found, notes)]
    return _told_apart(tables, notes)


def _tables(blocks: list[Element], notes: list[str]) -> list[DccTable]:
    tables = []
    for block in blocks:
        name = content(block, "dcc:name") or f"Line {block.sourceline}"
        if not holders(block):
            notes.append(f"“{name}” was not used: it holds no quantities.")
        for holder in holders(block):
            title = content(holder, "dcc:name") or name
            try:
                tables.append(read_table(holder, title))
            except Refusal as refusal:
                notes.append(f"“{title}” was not used: {refusal.message.rstrip('.')}.")
            else:
                notes += [f"“{title}”: {note}" for note in tables[-1].notes]
    return tables


def _with_as_found(left: list[DccTable], found: list[DccTable], notes: list[str]) -> list[DccTable]:
    tables = list(left)
    for before in found:
        for index, after in enumerate(tables):
            if points := _adjusted(before, after):
                tables[index] = replace(after, points=points)
                break
        else:
            notes.append(
                f"“{before.title}” was not used: its points before the adjustment do not match "
                "those after it, so the adjustment will count as drift."
            )
    return tables


def _adjusted(before: DccTable, after: DccTable) -> tuple[Point, ...]:
    """The as-left points with the as-found corrections, if both tables are of the same points."""
    if before.channel != after.channel or len(before.points) != len(after.points):
        return ()
    references = [float(point.reading + point.correction) for point in after.points]
    points = []
    for old, new, reference in zip(before.points, after.points, references, strict=True):
        if (old.unit, old.key) != (new.unit, new.key) or new.as_found is not None:
            return ()
        earlier = float(old.reading + old.correction)
        nearest = min(abs(other - earlier) for other in references)
        # A point visited on the way up and again on the way down is nearly its own neighbour.
        if abs(reference - earlier) > nearest + (max(references) - min(references)) / 50:
            return ()
        points.append(replace(new, as_found=old.correction, as_found_U=old.U))
    return tuple(points)


def _told_apart(tables: list[tuple[str, DccTable]], notes: list[str]) -> list[DccTable]:
    """Two unmarked tables of one kind may be two probes: never mix their points."""
    told: list[DccTable] = []
    titles = Counter(table.title for _, table in tables)
    for number, (measurement, table) in enumerate(tables, 1):
        if sum(_overlap(table, other) for _, other in tables) > 1:
            name = table.title if titles[table.title] == 1 else f"{measurement} {number}".strip()
            channel = f"{table.channel} {name}".strip()
            points = tuple(replace(point, channel=channel) for point in table.points)
            notes.append(
                f"“{table.title}” shares its range with another table: it is channel {channel}."
            )
            told.append(replace(table, channel=channel, points=points))
        else:
            told.append(table)
    return told


def _overlap(a: DccTable, b: DccTable) -> bool:
    if not (a.points and b.points) or a.channel != b.channel:
        return False
    if {point.key for point in a.points}.isdisjoint(point.key for point in b.points):
        return False
    unit, other = a.points[0].unit, b.points[0].unit
    if not units.convertible(unit, other):
        return False
    ours = [point.reading for point in a.points]
    theirs = [units.convert(point.reading, other, unit) for point in b.points]
    return min(ours) <= max(theirs) and min(theirs) <= max(ours)
