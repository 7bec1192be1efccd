"""Columns that give, row by row, the unit of a column of values."""

import re

from labcal.readers.sections import Section
from labcal.readers.unit_names import as_unit

_UNIT_HEADING = re.compile(
    r"(?:\w+[ _])?(?:units?|uom|einheit|unit[éeà]s?|unidad(?:es|e)?|eenheid)(?:[ _]?\d+)?",
    re.IGNORECASE,
)
_VALUE_HEADING = re.compile(
    r"\b(reading|value|result|measure\w*|nominal|\w*wert|valeur|valore?)s?\b", re.IGNORECASE
)
# Under "Unit" these may as well name the units under test.
_LETTERS = set("ACFHJKLNS")


def unit_columns(section: Section, places: list[int], measured: list[int]) -> dict[int, int]:
    """For each column of values that has one, the place of its column of units."""
    names = section.headings[0].row.cells if section.headings else []
    headed = [
        place
        for place, name in enumerate(names)
        if place not in places and _UNIT_HEADING.fullmatch(name) and _names_units(section, place)
    ]
    found = {at: at + 1 for at in measured if _holds_only_units(section, at + 1)}
    for column in headed:
        owners = [column - 1] if column - 1 in measured else []
        if len(headed) == 1:
            owners += [at for at in measured if _VALUE_HEADING.search("".join(names[at : at + 1]))]
        for owner in owners or sorted(measured, key=lambda at: abs(at - column))[:1]:
            found.setdefault(owner, column)
    return found


def _cells(section: Section, place: int) -> set[str]:
    return {line.row.cell(place) for line in section.data} - {""}


def _holds_only_units(section: Section, place: int) -> bool:
    cells = _cells(section, place)
    # "S" and "N" are a balance's codes for stable and net far more often than they are units.
    return bool(cells) and not cells & {"S", "N"} and all(map(as_unit, cells))


def _names_units(section: Section, place: int) -> bool:
    cells = _cells(section, place)
    return all(map(as_unit, cells)) or any(as_unit(cell.split()[0]) for cell in cells - _LETTERS)
