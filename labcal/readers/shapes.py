"""Rows seen as kinds of cell, and the shape that the rows of readings share."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from labcal.readers.cells import Kind, kind_of
from labcal.readers.grid import GridRow
from labcal.readers.labels import says_unusable

_WEIGHTS = {Kind.FRACTION: 6, Kind.TIME: 3, Kind.WHOLE: 1}
_STATUS_CODES = {"ST", "US", "S", "SD", "QT", "WT"}
_SLOTS = bytes.maketrans(
    bytes([Kind.TEXT, Kind.GAP, Kind.FRACTION]), bytes([Kind.EMPTY, Kind.WHOLE, Kind.WHOLE])
)


@dataclass(frozen=True, slots=True)
class RowShape:
    row: GridRow
    kinds: bytes

    def kind(self, column: int) -> int:
        return self.kinds[column] if column < len(self.kinds) else Kind.EMPTY

    @property
    def label(self) -> str:
        """The first cell, if it is text."""
        column = len(self.kinds) - len(self.kinds.lstrip(b"\0"))
        return self.row.cells[column] if self.kinds[column] == Kind.TEXT else ""

    @property
    def has_numbers(self) -> bool:
        return max(self.kinds) >= Kind.WHOLE

    @property
    def weight(self) -> int:
        return sum(self.kinds.count(kind) * weight for kind, weight in _WEIGHTS.items())


@dataclass(frozen=True)
class Shape:
    numbers: tuple[int, ...]
    times: tuple[int, ...]

    def matches(self, line: RowShape) -> int:
        """How many of the line's cells are what their column calls for."""
        return sum(line.kind(column) >= Kind.GAP for column in self.numbers) + sum(
            line.kind(column) == Kind.TIME for column in self.times
        )

    def fits(self, line: RowShape) -> bool:
        filled = sum(line.kind(column) != Kind.EMPTY for column in self.numbers + self.times)
        return (
            self.matches(line) == filled
            and 2 * filled > len(self.numbers + self.times)
            and all(line.kind(column) for column in self.times[:1])
            and any(line.kind(column) >= Kind.WHOLE for column in self.numbers)
        )

    def is_named_by(self, line: RowShape) -> bool:
        named = [line.row.cell(at) for at in self.numbers if line.kind(at) == Kind.TEXT]
        return (
            2 * len(named) >= len(self.numbers)
            and (len(named) > 1 or len(self.numbers) == 1 or named != [line.label])
            and len(named) > line.kinds.count(Kind.WHOLE)
            and Kind.TIME not in line.kinds
            and Kind.FRACTION not in line.kinds
            and not all(map(says_unusable, named))
        )


def classified(rows: list[GridRow]) -> list[RowShape]:
    kind = lru_cache(maxsize=100_000)(kind_of)
    return [RowShape(row, bytes(map(kind, row.cells))) for row in rows]


def _starts_with_status(lines: list[RowShape]) -> bool:
    """Whether the first column holds a balance's codes. Its "OL" is then no column of values."""
    return all(line.kind(0) < Kind.WHOLE for line in lines) and any(
        line.row.cell(0) in _STATUS_CODES and line.has_numbers for line in lines
    )


def main_shape(lines: list[RowShape]) -> Shape | None:
    weights: Counter[bytes] = Counter()
    has_status = _starts_with_status(lines)
    for line in lines:
        if has_status and line.kind(0) == Kind.GAP:
            line = RowShape(line.row, bytes([Kind.TEXT]) + line.kinds[1:])
        if line.has_numbers:
            # A labelled row is more often a setting or a statistic than a reading.
            weight = line.weight * (1 if line.label else 4)
            weights[line.kinds.translate(_SLOTS).rstrip(b"\0")] += weight
    if not weights:
        return None
    slots = weights.most_common(1)[0][0]
    return Shape(
        numbers=tuple(column for column, slot in enumerate(slots) if slot == Kind.WHOLE),
        times=tuple(column for column, slot in enumerate(slots) if slot == Kind.TIME),
    )
