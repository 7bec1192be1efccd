"""Exports that announce their format. Each `read` gives None for a grid that is not its own."""

from labcal.readers.blocks import Block
from labcal.readers.formats import balance, gauge_interface, labview, meter_buffer, toa5
from labcal.readers.grid import Grid


def announced_blocks(grid: Grid) -> list[Block] | None:
    """The readings as the grid's format lays them out, or None if it has no known format."""
    for reader in (labview, toa5, meter_buffer, gauge_interface, balance):
        if (blocks := reader.read(grid)) is not None:
            return blocks
    return None
