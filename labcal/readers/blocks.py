"""A section of readings together with what its format says about it."""

from collections.abc import Mapping
from dataclasses import dataclass

from labcal.readers.grid import GridRow
from labcal.readers.sections import Section
from labcal.readers.shapes import Shape, classified
from labcal.readers.summaries import summary_rows

Heading = tuple[str, str | None]
"""A column's name and unit."""


@dataclass(frozen=True)
class Block:
    section: Section
    title: str = ""
    """Tells the block from the others of its file."""
    headings: Mapping[int, Heading] | None = None
    """The columns of readings by their place. None leaves them to be worked out."""
    decimal: str = ""
    """The decimal mark, if the format settles it."""


def stated_section(
    rows: list[GridRow], headings: Mapping[int, Heading], times: tuple[int, ...] = ()
) -> Section:
    """A section whose rows and columns are known from the format, less any statistics added."""
    lines = classified(rows)
    summaries = summary_rows(lines)
    data = [line for line in lines if line.row.number not in summaries]
    left_out = [line for line in lines if line.row.number in summaries]
    return Section(Shape(tuple(headings), times), data, left_out=left_out)
