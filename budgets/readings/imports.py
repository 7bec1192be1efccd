"""Taking readings from an instrument's file or from pasted text. The original stays on record."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from budgets.methods.cells import MOST_IN_SERIES, Cell, CellValue
from budgets.models import Reading, ReadingImport, Run
from budgets.readings.services import save_readings
from budgets.runs.addresses import require_cell, series_named, test_named, unit_of
from budgets.runs.current_readings import rows_of, standing
from budgets.runs.guards import work_on
from labcal import units
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.files import read_file, store_file
from labcal.models import User
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.readings import ReadingColumn, Readings, read_readings
from labcal.readers.unit_names import unit_symbol_of
from labcal.roles import Permission
from labcal.rounding import round_to_place, to_digits, to_place
from labcal.service import require, writing

PASTED = "pasted.txt"


@dataclass(frozen=True)
class Pick:
    """Some rows of a column, and the series that they go to. Rows are the file's own numbers."""

    column: int
    target: Cell
    unit: str | None = None
    """What the column is in, if the file does not say or says it badly."""
    first_row: int | None = None
    last_row: int | None = None
    every: int = 1
    """With 2, every other reading: for zeros and loads that alternate in one column."""
    summarise: bool = False


def upload_readings(actor: User, run: Run, name: str, content: bytes) -> ReadingImport:
    """Keep a file with the run's sitting. No reading is taken from it yet."""
    require(actor, Permission.CALIBRATE)
    try:
        read_readings(content)
    except Unclear:
        pass  # Its question is asked with the preview.
    except Refusal as refusal:
        raise Refusal(refusal.message, field="file") from refusal
    with writing():
        work_on(actor, run)
        file = store_file(actor, name, content)
        source = ReadingImport(sitting=run.sitting, file=file, uploaded_by=actor)
        return trail.create(actor, "readings.uploaded", source)


def columns_of(source: ReadingImport, options: ReadOptions, *, across: bool = False) -> Readings:
    return read_readings(read_file(source.file), options, across=across)


def import_readings(
    actor: User, run: Run, source: ReadingImport, read: Readings, picks: Sequence[Pick]
) -> list[Reading]:
    """Add the picked values after the readings that each series has: all of them, or none."""
    require(actor, Permission.CALIBRATE)
    if source.sitting_id != run.sitting_id:
        raise Refusal("That file belongs to another sitting.", field="source")
    if not picks:
        raise Refusal("Choose a series for at least one column.", field="picks")
    taken = []
    for position, pick in enumerate(picks):
        try:
            taken.append(_take(run, read, pick, _is_paired(pick, picks)))
        except Refusal as refusal:
            field = ".".join(filter(None, ("picks", str(position), refusal.field)))
            raise Refusal(refusal.message, field=field) from refusal
    with writing():
        entries, origins = _placed(run, source, taken)
        return save_readings(actor, run, entries, source=source, origins=origins)


@dataclass(frozen=True)
class _Value:
    """`offset` counts from the first free cell of the series, and is None for a summary."""

    series: Cell
    offset: int | None
    origin: str
    value: str
    s: str = ""
    n: int | None = None


def _is_paired(pick: Pick, picks: Sequence[Pick]) -> bool:
    """Whether another column fills a series beside this one, so that their rows belong together."""
    own = pick.target
    return any(
        (other.target.test, other.target.point, other.target.set) == (own.test, own.point, own.set)
        and other.target.series != own.series
        and other.column != pick.column
        for other in picks
    )


def _take(run: Run, read: Readings, pick: Pick, paired: bool) -> list[_Value]:
    if not 0 <= pick.column < len(read.columns):
        raise Refusal(f"The file has {len(read.columns)} columns, from 0.", field="column")
    column, series = read.columns[pick.column], pick.target.at(None)
    require_cell(run, series)
    test = test_named(run.procedure.method, series.test)
    wanted = unit_of(run, test, series_named(test, series.series), series.point)
    unit = _unit_of(column, pick, wanted)
    name, symbol = column.name[:100], f" {units.unit_symbol(unit)}".rstrip()
    found = _rows_of(column, pick, keep_gaps=paired)
    if pick.summarise:
        values = [Decimal(converted(text, unit, wanted)) for _, _, text in found]
        origin = f"{name}, rows {found[0][1]} to {found[-1][1]}{symbol and f', in{symbol}'}"
        return [_Value(series, None, origin, *_mean_and_s(values), len(values))]
    return [
        _Value(series, offset, f"{name}, row {row}: {text}{symbol}", converted(text, unit, wanted))
        for offset, row, text in found
    ]


def _rows_of(column: ReadingColumn, pick: Pick, *, keep_gaps: bool) -> list[tuple[int, int, str]]:
    """The place in the series, the file's row and the text of each reading that is picked."""
    in_range = [
        (row, text)
        for row, text in zip(column.rows, column.values, strict=True)
        if (pick.first_row or 0) <= row <= (pick.last_row or row) and (keep_gaps or text)
    ]
    found = [(i, row, text) for i, (row, text) in enumerate(in_range[:: pick.every]) if text]
    if len(found) < (2 if pick.summarise else 1):
        count = "only one reading" if found else "no readings"
        raise Refusal(f"“{column.name}” has {count} in these rows.", field="first_row")
    if found[-1][0] >= MOST_IN_SERIES and not pick.summarise:
        raise Refusal(
            f"“{column.name}” has {found[-1][0] + 1} readings in these rows, and a series holds at "
            f"most {MOST_IN_SERIES}. Pick fewer rows, or take them as mean, s and n.",
            field="last_row",
        )
    return found


def _unit_of(column: ReadingColumn, pick: Pick, wanted: str) -> str:
    unit = pick.unit or unit_symbol_of(column.unit or "") or wanted
    if not units.convertible(unit, wanted):
        raise Refusal(
            f"“{column.name}” is in “{unit}”, which does not convert to "
            f"{units.unit_symbol(wanted) or 'a pure number'}. Say which unit is meant.",
            field="unit",
        )
    return unit


def converted(text: str, unit: str, wanted: str) -> str:
    """A reading in another unit: exact where that is short, and never coarser than it was read.

    >>> converted("0.09960", "g", "mg"), converted("293.2", "K", "°C")
    ('99.60', '20.05')
    >>> converted("99.1", "°F", "°C")
    '37.27778'
    """
    if unit == wanted:
        return text
    number = Decimal(text)
    step = units.convert_difference(
        Decimal(1).scaleb(int(number.as_tuple().exponent)), unit, wanted
    )
    place = to_digits(step, 7).adjusted()
    value = to_place(units.convert(number, unit, wanted), min(place - 3, 0))
    digits = max(-place, -int(value.normalize().as_tuple().exponent), 0)
    return round_to_place(value, -digits)


def _mean_and_s(values: list[Decimal]) -> tuple[str, str]:
    """To four places more than the readings have, which no result can feel."""
    place = min(min(int(value.as_tuple().exponent) for value in values) - 4, 0)
    mean, s = statistics.mean(values), statistics.stdev(values)
    return round_to_place(mean, place), round_to_place(s, place)


def _placed(
    run: Run, source: ReadingImport, taken: list[list[_Value]]
) -> tuple[list[CellValue], dict[Cell, str]]:
    rows = {cell: row for (_, cell), row in standing(rows_of(run)).items()}
    # The same readings twice would make the mean look better known than it is.
    copies = {each.pk for each in run.sitting.imports.filter(file__sha256=source.file.sha256)}
    seen = {
        (c.at(None), r.origin) for c, r in rows.items() if r.source_id in copies and not r.excluded
    }
    used = [cell for cell, row in rows.items() if not row.excluded]
    entries, origins = [], {}
    for values in taken:
        series = values[0].series
        start = max(
            (c.index + 1 for c in used if c.index is not None and c.at(None) == series), default=0
        )
        for each in values:
            if (series, each.origin) in seen:
                raise Refusal(f"This series has already taken {each.origin}.", field="picks")
            seen.add((series, each.origin))
            cell = series.at(None if each.offset is None else start + each.offset)
            old = rows.get(cell)
            replaces, reason = (old.pk, "Imported anew") if old and old.excluded else (None, "")
            entries.append(CellValue(cell, each.value, each.s, each.n, False, reason, replaces))
            origins[cell] = each.origin
            used.append(cell)
    return entries, origins
