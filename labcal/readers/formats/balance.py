"""A balance's printout in which gross, tare and net weights each have a line."""

from collections import defaultdict

from labcal.readers.blocks import Block, Heading
from labcal.readers.cells import Kind, spelling
from labcal.readers.grid import Grid, GridRow
from labcal.readers.labels import is_summary
from labcal.readers.sections import Section
from labcal.readers.shapes import RowShape, classified, main_shape
from labcal.readers.unit_names import MASS_UNITS

_SERIES = {
    mark: name
    for name, marks in {
        "Gross": "G G# GS GW G.W B B/G G/B GROSS BRUTTO BRUT BRUTO LORDO",
        "Tare": "T T1 T2 TR TW T.W PT TARE TARA",
        "Net": "N N1 NT NW N.W NET NETTO NETO",
    }.items()
    for mark in marks.split()
}
_UNMARKED = "Weight"
_UNITS = MASS_UNITS | {"lb", "oz", "ozt"}
_STATUS_CODES = {"S", "D", "SI", "SD", "ST", "US", "OL", "?", "*"}
_SAMPLE_ROWS = 200


def read(grid: Grid) -> list[Block] | None:
    if not _is_printout(classified(grid.rows[:_SAMPLE_ROWS])):
        return None
    series: defaultdict[str, list[GridRow]] = defaultdict(list)
    others = []
    for line in classified(grid.rows):
        if name := _series_of(line):
            series[name].append(GridRow(line.row.number, list(map(_unmarked, line.row.cells))))
        else:
            others.append(line)
    blocks = []
    for name, rows in series.items():
        lines = classified(rows)
        if shape := main_shape(lines):
            headings: dict[int, Heading] = {shape.numbers[-1]: (name, None)}
            blocks.append(Block(Section(shape, lines, left_out=others), headings=headings))
    return blocks


def _is_printout(lines: list[RowShape]) -> bool:
    weighings = [line for line in lines if _series_of(line)]
    names = set(map(_series_of, weighings))
    values = sum(Kind.FRACTION in line.kinds and not is_summary(line.label) for line in lines)
    tares = sum(_series_of(line) == "Tare" for line in weighings)
    spelled_out = any(len(mark) > 2 for line in weighings for mark in _marks(line))
    if names == {"Tare", _UNMARKED} and not spelled_out and 2 * tares >= len(weighings):
        return False  # A comparison of weights, in which T is the test weight.
    return (
        len(names) > 1
        and 2 * len(weighings) > values
        and (spelled_out or 2 * sum(map(_has_mass_unit, weighings)) >= len(weighings))
        # B is gross only beside a tare or a net. Otherwise it is the second of two weights.
        and bool(names & {"Tare", "Net"})
    )


def _series_of(line: RowShape) -> str | None:
    values = sum(kind >= Kind.WHOLE for kind in line.kinds)
    if max(line.kinds) < Kind.GAP or line.kinds.count(Kind.FRACTION) > 1 or values > 2:
        return None
    if is_summary(line.label):
        return None
    if names := {_SERIES[mark] for mark in _marks(line)}:
        return names.pop() if len(names) == 1 else None
    only_codes = _STATUS_CODES.issuperset(line.label.split())
    return _UNMARKED if only_codes and _has_mass_unit(line) else None


def _marks(line: RowShape) -> list[str]:
    texts = (cell for at, cell in enumerate(line.row.cells) if line.kind(at) == Kind.TEXT)
    return [mark for cell in texts for word in cell.split() if (mark := _mark(word))]


def _mark(word: str) -> str | None:
    # A small g or t is a unit, and a small n a count.
    word = word.strip(":.=<>[]")
    word = word.upper() if len(word) > 2 else word
    return word if word in _SERIES else None


def _unmarked(cell: str) -> str:
    """A label like "US NT" without its mark, so that its status can be seen."""
    words = cell.split()
    if len(words) < 2 or spelling(cell):
        return cell
    return " ".join(word for word in words if not _mark(word)) or cell


def _has_mass_unit(line: RowShape) -> bool:
    numbers = filter(None, map(spelling, line.row.cells))
    return not _UNITS.isdisjoint([*line.row.cells, *(number.unit for number in numbers)])
