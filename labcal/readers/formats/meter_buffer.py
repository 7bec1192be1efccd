"""The reading buffer of a Keithley meter: each value has a Unit column, and the rest is set-up."""

import re
from collections import defaultdict

from labcal.readers.blocks import Block, Heading, stated_section
from labcal.readers.grid import Grid, GridRow
from labcal.readers.shapes import classified

_HEADER_ROWS = 20
_SETTING = re.compile(r"Digits|Limit|Index|Time|Date|Seconds|Channel|Group|Math|Terminal|Origin")


def read(grid: Grid) -> list[Block] | None:
    styled = grid.rows[0].cell(0) == "Style"
    for position, row in enumerate(grid.rows[:_HEADER_ROWS]):
        if {"Reading", "Unit"} <= set(row.cells) and (styled or "Range Digits" in row.cells):
            return _blocks(row, grid.rows[position + 1 :])
    return None


def _blocks(names: GridRow, rows: list[GridRow]) -> list[Block]:
    headings: dict[int, Heading] = {
        place: (name, None)
        for place, name in enumerate(names.cells)
        if name == "Reading" or (names.cell(place + 1) == "Unit" and not _SETTING.search(name))
    }
    times = tuple(
        place for place, name in enumerate(names.cells) if name in ("Date", "Time", "Relative Time")
    )
    channel = names.cells.index("Channel") if "Channel" in names.cells else None
    by_channel = defaultdict(list)
    for row in rows:
        by_channel["" if channel is None else row.cell(channel)].append(row)
    blocks = []
    for name, own in by_channel.items():
        section = stated_section(own, headings, times)
        section.headings = classified([names])
        blocks.append(Block(section, f"Channel {name}" if len(by_channel) > 1 else "", headings))
    return blocks
