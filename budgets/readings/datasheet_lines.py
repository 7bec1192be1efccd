"""A datasheet at the bench: a line for each point, with its readings side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from budgets.methods.calculation.independence import points_stand_alone
from budgets.methods.format.schema import Test
from budgets.methods.planning.run_plan import SeriesPlan
from budgets.readings.grid import Block, Box, GridTable, Reader
from budgets.runs.addresses import series_named, test_named
from labcal.units import unit_symbol

MOST_SIDE_BY_SIDE = 5


@dataclass(frozen=True)
class SeriesColumns:
    """`unit` is empty where each point has its own."""

    series: SeriesPlan
    unit: str

    @property
    def width(self) -> int:
        return min(self.series.count, MOST_SIDE_BY_SIDE)


@dataclass(frozen=True)
class Line:
    """A point of one item or channel. `heading` names the function that begins here, if one does.

    A row has None for a shared series, except in the point's first line.
    """

    block: Block
    reader: Reader
    heading: str
    rows: list[list[tuple[Box | None, int]]]
    """Each cell with its series' width, by which the next row's index is higher."""


@dataclass(frozen=True)
class Datasheet:
    table: GridTable

    @cached_property
    def defined(self) -> Test:
        return test_named(self.table.readers[0].run.procedure.method, self.table.test.name)

    @property
    def points_stand_alone(self) -> bool:
        return points_stand_alone(self.table.readers[0].run.procedure.method, self.defined)

    @cached_property
    def columns(self) -> list[SeriesColumns]:
        def unit(series: SeriesPlan) -> str:
            defined = series_named(self.defined, series.name)
            return unit_symbol(series.unit) if defined.entered_in or defined.unit else ""

        return [SeriesColumns(series, unit(series)) for series in self.table.test.series]

    @cached_property
    def cells(self) -> range:
        return range(sum(column.width for column in self.columns))

    @cached_property
    def has_conditions(self) -> bool:
        return any(block.point.conditions for block in self.table.blocks)

    @property
    def span(self) -> int:
        """Range, nominal value, limits, result and verdict, and the columns that vary."""
        return 5 + self.has_conditions + len(self.cells) + bool(self.defined.budget)

    def lines(self) -> Iterator[Line]:
        function = ""
        for block in self.table.blocks:
            for reader in block.readers:
                heading = block.point.function if block.point.function != function else ""
                function = block.point.function
                yield Line(block, reader, heading, self._rows(block, reader))

    def _rows(self, block: Block, reader: Reader) -> list[list[tuple[Box | None, int]]]:
        readers = (reader, None) if reader == block.readers[0] else (reader,)
        boxes = {
            (box.column.series.name, box.index): box
            for row in block.rows
            for box in row
            if box and box.column.reader in readers
        }
        depth = max(-(-column.series.count // column.width) for column in self.columns)
        return [
            [
                (_box(boxes, column.series.name, row * column.width + offset), column.width)
                for column in self.columns
                for offset in range(column.width)
            ]
            for row in range(depth)
        ]


def _box(boxes: dict[tuple[str, int], Box], series: str, index: int) -> Box | None:
    """A last row that the series does not fill gets spare cells, outside the reading order."""
    first = boxes.get((series, 0))
    return boxes.get((series, index)) or (first and replace(first, index=index, turn=None))
