"""Exports that announce their format. Each `read` gives None for a grid that is not its own."""

from labcal.readers.blocks import Block
from labcal.readers.formats import balance, gauge_interface, labview, meter_buffer, toa5
from labcal.readers.grid import Grid


def announced_blocks(grid: Grid) -> list[Block] | None:
    """The readings as the grid's format lays them out, or None if it has no known format."""
    for read in (labview.read, toa5.read, meter_buffer.read, gauge_interface.read, balance.read):
        if (blocks := read(grid)) is not None:
            return [block for block in blocks if block.section.data]
    return None
