"""The cells that hold readings, and what is put into them."""

from dataclasses import dataclass, replace
from typing import Self

from budgets.methods.outcome import ReadingSet

MOST_POINTS = 500
MOST_IN_SERIES = 1000
MOST_AT_ONCE = 5000
SET_NAMES: dict[ReadingSet, str] = {"as_found": "As found", "as_left": "As left"}


@dataclass(frozen=True)
class Cell:
    """One place in a series. Indices start at 0; None is the series' summary."""

    test: str
    point: str
    series: str
    index: int | None
    channel: str = ""
    set: ReadingSet = "as_found"

    def at(self, index: int | None) -> Self:
        return replace(self, index=index)


@dataclass(frozen=True)
class CellValue:
    """What a cell is to hold: a reading, or with `s` and `n` the mean of a whole series.

    `replaces` is the row that the sender last saw there, so that nothing unseen is overwritten.
    """

    cell: Cell
    value: str = ""
    s: str = ""
    n: int | None = None
    excluded: bool = False
    reason: str = ""
    replaces: int | None = None
