"""The bench grid of a sitting: a table for each test, with a block of rows for each point."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby

from budgets.methods import reading_order
from budgets.methods.outcome import ReadingSet
from budgets.methods.planning import order
from budgets.methods.planning.run_plan import PointPlan, SeriesPlan, TestPlan
from budgets.models import Run
from budgets.runs.guards import live_runs
from budgets.runs.inputs import Inputs
from labcal.numbers import written
from labcal.units import unit_symbol, with_unit


@dataclass(frozen=True)
class Reader:
    """An item, or one of its channels."""

    run: Run
    channel: str
    title: str


@dataclass(frozen=True)
class GridColumn:
    """A series as one reader gives it. A shared series has no reader."""

    series: SeriesPlan
    reader: Reader | None

    @property
    def unit(self) -> str:
        return unit_symbol(self.series.unit)

    @property
    def title(self) -> str:
        return ", ".join(
            filter(None, (self.reader.title if self.reader else "", self.series.label))
        )


@dataclass(frozen=True)
class Box:
    """A cell. It is saved through the run `via`, and is read-only without one.

    `turn` is its place in the reading order, which cells beyond the series' count do not have.
    """

    column: GridColumn
    unit: str
    index: int
    via: Run | None
    turn: int | None


@dataclass(frozen=True)
class Block:
    """One point. A row has None where an item is not measured here."""

    point: PointPlan
    amount: str
    title: str
    rows: list[list[Box | None]]
    readers: list[Reader]

    @property
    def key(self) -> str:
        return self.point.key

    @property
    def standards(self) -> str:
        return " + ".join(self.point.standards)


@dataclass(frozen=True)
class GridTable:
    test: TestPlan
    columns: list[GridColumn]
    readers: list[Reader]
    blocks: list[Block]

    @cached_property
    def groups(self) -> list[tuple[Reader | None, int]]:
        """The readers over the columns, with how many each one spans."""
        return [(r, len(list(own))) for r, own in groupby(self.columns, lambda c: c.reader)]

    @cached_property
    def names_readers(self) -> bool:
        return any(column.reader and column.reader.title for column in self.columns)

    @property
    def results_stand_under_columns(self) -> bool:
        return len(self.readers) > 1 and any(column.reader for column in self.columns)


def runs_in_grid(run: Run, reading_set: ReadingSet) -> list[Run]:
    runs = [run] if run.has_ended else live_runs(run.sitting)
    return [each for each in runs if reading_set == "as_found" or each.adjustment]


def tables_of(inputs: list[Inputs], *, editable: bool) -> list[GridTable]:
    runs = [each.run for each in inputs]
    turns = count()
    tables = []
    for tests in zip(*(each.plan.tests for each in inputs), strict=True):
        turn_of = {cell: next(turns) for cell in reading_order(tests)}
        if turn_of:
            tables.append(_Layout(runs, tests, turn_of, editable).table())
    return tables


@dataclass(frozen=True)
class _Layout:
    runs: list[Run]
    tests: tuple[TestPlan, ...]
    turn_of: dict[order.OrderedCell, int]
    editable: bool

    def table(self) -> GridTable:
        test = self.tests[0]
        readers = [
            Reader(run, channel, self._reader_title(run, channel))
            for run, own in zip(self.runs, self.tests, strict=True)
            for channel in (own.channels if own.points else ())
        ]
        columns = [GridColumn(series, None) for series in test.series if series.shared]
        columns += [
            GridColumn(s, reader) for reader in readers for s in test.series if not s.shared
        ]
        points = {point.key: point for own in reversed(self.tests) for point in own.points}
        keys = dict.fromkeys(cell.point for cell in self.turn_of)
        return GridTable(
            test, columns, readers, [self._block(points[k], columns, readers) for k in keys]
        )

    def _reader_title(self, run: Run, channel: str) -> str:
        channel = f"Channel {channel}" if channel.isdecimal() else channel
        return f"{run.equipment.asset_tag if len(self.runs) > 1 else ''} {channel}".strip()

    def _block(self, point: PointPlan, columns: list[GridColumn], readers: list[Reader]) -> Block:
        test = self.tests[0]
        present = [reader for reader in readers if reader.run.measures(test.name, point.key)]
        amount = with_unit(written(point.nominal), point.unit)
        rows = [
            [self._box(point, column, index, present) for column in columns]
            for index in range(max(series.count for series in test.series))
        ]
        title = point.key if test.datasheet else ", ".join(filter(None, (point.label, amount)))
        return Block(point, amount, title, rows, present)

    def _box(
        self, point: PointPlan, column: GridColumn, index: int, present: list[Reader]
    ) -> Box | None:
        reader = column.reader
        if reader and not reader.run.measures(self.tests[0].name, point.key):
            return None
        runs = [reader.run] if reader else [each.run for each in present]
        via = next(
            (run for run in runs if run.is_open and run.is_inspected and self.editable), None
        )
        item, channel = (self.runs.index(reader.run), reader.channel) if reader else (None, "")
        series = column.series.name
        turn = self.turn_of.get(order.OrderedCell(item, point.key, channel, series, index))
        return Box(column, unit_symbol(point.series_units[series]), index, via, turn)
