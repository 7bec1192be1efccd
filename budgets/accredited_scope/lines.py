"""The lines of a scope of accreditation, read from a table and checked."""

from collections.abc import Mapping, Sequence

from budgets.methods.calculation.accredited_scope import band_of, functions_of
from budgets.methods.calculation.cmc import cmc_at, has_bare_number
from budgets.methods.outcome import AccreditedLine
from equipment.analysis.headed_tables import HeadedTable, each_row
from equipment.analysis.range_keys import conditions_in, split_ends, split_quantity
from equipment.analysis.range_tables import RANGE_COLUMNS
from equipment.analysis.ranges import MAX_RANGES, in_field, require_lines
from labcal.errors import Refusal

COLUMNS = {
    "function": ("Quantity", "function|measured quantity|measurand|parameter"),
    "range": ("Range", "measuring range|measurement range"),
    "conditions": RANGE_COLUMNS["conditions"],
    "cmc": ("CMC", "uncertainty|expanded uncertainty|u"),
    "remarks": ("Remarks", "remark|notes?|comments?|method"),
}
# Published scopes put one in a cell that is empty.
_DASHES = ("-", "–", "—")


def read_lines(text: str) -> tuple[AccreditedLine, ...]:
    table = HeadedTable(text, COLUMNS, (), "")
    return each_row(table.rows, lambda row: _checked(table.texts(row)), COLUMNS, MAX_RANGES)


def checked_lines(rows: Sequence[Mapping[str, str]]) -> tuple[AccreditedLine, ...]:
    return each_row(list(enumerate(rows, start=1)), _checked, COLUMNS, MAX_RANGES)


def _checked(cells: Mapping[str, str]) -> AccreditedLine:
    texts = {name: " ".join(cells.get(name, "").split()) for name in COLUMNS}
    line = AccreditedLine(**{name: "" if text in _DASHES else text for name, text in texts.items()})
    require_lines(line)
    if not functions_of(line):
        raise Refusal("Name the quantity in each row.", field="function")
    with in_field("range"):
        band = band_of(line)
    with in_field("conditions"):
        conditions_in(line.conditions)
    with in_field("cmc"):
        if not line.cmc:
            raise Refusal("Give the CMC.")
        if has_bare_number(line.cmc) and _has_two_units(line.range):
            raise Refusal("Give its unit, since the range has two.")
        values = (band.start, (band.start + band.end) / 2, band.end)
        sizes = [cmc_at(line.cmc, value, band.unit) for value in values]
        if min(sizes) < 0 or not max(sizes):
            raise Refusal("A CMC is above zero.")
    return line


def _has_two_units(extent: str) -> bool:
    ends = (split_quantity(end.lstrip("<>≤≥= ")) for end in split_ends(extent))
    return len({end[1] for end in ends if end and end[1]}) > 1
