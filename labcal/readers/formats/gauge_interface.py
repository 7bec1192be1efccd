"""Lines from the interface box of callipers, micrometers and indicators: a channel and a value."""

import re
from collections import defaultdict

from labcal.readers.blocks import Block, Heading, stated_section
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
_UNITS = {"M": "mm", "I": "in"}


def read(grid: Grid) -> list[Block] | None:
    if not any(_match(_READINGS, _line(row, grid)) for row in grid.rows[:50]):
        return None
    channels: defaultdict[int, list[GridRow]] = defaultdict(list)
    others = []
    for row in grid.rows:
        line = _line(row, grid)
        if match := _match(_READINGS, line):
            unit = _UNITS.get(match["unit"], match["unit"] or "")
            cell = f"{match['value'].replace(',', '.')} {unit}".strip()
        elif match := _match(_FAILURES, line):
            cell = f"Error {line}"
        else:
            others.append(row)
            continue
        channels[int(match["channel"])].append(GridRow(row.number, [cell]))
    blocks = []
    for channel, rows in sorted(channels.items()):
        headings: dict[int, Heading] = {0: (f"Channel {channel}", None)}
        blocks.append(Block(stated_section(rows, headings), headings=headings, decimal="point"))
    for block in blocks:
        block.section.left_out = classified(others)
    return blocks


def _line(row: GridRow, grid: Grid) -> str:
    return ("," if grid.separator == "," else " ").join(row.cells).strip()


def _match(patterns: list[re.Pattern[str]], line: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(line) for pattern in patterns)), None)
