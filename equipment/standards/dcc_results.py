"""A DCC as a certificate in a standard's history, with a note on whatever could not be used."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from equipment.analysis.curves import Curve
from equipment.analysis.history import MAX_POINTS, Certificate, Point, ResistancePoint
from equipment.analysis.ranges import Range
from equipment.dcc.curves import coefficients_in, curve_from
from equipment.dcc.reader import DccDocument, open_dcc
from equipment.dcc.tables import DccTable
from equipment.standards.columns import DoubtfulColumns
from equipment.standards.dcc_meanings import is_marked, judged_columns, with_keys
from equipment.standards.dcc_points import TablePoints, table_points
from equipment.standards.dcc_series import told_apart, with_as_found
from equipment.standards.headings import Meaning, meaning_of
from labcal.errors import Refusal
from labcal.readers.cells import column_letter, quoted

MAX_TABLES = 500


@dataclass(frozen=True, kw_only=True)
class Dcc:
    document: DccDocument
    certificate: Certificate
    resistances: tuple[ResistancePoint, ...]
    notes: tuple[str, ...]


class DoubtfulTables(Refusal):
    """A person has to say what these columns hold. `doubts` are by the column's full name."""

    def __init__(self, doubts: dict[str, str], tables: Iterable["NamedTable"]) -> None:
        listed = "; ".join(
            f"“{name}” ({', '.join(column.cells[:2])})"
            for each in tables
            if doubts.keys() & set(each.names)
            for name, column in zip(each.names, each.table.columns, strict=True)
        )
        text = " ".join(dict.fromkeys(doubts.values()))
        super().__init__(f"{text} Say what these columns hold: {listed}.", field="columns")
        self.doubts = doubts


@dataclass(frozen=True)
class NamedTable:
    table: DccTable
    names: tuple[str, ...]
    """Of its columns, unlike any other in the file."""

    def chosen(self, columns: Mapping[str, Meaning]) -> dict[int, Meaning]:
        """A column's short name answers for every table that has it."""
        pairs = enumerate(zip(self.names, self.table.columns, strict=True))
        return {at: m for at, (full, c) in pairs if (m := columns.get(full) or columns.get(c.name))}


def named_tables(document: DccDocument) -> list[NamedTable]:
    if len(document.tables) > MAX_TABLES:
        raise Refusal(f"A DCC has at most {MAX_TABLES} tables.")
    titles, named = Counter(table.title for table in document.tables), []
    for number, table in enumerate(document.tables, 1):
        table = table if document.is_from_labcal else with_keys(table)
        names = [c.name or " ".join(c.marks) for c in table.columns]
        names = [
            name
            if name and names.count(name) == 1
            else f"{name} (column {column_letter(at)})".strip()
            for at, name in enumerate(names)
        ]
        columns = tuple(
            replace(c, name=c.name or name) for c, name in zip(table.columns, names, strict=True)
        )
        title = table.title if titles[table.title] == 1 else f"{table.title} (table {number})"
        full = names if len(document.tables) == 1 else [f"{title}: {name}" for name in names]
        named.append(NamedTable(replace(table, columns=columns), tuple(full)))
    return named


def read_dcc(
    data: bytes,
    *,
    columns: Mapping[str, Meaning] | None = None,
    measure: bool | None = None,
    ranges: Sequence[Range] = (),
) -> Dcc:
    """`columns` says what columns hold, by name. `measure` and `ranges` are the register's."""
    document = open_dcc(data)
    notes, tables = list(document.notes), named_tables(document)
    known = {
        name for each in tables for name in (*each.names, *(c.name for c in each.table.columns))
    }
    for name in (columns or {}).keys() - known:
        listed = ", ".join(f"“{name}”" for each in tables for name in each.names)
        raise Refusal(f"The DCC has no column {quoted(name)}, only {listed}.", field="columns")
    fitted = [] if document.is_from_labcal else [t for t in tables if coefficients_in(t.table)]
    fitted = [
        each for each in fitted if not is_marked(each.table) and not each.chosen(columns or {})
    ]
    read = _read(document, [t for t in tables if t not in fitted], columns or {}, measure, notes)
    read = [_in_register_terms(each, ranges) for each in _conventional_only(read, notes)]
    curves = (*document.curves, *_curves(document, fitted, read, notes))
    read = told_apart(with_as_found(read, notes), notes)
    points = [point for each in read for point in each.points]
    if len(points) > MAX_POINTS:
        raise Refusal(f"A certificate has at most {MAX_POINTS} points.")
    resistances = [each.resistances for each in read if each.resistances]
    if not (points or resistances or curves):
        raise Refusal(" ".join(["This DCC has no results that LabCal can use.", *notes]))
    if len(resistances) > 1:
        notes.append(f"Only the first of {len(resistances)} tables of resistances was used.")
    unit = points[0].unit if points else curves[0].unit if curves else "°C"
    unit = "°C" if unit == "degC" else unit
    certificate = Certificate(
        number=document.number,
        date=document.date,
        unit=unit,
        points=tuple(replace(p, unit="" if p.unit == unit else p.unit or "1") for p in points),
        curves=curves,
        limited=document.limited,
    )
    return Dcc(
        document=document,
        certificate=certificate,
        resistances=resistances[0] if resistances else (),
        notes=tuple(notes),
    )


def _read(
    document: DccDocument,
    tables: list[NamedTable],
    columns: Mapping[str, Meaning],
    measure: bool | None,
    notes: list[str],
) -> list[TablePoints]:
    doubts: dict[str, str] = {}
    read, own = [], document.is_from_labcal
    has_marks = own or any(is_marked(each.table) for each in tables)
    for each in tables:
        table, chosen = each.table, each.chosen(columns)
        try:
            if not (chosen or is_marked(table)):
                _require_results(table, has_marks)
            judged = judged_columns(table, chosen, item=document.item, measure=measure, own=own)
            read.append(table_points(table, judged))
        except DoubtfulColumns as doubtful:
            doubts |= {each.names[doubt.column]: doubt.text for doubt in doubtful.doubts}
        except Refusal as refusal:
            notes.append(f"“{table.title}” was not used: {refusal.message.rstrip('.')}.")
        else:
            notes += [f"“{table.title}”: {note}" for note in read[-1].notes]
    if doubts:
        raise DoubtfulTables(doubts, tables)
    return read


def _require_results(table: DccTable, has_marks: bool) -> None:
    """Refuses what is not worth a question, such as a repeatability beside the results."""
    numeric = [column for column in table.columns if column.alternatives or column.fault]
    if len(numeric) < 2:
        raise Refusal("a correction takes two columns of numbers")
    if has_marks:
        raise Refusal("its columns are not marked as results, as those of other tables may be")
    uncertain = any(c.has_uncertainty or c.fault or meaning_of(c.name) == "U" for c in numeric)
    if not uncertain and (len(numeric) < 3 or all(meaning_of(c.name) for c in numeric)):
        raise Refusal("none of its columns states an uncertainty")


def _conventional_only(read: list[TablePoints], notes: list[str]) -> list[TablePoints]:
    """A weight's certificate may give its mass and volume too, but it is used by this one."""

    def is_conventional(table: DccTable) -> bool:
        return bool(re.search("(?i)[ck]onvention", " ".join((table.title, *table.marks))))

    weighed = {each.table.measurement for each in read if is_conventional(each.table)}
    kept = []
    for each in read:
        table = each.table
        if table.measurement in weighed and not (is_conventional(table) or table.is_as_found):
            notes.append(f"“{table.title}” was not used: the conventional value was.")
        else:
            kept.append(each)
    return kept


def _in_register_terms(read: TablePoints, ranges: Sequence[Range]) -> TablePoints:
    """With the item's function and range that the table's title names."""
    title = f"{read.table.measurement_name} {read.table.title}"

    def named(names: Iterable[str]) -> str:
        found = {
            n for n in names if n and re.search(rf"(?i)(?<![\w.,]){re.escape(n)}(?!\w)", title)
        }
        longest = max(found, key=len, default="")
        return longest if all(name in longest for name in found) else ""

    def keyed(point: Point) -> Point:
        if point.function or not function:
            return point
        return replace(point, function=function, range=point.range or name)

    function = named(each.function for each in ranges)
    name = named(each.name for each in ranges if each.function == function)
    return replace(read, points=tuple(map(keyed, read.points)))


def _curves(
    document: DccDocument, fitted: list[NamedTable], read: list[TablePoints], notes: list[str]
) -> list[Curve]:
    curves = []
    for table in (each.table for each in fitted):
        sensors = [each for each in read if each.signals and not each.table.is_as_found]
        sensors = [
            each for each in sensors if each.table.measurement == table.measurement
        ] or sensors
        try:
            if table.is_as_found:
                raise Refusal("it is from before an adjustment")
            if len(sensors) != 1 or not sensors[0].signals:
                raise Refusal("no one table of signals is there to check it and give its U")
            curve = curve_from(coefficients_in(table), sensors[0].signals, document.valid_range)
        except Refusal as refusal:
            notes.append(
                f"“{table.title}” was not used: {refusal.message.rstrip('.')}. To use it, correct "
                "the entry and add the curve."
            )
            continue
        several = len({each.table.measurement for each in fitted}) > 1
        name = f"{table.measurement_name} {table.measurement + 1}".strip() if several else ""
        curves.append(replace(curve, channel=table.channel or name, function=table.function))
        notes.append(
            f"“{table.title}” was read as a curve ({curve.title}). Its U is that of the table's "
            "points: correct the entry if the certificate states another for the curve."
        )
    return curves
