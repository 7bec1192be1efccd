"""A certificate's points, pasted as a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from equipment.analysis.history import Point, ResistancePoint
from equipment.standards.columns import point_columns
from equipment.standards.headings import Meaning, meaning_of
from equipment.standards.point_cells import PointCells
from labcal.errors import Refusal
from labcal.readers.cells import column_letter, quoted
from labcal.readers.options import ReadOptions
from labcal.readers.records import RecordTable, read_table

WITHOUT_HEADINGS: tuple[Meaning, ...] = ("reading", "correction", "U", "k")
_POINT_HEADINGS = {
    "function": "Function",
    "range": "Range",
    "conditions": "Conditions",
    "channel": "Channel",
    "reading": "Reading",
    "as_found": "As found correction",
    "as_found_U": "As found U",
    "correction": "Correction",
    "U": "U",
    "k": "k",
    "dof": "dof",
    "unit": "Unit",
}


@dataclass(frozen=True, kw_only=True)
class Pasted:
    points: tuple[Point, ...] = ()
    resistances: tuple[ResistancePoint, ...] = ()
    notes: tuple[str, ...] = ()


def read_points(
    text: str | bytes,
    *,
    unit: str,
    k: str = "2",
    decimal: str = "",
    columns: Mapping[str, Meaning] | None = None,
    measure: bool | None = None,
) -> Pasted:
    """The points in the certificate's `unit`; `k` holds where the table states none.

    `columns` says what columns hold, by name. `measure` says whether the item embodies a value,
    as a weight does, rather than showing one.
    """
    table = _table(text, decimal)
    if not table.rows:
        raise Refusal("The table has headings but no points.")
    chosen, notes = _chosen(table, columns or {}), list(table.notes)
    if not any(table.headings) and not chosen:
        if len(table.headings) not in (3, 4):
            raise Refusal("Put headings above the columns, such as: reading, correction, U, k.")
        chosen = dict(enumerate(WITHOUT_HEADINGS[: len(table.headings)]))
        names = ", ".join(chosen.values())
        notes.append(f"The pasted table had no headings and was read as: {names}.")
    found = point_columns(table, chosen, unit=unit, measure=measure)
    notes += [f"The pasted column “{table.column_name(at)}” was left out." for at in found.left_out]
    cells = PointCells(table, found, unit, k)
    if "resistance" in found.places:
        return Pasted(resistances=tuple(map(cells.resistance, table.rows)), notes=tuple(notes))
    return Pasted(points=tuple(map(cells.point, table.rows)), notes=tuple(notes))


def column_names(text: str) -> list[str]:
    """The names by which `read_points` is told what the table's columns hold."""
    return _names(_table(text, ""))


def as_table(points: Sequence[Point], resistances: Sequence[ResistancePoint]) -> str:
    """The text that reads back as these points, for correcting them."""
    rows: list[list[object]]
    if points:
        rows = [[*_POINT_HEADINGS.values()]]
        rows += [[getattr(point, name) for name in _POINT_HEADINGS] for point in points]
    else:
        rows = [["Temperature", "Resistance", "U", "k"]]
        rows += [[p.temperature, p.resistance, p.U, p.k] for p in resistances]
    columns = [c for c in zip(*rows, strict=True) if any(cell not in (None, "") for cell in c[1:])]
    return "\n".join(
        "\t".join("" if cell is None else str(cell) for cell in row)
        for row in zip(*columns, strict=True)
    )


def _table(text: str | bytes, decimal: str) -> RecordTable:
    return read_table(text, ReadOptions(decimal=decimal), meaning_of)


def _names(table: RecordTable) -> list[str]:
    names = [table.column_name(at) for at in range(len(table.headings))]
    return [
        f"{name} (column {column_letter(at)})" if names.count(name) > 1 else name
        for at, name in enumerate(names)
    ]


def _chosen(table: RecordTable, columns: Mapping[str, Meaning]) -> dict[int, Meaning]:
    names = _names(table)
    for name in columns:
        if name not in names:
            known = ", ".join(map(quoted, names))
            raise Refusal(f"The table has no column {quoted(name)}, only {known}.", field="columns")
    return {names.index(name): meaning for name, meaning in columns.items()}
