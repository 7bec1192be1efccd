"""A history's mapping, put to the reader of certificates' tables. Its doubts become questions."""

from typing import cast

from equipment.imports.answers import OPTIONS
from equipment.imports.mapped_table import MappedTable
from equipment.imports.targets import POINT_LABELS
from equipment.standards.columns import DoubtfulColumns, PointColumns, holds_numbers, point_columns
from equipment.standards.headings import AS_FOUND, Meaning, meaning_of
from labcal.errors import Refusal
from labcal.readers.cells import quoted
from labcal.readers.options import Unclear


def history_columns(mapped: MappedTable, unit: str, measure: bool | None) -> PointColumns:
    chosen = _chosen(mapped)
    try:
        return point_columns(mapped.table, chosen, unit=unit, measure=measure)
    except DoubtfulColumns as doubtful:
        doubts = doubtful.doubts
    for doubt in doubts:
        target = mapped.targets[doubt.column]
        if doubt.is_about_sign:
            if not (sign := cast(Meaning, mapped.answers.get("sign"))):
                raise Unclear("sign", doubt.text, OPTIONS["sign"].choices)
            chosen[doubt.column] = AS_FOUND[sign] if target.startswith("found") else sign
        elif target:
            raise Refusal(f"{doubt.text} Map it to what it holds.")
        else:
            _require_leave_to_ignore(mapped, doubt.text)
            chosen[doubt.column] = "ignore"
    return point_columns(mapped.table, chosen, unit=unit, measure=measure)


def _chosen(mapped: MappedTable) -> dict[int, Meaning]:
    """Only a mapping that departs from the heading is surely a person's choice."""
    chosen: dict[int, Meaning] = {}
    for at, target in enumerate(mapped.targets):
        meaning = meaning_of(mapped.table.headings[at])
        if target and (target != meaning or target not in POINT_LABELS):
            chosen[at] = cast(Meaning, target) if target in POINT_LABELS else "ignore"
        elif not target and meaning in POINT_LABELS and meaning != "unit":
            if holds_numbers(mapped.table, at):
                _require_leave_to_ignore(mapped, f"{quoted(mapped.names[at])} holds numbers.")
            chosen[at] = "ignore"
    return chosen


def _require_leave_to_ignore(mapped: MappedTable, problem: str) -> None:
    if not mapped.answers.get("other_columns"):
        text = f"{problem} Map it to what it holds, or leave it out."
        raise Unclear("other_columns", text, OPTIONS["other_columns"].choices)
