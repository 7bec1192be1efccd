"""Whether a run has a cell, and what people call it."""

from functools import lru_cache

from budgets.methods import parse_toml
from budgets.methods.cells import MOST_IN_SERIES, Cell
from budgets.methods.format.datasheet import row_key
from budgets.methods.format.schema import Method, Series, Test
from budgets.models import Run
from labcal.errors import Refusal
from labcal.numbers import written
from labcal.units import with_unit


def test_named(method: Method, name: str) -> Test:
    for test in method.tests:
        if test.name == name:
            return test
    names = ", ".join(test.name for test in method.tests)
    raise Refusal(f"The procedure has no test “{name}”. It has: {names}.", field="test")


def series_named(test: Test, name: str) -> Series:
    for series in test.series:
        if series.name == name:
            return series
    names = ", ".join(series.name for series in test.series)
    raise Refusal(f"“{test.title}” has no series “{name}”. It has: {names}.", field="series")


def owner_of(run: Run, cell: Cell) -> int | None:
    """The run's key, or None if the sitting shares this cell."""
    series = series_named(test_named(run.procedure.method, cell.test), cell.series)
    return None if series.shared else run.pk


def choices_at(run: Run, cell: Cell) -> tuple[str, ...]:
    """Empty where the cell takes a number."""
    return series_named(test_named(run.procedure.method, cell.test), cell.series).words


def require_cell(run: Run, cell: Cell) -> None:
    test = test_named(run.procedure.method, cell.test)
    shared = series_named(test, cell.series).shared
    if not run.measures(cell.test, cell.point):
        between = "; " if test.datasheet else ", "
        keys = between.join(p.key for p in run.chosen_points if p.test == cell.test) or "none yet"
        raise Refusal(f"“{test.title}” has no point “{cell.point}”. It has: {keys}.", field="point")
    channels = run.equipment.channels if test.per_channel and not shared else []
    if cell.channel not in (channels or [""]):
        wanted = f"one of the channels {', '.join(channels)}" if channels else "no channel"
        raise Refusal(f"This series takes {wanted}.", field="channel")
    if cell.index is not None and not 0 <= cell.index < MOST_IN_SERIES:
        raise Refusal(
            f"A series holds at most {MOST_IN_SERIES} readings. Give a longer one as its mean, "
            "s and n.",
            field="index",
        )
    if cell.set == "as_left" and not run.adjustment:
        raise Refusal("Record the adjustment before the readings as left.", field="set")


def series_title(run: Run, cell: Cell) -> str:
    """Such as “Error of indication as left, 50 °C, T1, Thermometer”."""
    test = test_named(run.procedure.method, cell.test)
    parts = (
        test.title + (" as left" if cell.set == "as_left" else ""),
        point_title(run, test, cell.point),
        cell.channel,
        series_named(test, cell.series).title,
    )
    return ", ".join(filter(None, parts))


def cell_title(run: Run, cell: Cell) -> str:
    return series_title(run, cell) + ("" if cell.index is None else f" {cell.index + 1}")


def point_title(run: Run, test: Test, key: str) -> str:
    if test.datasheet:
        return key
    # From the key, which outlasts a point that was taken out of the run.
    label, _, nominal = key.rpartition(" ")
    amount = with_unit(written(nominal), unit_of(run, test))
    return ", ".join(filter(None, (label, amount)))


@lru_cache(maxsize=16)
def _units_of(procedure_text: str) -> dict[str, str]:
    return {row_key(row): row.unit for row in parse_toml(procedure_text).datasheet}


def unit_of(run: Run, test: Test, series: Series | None = None, point: str = "") -> str:
    """In a datasheet's test, it depends on the point with that key."""
    of_point = _units_of(run.procedure.text).get(point) if test.datasheet else ""
    unit = (series.entered_in or series.unit if series else "") or of_point or test.unit
    unit = unit or run.sitting.unit
    return "" if unit == "1" else unit
