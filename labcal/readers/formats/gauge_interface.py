"""Lines from the interface box of callipers, micrometers and indicators: a channel and a value."""

import re
from collections import defaultdict

from labcal.readers.blocks import Block, Heading, stated_section
from labcal.readers.cells import Kind
from labcal.readers.grid import Grid, GridRow
from labcal.readers.shapes import classified

_VALUE = r"(?P<value>[+-] *\d+(?:[.,]\d+)?)"
_READINGS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<channel>\d{{1,3}})A *{_VALUE} *(?P<unit>mm|in|inch)?",  # 01A+0025.002
        rf"(?P<channel>\d{{1,3}}) *MW *{_VALUE} *(?P<unit>mm|in|inch)?",  # 01 MW +0025.002 mm
        rf"DT1(?P<channel>\d{{4}}) *{_VALUE} *(?P<unit>[MI])?",  # DT10001+00000025.002M
    )
]
# The box's answer for a gauge that is silent or garbled: 911, 912, or "01 TO 999999.99 mm".
_FAILURES = [re.compile(r"9(?P<channel>\d)[12]"), re.compile(r"(?P<channel>\d{1,3}) *TO\b.*")]
# A terminal program may put the time before each line.
_STAMP = re.compile(r"\[?((?:[\d./-]{8,10}[ T,])?\d\d?:\d\d[\d:.]*)\]?[ ,]+")
_UNITS = {"M": "mm", "I": "in"}
_SAMPLE_ROWS = 50


def read(grid: Grid) -> list[Block] | None:
    top = classified(grid.rows[:_SAMPLE_ROWS])
    others = [each for each in top if not _match(_READINGS, _line(each.row, grid)[1])]
    if len(top) - len(others) <= sum(Kind.FRACTION in each.kinds for each in others):
        return None
    channels: defaultdict[int, list[GridRow]] = defaultdict(list)
    left_out = []
    for row in grid.rows:
        time, line = _line(row, grid)
        if match := _match(_READINGS, line):
            unit = _UNITS.get(match["unit"], match["unit"] or "")
            cell = f"{match['value'].replace(',', '.')} {unit}".strip()
        elif match := _match(_FAILURES, line):
            cell = f"Error {line}"
        else:
            left_out.append(row)
            continue
        channels[int(match["channel"])].append(GridRow(row.number, [cell, time]))
    blocks = []
    for channel, rows in sorted(channels.items()):
        headings: dict[int, Heading] = {0: (f"Channel {channel}", None)}
        section = stated_section(rows, headings, (1,) if rows[0].cell(1) else ())
        section.left_out = classified(left_out)
        blocks.append(Block(section, headings=headings, decimal="point"))
    return blocks


def _line(row: GridRow, grid: Grid) -> tuple[str, str]:
    """The row's time, if it has one, and what the box sent."""
    line = ("," if grid.separator == "," else " ").join(row.cells).strip()
    stamp = _STAMP.match(line)
    return (stamp[1], line[stamp.end() :]) if stamp else ("", line)


def _match(patterns: list[re.Pattern[str]], line: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(line) for pattern in patterns)), None)
