"""LabVIEW measurement files (.lvm): a file header, then segments with headers of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from labcal.readers.blocks import Block, Heading, stated_section
from labcal.readers.cells import Kind, column_letter, kind_of
from labcal.readers.grid import Grid, GridRow
from labcal.readers.shapes import classified
from labcal.readers.unit_names import split_heading

_X = "X_Value"
_ABSENT = GridRow(0, [])


@dataclass
class _Segment:
    header: dict[str, GridRow]
    """The rows of the headers that apply, by their first cell."""
    rows: list[GridRow] = field(default_factory=list)
    left_out: list[GridRow] = field(default_factory=list)

    def line(self, key: str) -> GridRow:
        return self.header.get(key, _ABSENT)

    @property
    def channels(self) -> tuple[list[str], list[str]]:
        return self.line(_X).cells, self.line("Y_Unit_Label").cells


def read(grid: Grid) -> list[Block] | None:
    if grid.rows[0].cell(0) != "LabVIEW Measurement":
        return None
    segments = _joined(_segments(grid.rows))
    return [
        block
        for number, segment in enumerate(segments, start=1)
        for block in _blocks(segment, f"Segment {number}" if len(segments) > 1 else "")
    ]


def _segments(rows: list[GridRow]) -> list[_Segment]:
    segments = [_Segment({})]
    in_header, in_special = True, False
    for row in rows:
        key, last = row.cell(0), segments[-1]
        if key in ("***Start_Special***", "***End_Special***"):
            in_special = key == "***Start_Special***"
        elif in_special:
            continue
        elif key == "***End_of_Header***":
            in_header = False
        elif in_header or key in (_X, "Channels", "LabVIEW Measurement"):
            if last.rows:
                segments.append(_Segment(dict(last.header)))
            if key == "Channels":
                segments[-1].header.pop("Y_Unit_Label", None)
            segments[-1].header[key] = row
            in_header = key != _X
        else:
            (last.left_out if kind_of(key) == Kind.TEXT else last.rows).append(row)
    return [segment for segment in segments if segment.rows]


def _joined(segments: list[_Segment]) -> list[_Segment]:
    """A program that writes one sample at a time may put a header over each."""
    if len(segments) < 2 or any(
        len(each.rows) > 1 or each.channels != segments[0].channels for each in segments
    ):
        return segments
    rows = [each.rows[0] for each in segments]
    return [_Segment(segments[0].header, rows, [row for each in segments for row in each.left_out])]


def _blocks(segment: _Segment, title: str) -> Iterator[Block]:
    left_out = classified(segment.left_out)
    for x, headings in _channels_by_x(segment).items():
        rows = [row for row in segment.rows if any(map(row.cell, headings))]
        if not rows:
            continue
        times: tuple[int, ...] = (x,) if rows[0].cell(x) else ()
        dimension = segment.line("X_Dimension").cell(x + 1)
        if times and dimension not in ("", "Time"):
            unit = segment.line("X_Unit_Label").cell(x + 1) or None
            headings, times = {x: (dimension, unit), **headings}, ()
        section = stated_section(rows, headings, times)
        section.left_out += left_out
        yield Block(section, title, headings, _decimal(rows, headings))


def _channels_by_x(segment: _Segment) -> dict[int, dict[int, Heading]]:
    """The channels under the place of their X column. The first column is one, even if empty."""
    names = segment.line(_X).cells
    if not names:
        names = [_X] + [""] * (max(len(row.cells) for row in segment.rows) - 1)
    channels: dict[int, dict[int, Heading]] = {}
    for place, cell in enumerate(names):
        if cell == _X:
            beside = channels[place] = {}
        elif cell != "Comment":
            name, unit = split_heading(cell)
            unit = segment.line("Y_Unit_Label").cell(place) or unit
            beside[place] = (name or f"Column {column_letter(place)}", unit)
    return channels


def _decimal(rows: list[GridRow], headings: dict[int, Heading]) -> str:
    """LabVIEW groups no thousands, so any mark in a value is decimal."""
    commas = any("," in row.cell(place) for row in rows for place in headings)
    points = any("." in row.cell(place) for row in rows for place in headings)
    return "" if commas == points else "comma" if commas else "point"
