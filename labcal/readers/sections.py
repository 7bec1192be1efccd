"""Where the readings are in a grid.

The rows that carry most of the measured values have one shape: numbers and times in the same
columns. Runs of such rows are the data, the words just above a run are its headings, and the rest
is title, settings or summary.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from labcal.readers.cells import Kind
from labcal.readers.grid import GridRow
from labcal.readers.labels import says_unusable
from labcal.readers.shapes import RowShape, Shape, classified, main_shape
from labcal.readers.summaries import summary_rows
from labcal.readers.unit_names import as_unit

HEADING_SEARCH_ROWS = 12
MAX_SHAPES = 8
# What a row of units has under the time and the running number: "TS", "RN", "hh:mm:ss".
_STAMP_FORMAT = re.compile(r"TS|RN|UTC|(?i:[(\[]?[ymdhs]{2,4}(?:[-/.: ][ymdhs]{2,4})+[)\]]?)")
_BRACKETED = re.compile(r"[(\[][^#\d][^()\[\]]{0,15}[)\]]")


@dataclass
class Section:
    shape: Shape
    data: list[RowShape]
    headings: list[RowShape] = field(default_factory=list)
    above: list[RowShape] = field(default_factory=list)
    """What stands between the headings and the section before."""
    left_out: list[RowShape] = field(default_factory=list)
    """Rows among or below the data that are not readings."""

    @property
    def weight(self) -> int:
        return sum(line.weight for line in self.data)


def find_sections(rows: list[GridRow]) -> list[Section]:
    """The blocks of readings, from top to bottom."""
    lines = classified(rows)
    sections = _sections_of_main_shape(lines)
    if sections and _is_preamble(sections[-1], lines[-1]):
        return []
    for _ in range(MAX_SHAPES if sections else 0):
        taken = {line.row.number for each in sections for line in each.data + each.headings}
        rest = [line for line in lines if line.row.number not in taken]
        more = [each for each in _sections_of_main_shape(rest) if _is_peer(each, sections[0])]
        if not more:
            break
        sections += more
    taken = {line.row.number for each in sections for line in each.data + each.headings}
    for section in sections:
        section.left_out = [line for line in section.left_out if line.row.number not in taken]
    return sorted(sections, key=lambda section: section.data[0].row.number)


def _is_preamble(section: Section, last: RowShape) -> bool:
    """Whether the file ends on headings with nothing below, so that its numbers are settings."""
    return (
        max(last.kinds) == Kind.TEXT
        and last.kinds.count(Kind.TEXT) > 2
        and not section.shape.times
        and not any(Kind.FRACTION in line.kinds for line in section.data)
    )


def _is_peer(section: Section, main: Section) -> bool:
    """Whether a block of another shape holds readings too, and not settings."""
    span = section.data[-1].row.number - section.data[0].row.number
    return (
        bool(section.headings)
        and not any(
            line.label and max(line.kinds) > Kind.TEXT
            for line in section.above[-1:]
            if line.row.number + 1 == section.headings[0].row.number
        )
        and 1 <= span < 2 * len(section.data)
        and section.data[0].row.number - section.headings[-1].row.number <= 3
        and all(Kind.FRACTION in line.kinds for line in section.data[:2])
        and bool(section.shape.times) >= bool(main.shape.times)
    )


def _sections_of_main_shape(lines: list[RowShape]) -> list[Section]:
    summaries = summary_rows(lines)
    shape = main_shape([line for line in lines if line.row.number not in summaries])
    if shape is None:
        return []
    fitting = {kinds: shape.fits(line) for kinds, line in {x.kinds: x for x in lines}.items()}
    sections: list[Section] = []
    gap: list[RowShape] = []
    for line in lines:
        if not fitting[line.kinds] or line.row.number in summaries:
            gap.append(line)
            continue
        if gap or not sections:
            _bridge(sections, gap, line, shape, summaries)
            gap = []
        sections[-1].data.append(line)
    if sections:
        _extend(sections[-1], gap, summaries, closing=True)
    return _without_settings(sections)


def _bridge(
    sections: list[Section], gap: list[RowShape], line: RowShape, shape: Shape, summaries: set[int]
) -> None:
    """Deal with the rows before `line`: they open a section, or the last one runs on."""
    last = sections[-1] if sections else None
    start, end = _heading_span(gap, shape, summaries, first=last is None)
    headings = gap[start:end]
    if last and not _opens_section(last, gap[:start], headings):
        repeats = [each.row.cells for each in last.above + last.headings]
        _extend(last, [each for each in gap if each.row.cells not in repeats], summaries)
        return
    if last:
        _extend(last, gap[:start], summaries, closing=True)
    section = Section(shape, [], headings, above=gap[:start])
    if headings:
        _extend(section, gap[end:], summaries)
    else:
        while section.above and _leads_in(section.above[-1], shape):
            section.data.insert(0, section.above.pop())
    sections.append(section)


def _leads_in(line: RowShape, shape: Shape) -> bool:
    """Whether a row just above data without headings is a reading that failed."""
    if line.label:
        return says_unusable(line.label)
    return shape.matches(line) > 0 and not _is_rule(line) and max(line.kinds) >= Kind.GAP


def _heading_span(
    gap: list[RowShape], shape: Shape, summaries: set[int], *, first: bool
) -> tuple[int, int]:
    """Where the headings start and end in the gap; an empty span at its end if there are none."""
    for index in reversed(range(max(0, len(gap) - HEADING_SEARCH_ROWS), len(gap))):
        line = gap[index]
        if line.row.number in summaries:
            continue
        if shape.is_named_by(line) or (first and _names_by_numbers(line, shape)):
            start = index
            while start and index - start < 2 and _stacks(gap[start - 1], gap[start], shape):
                start -= 1
            end = index + 1
            if end < len(gap) and is_unit_row(gap[end]):
                end += 1
            return start, end
    return len(gap), len(gap)


def _names_by_numbers(line: RowShape, shape: Shape) -> bool:
    """Headings like "Time, 101, 102" or "No., 10 µl, 50 µl"."""
    return (
        bool(line.label)
        and not any(character.isdigit() for character in line.label)
        and not line.label.endswith(":")
        and not says_unusable(line.label)
        and len(shape.numbers + shape.times) > 2
        and all(line.kind(column) in (Kind.TEXT, Kind.WHOLE) for column in shape.numbers)
    )


def is_unit_row(line: RowShape) -> bool:
    cells = [cell for cell in line.row.cells if cell.strip("-")]
    if len(cells) > 1 and all(map(_BRACKETED.fullmatch, cells)):
        return True
    units = sum(bool(as_unit(cell) or _STAMP_FORMAT.fullmatch(cell)) for cell in cells)
    return bool(cells) and 2 * units >= len(cells)


def _stacks(upper: RowShape, lower: RowShape, shape: Shape) -> bool:
    """Whether the upper row belongs to the headings too: names over units, or over sub-names."""
    if upper.row.number != lower.row.number - 1 or max(upper.kinds) > Kind.TEXT:
        return False
    if is_unit_row(lower) or is_unit_row(upper):
        return shape.is_named_by(upper)
    names = [lower.row.cell(column) for column in shape.numbers]
    return len(set(names)) < len(names) and sum(map(bool, upper.row.cells)) > 1


def _opens_section(last: Section, above: list[RowShape], headings: list[RowShape]) -> bool:
    if not headings:
        return False
    if [line.row.cells for line in headings] == [line.row.cells for line in last.headings]:
        # The same headings again are a new page, unless a new title comes with them.
        known = [line.row.cells for line in last.above]
        titles = [line for line in above if line.label and line.row.cells not in known]
        return any(not line.label.lower().startswith(("page", "seite")) for line in titles)
    set_apart = (above or headings)[0].row.number > last.data[-1].row.number + 1
    return set_apart or bool(above) or len(set(headings[0].row.cells) - {""}) > 1


def _extend(
    section: Section, lines: list[RowShape], summaries: set[int], *, closing: bool = False
) -> None:
    """Add rows that do not fit the shape: as readings with holes, or as left out."""
    ended = False
    for line in lines:
        if _is_rule(line) or (not section.data and not "".join(line.row.cells).strip("-:")):
            continue
        if not ended and line.row.number not in summaries and _has_holes(section, line, closing):
            section.data.append(line)
        else:
            section.left_out.append(line)
            ended = closing


def _has_holes(section: Section, line: RowShape, closing: bool) -> bool:
    shape = section.shape
    if says_unusable(line.label):
        return True
    if line.label.endswith(":") or line.label.startswith(("#", "[")):
        return False
    if key := shape.times[:1] or _counter(section):
        # A reading has its time or its running number; a row of statistics has neither.
        if line.kind(key[0]) > Kind.TEXT:
            return True
        return not closing and not line.label and shape.matches(line) > 0
    if line.label and closing:
        return shape.matches(line) > 0 and any(character.isdigit() for character in line.label)
    alone = len(shape.numbers) == 1 and line.kind(shape.numbers[0]) == Kind.TEXT
    return alone or shape.matches(line) > 0


def _counter(section: Section) -> tuple[int, ...]:
    column = section.shape.numbers[0]
    cells = [line.row.cell(column) for line in section.data[:5]]
    return (column,) if len(section.shape.numbers) > 1 and counts_up(cells) else ()


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are running numbers."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    return all(int(after) == int(before) + 1 for before, after in pairwise(cells))


def _is_rule(line: RowShape) -> bool:
    """A line drawn across the page. A few dashes are a display that shows no value."""
    text = "".join(line.row.cells)
    return len(text) > 2 * len(line.row.cells) + 5 and not text.strip("-=_*:+ ")


def _without_settings(sections: list[Section]) -> list[Section]:
    """Drop the settings that happen to have the shape of the data."""
    if len(sections) > 1:
        main = max(sections, key=lambda section: section.weight)
        if main is not sections[0] and (not sections[0].headings or len(sections[0].data) < 2):
            sections[1].above[:0] = sections[0].above + sections[0].headings + sections[0].data
            del sections[0]
    for section in sections:
        _trim_odd_labels(section)
    return sections


def _trim_odd_labels(section: Section) -> None:
    """In a printout most readings bear one label; "SNR 1234567" above them is not a reading."""
    labels = Counter(line.label for line in section.data)
    usual, count = labels.most_common(1)[0]
    if count < max(2, len(section.data) / 2) or says_unusable(usual):
        return
    column = section.shape.numbers[0]

    def is_odd(line: RowShape) -> bool:
        return (
            labels[line.label] == 1
            and len(line.label) > 1
            and not says_unusable(line.label)
            and line.kind(column) >= Kind.WHOLE
            and not (section.headings and section.headings[0].row.cell(0))
        )

    while is_odd(section.data[0]):
        section.above.append(section.data.pop(0))
    while is_odd(section.data[-1]):
        section.left_out.insert(0, section.data.pop())
