"""What the columns of a DCC's table hold: by their refTypes, or else judged as pasted ones are."""

import re
from collections.abc import Mapping
from dataclasses import replace

from equipment.analysis.history import rounding_of
from equipment.dcc.columns import DccColumn, DccFigure
from equipment.dcc.tables import DccTable
from equipment.standards.columns import Doubt, DoubtfulColumns, PointColumns, point_columns
from equipment.standards.headings import Meaning, meaning_of, parts_in
from labcal import units
from labcal.readers.cells import Stored
from labcal.readers.grid import GridRow
from labcal.readers.options import ReadOptions
from labcal.readers.records import RecordTable

KEYS: tuple[Meaning, ...] = ("channel", "function", "range", "conditions")
_RESULTS = {"value", "reading", "reference", "error", "correction", "deviation"}
_MEASURES = re.compile(
    r"\b(weights?|mass (standard|piece|set)s?|ga(u)?ge blocks?|(ring|plug|pin|slip|step) ga(u)?ges?"
    r"|setting ring|resistors?|capacitors?|inductors?|poids|pesas?)\b"
    r"|gewicht|massenormal|endma(ss|ß)|einstellring|(normal|mess)widerstand"
)
_SOURCES = re.compile(r"[ck]alibrator|source|quelle|generator|dead.?weight|pressure balance|decade")
_INDICATORS = re.compile(
    r"(?<!dia)meter\b|(pressure|vacuum|force|dial|digital) ga(u)?ge|indicat|balance|weighing|waage"
    r"|call?iper|messschieber|sensor|transducer|transmitter|logger|messgerät|messuhr|aufnehmer"
)


def embodies_value(item: str, registered: bool | None) -> bool | None:
    """By the register and the DCC's name for the item. None if neither says, or they disagree.

    A source has a display and gives a value, and laboratories sign its errors either way.
    """
    name = item.casefold()
    if _SOURCES.search(name):
        return registered or None
    is_measure = bool(_MEASURES.search(name))
    said = {registered} | ({True} if is_measure else set())
    if _INDICATORS.search(_MEASURES.sub("", name)):
        said.add(False)
    said.discard(None)
    return said.pop() if len(said) == 1 else None


def marked_as(column: DccColumn) -> Meaning | None:
    """A refType such as `basic_referenceValue` is read as a heading would be."""
    meanings = (meaning_of(_heading(mark)) for mark in column.marks)
    return next((each for each in meanings if each and each != "ignore"), None)


def is_marked(table: DccTable) -> bool:
    marks = {marked_as(column) for column in table.columns}
    return bool(marks & _RESULTS) and len(marks & {*_RESULTS, "nominal"}) > 1


def with_keys(table: DccTable) -> DccTable:
    """With a frequency or range that stands among its influence conditions as a column."""
    taken = {marked_as(column) or meaning_of(column.name) for column in table.columns}
    columns = list(table.columns)
    for column in table.circumstances:
        parts = set(parts_in(column.name)).union(*map(parts_in, column.marks))
        meaning = marked_as(column) or meaning_of(column.name)
        is_key = meaning == "range" or (meaning == "conditions" and "frequency" in parts)
        if is_key and meaning not in taken and column.length in (1, table.length):
            taken.add(meaning)
            columns.append(column.stretched(table.length))
    return replace(table, columns=tuple(columns))


def judged_columns(
    table: DccTable, chosen: Mapping[int, Meaning], *, item: str, measure: bool | None, own: bool
) -> PointColumns:
    """What a person has `chosen` holds. In LabCal's `own` files only the marks count."""
    measure = False if own else embodies_value(item, measure)
    meanings = _by_marks(table, own) | dict(chosen)
    if doubts := _settle_measured(table, meanings, item, measure):
        raise DoubtfulColumns(doubts)
    if is_marked(table):
        _settle_nominal(meanings, chosen)
    given = set(meanings.values())
    if "reading" in given:
        measure = False
    elif {"nominal", "reference"} <= given and (is_marked(table) and "error" not in given):
        measure = True
    # The judge settles the sign of what is left open, but it knows a column only by its heading.
    headings = [_heading(column.name) for column in table.columns]
    for at, meaning in list(meanings.items()):
        is_open = meaning == "deviation" or (meaning == "error" and measure is not False)
        if is_open and at not in chosen:
            headings[at] = meanings.pop(at)
    pasted = _as_pasted(table, headings)
    return point_columns(pasted, meanings, unit=_unit(table), measure=measure)


def _heading(name: str) -> str:
    # Relative humidity is a quantity, and no relative figure.
    return re.sub(r"(?i)\brel(ative|\.)?\s*(?=humidity|(luft)?feuchte)", "", name)


def _unit(table: DccTable) -> str:
    values = ("reference", "nominal", "temperature", "reading", "value")
    named = (c for c in table.columns if (marked_as(c) or meaning_of(c.name)) in values)
    return next(named, table.columns[0]).unit


def _as_pasted(table: DccTable, headings: list[str]) -> RecordTable:
    unit = _unit(table)
    cells: list[tuple[str, ...]] = []
    for at, column in enumerate(table.columns):
        if not column.alternatives:
            cells.append(column.texts or (("0",) if column.fault else ()))
            continue
        figures = column.figures(unit)
        cells.append(tuple(_comparable(figure, unit) for figure in figures))
        if figures[0].unit in ("%", "ppm", "ohm") and figures[0].unit != unit:
            headings[at] += f" ({figures[0].unit})"
    rows = tuple(
        GridRow(row + 1, [column[row] if row < len(column) else "" for column in cells])
        for row in range(table.length or 1)
    )
    return RecordTable(tuple(headings), rows, (), "", ReadOptions(decimal="point"))


def _comparable(figure: DccFigure, unit: str) -> str:
    is_alike = units.convertible(figure.unit, unit)
    return Stored(
        f"{units.convert(figure.value, figure.unit, unit) if is_alike else figure.value:f}"
    )


def _by_marks(table: DccTable, own: bool) -> dict[int, Meaning]:
    meanings = {at: m for at, column in enumerate(table.columns) if (m := marked_as(column))}
    relative = [
        at for at in meanings if any("relative" in parts_in(m) for m in table.columns[at].marks)
    ]
    absolute = {meanings[at] for at in meanings if at not in relative}
    for at in relative:
        if meanings[at] in absolute or (own and "error" in absolute):
            meanings[at] = "ignore"
    if not (own or is_marked(table)):
        return {at: meaning for at, meaning in meanings.items() if meaning != "value"}
    wanted = set(KEYS) if any(c.has_uncertainty for c in table.columns) else {*KEYS, "U", "k"}
    for at, column in enumerate(table.columns):
        named = meaning_of(_heading(column.name))
        if at not in meanings:
            meanings[at] = named if named and named in wanted and not own else "ignore"
        elif meanings[at] in ("temperature", "resistance") or (
            own and meanings[at] == "correction"
        ):
            meanings[at] = "ignore"
        elif meanings[at] == "nominal" and named == "reference" and not own:
            meanings[at] = "nominal" if "reference" in meanings.values() else "reference"
    return meanings


def _settle_measured(
    table: DccTable, meanings: dict[int, Meaning], item: str, measure: bool | None
) -> list[Doubt]:
    """A measured value is a gauge's reading, but a weight's true value: the signs are opposite."""
    doubts, places = [], {meaning: at for at, meaning in meanings.items()}
    for at in [at for at, meaning in meanings.items() if meaning == "value"]:
        if whose := _whose(table, at, places, item, measure):
            meanings[at] = whose
            if whose == "reference" and {"nominal", "error"} <= places.keys():
                # The two values give the correction, and the error may be signed either way.
                meanings[places["error"]] = "deviation"
        else:
            text = (
                f"“{table.columns[at].name}” may be an instrument's reading or the true value of "
                "a weight or source, whose signs are opposite."
            )
            doubts.append(Doubt(at, text, is_about_sign=True))
    return doubts


def _whose(
    table: DccTable, at: int, places: dict[Meaning, int], item: str, measure: bool | None
) -> Meaning | None:
    named = meaning_of(_heading(table.columns[at].name))
    if "reference" in places:
        # A weight shows nothing, so its "reference value" may well be the nominal one.
        return None if measure and named not in ("reading", "nominal") else "reading"
    if "reading" in places:
        return "reference"
    if named in ("reading", "reference") and parts_in(table.columns[at].name) != ["value"]:
        return named
    if measure or any("reference" in parts_in(each) for each in (table.title, *table.marks)):
        return "reference" if "nominal" in places and measure is not False else None
    if "nominal" not in places:
        return "reading"
    sign = _sign_of_error(table, at, places)
    if sign < 0:
        return "reference"
    if measure is False:
        return "reading"
    unit = table.columns[at].unit
    may_embody = any(units.convertible(unit, each) for each in ("g", "m", "ohm"))
    return "reading" if sign and not (may_embody or _SOURCES.search(item.casefold())) else None


def _sign_of_error(table: DccTable, at: int, places: dict[Meaning, int]) -> int:
    """1 if the stated error is measured − nominal, −1 if the reverse, and 0 if neither shows."""
    if "error" not in places:
        return 0
    unit = table.columns[at].unit
    columns = (table.columns[c].figures(unit) for c in (at, places["nominal"], places["error"]))
    signs = set()
    for measured, nominal, error in zip(*columns, strict=False):
        gap = measured.value - units.convert(nominal.value, nominal.unit, measured.unit)
        if error.value and abs(gap) > rounding_of(measured.value):
            signs.add(1 if gap * error.value > 0 else -1)
    return signs.pop() if len(signs) == 1 else 0


def _settle_nominal(meanings: dict[int, Meaning], chosen: Mapping[int, Meaning]) -> None:
    """Beside a reading and no reference, the nominal value is what was applied."""
    given = set(meanings.values())
    for at, meaning in meanings.items():
        if (
            meaning == "nominal"
            and at not in chosen
            and "reading" in given
            and "reference" not in given
        ):
            meanings[at] = "reference"
