"""A test's results, laid out for the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString

from certificates.document.plot import Plot, plot_of
from certificates.document.typography import TypesetCell, Typesetter, symbol
from certificates.snapshot.accreditation import MARK, OUTSIDE
from certificates.snapshot.base import Figure
from certificates.snapshot.results import Check, ResultColumn, ResultTable
from certificates.snapshot.wording import VERDICTS
from labcal.sentences import joined

# Millimetres in DejaVu Sans, the widest of the fonts that a system may fall back on.
LINE, GAP, DIGIT, LETTER = 173, 2.6, 1.85, 1.5
LONGEST_WORD = 14  # A longer word in a heading is broken.
SHORT_ROWS = 12
_HEADINGS = {
    "U": SafeString('Expanded <span class="together">uncertainty <i>U</i></span>'),
    "k": SafeString('Coverage <span class="together">factor <i>k</i></span>'),
    "tolerance": SafeString("Tolerance"),
}
_KEYS = ("channel", "range", "conditions", "position", "nominal")


@dataclass(frozen=True)
class SetColumn:
    heading: str
    unit: str
    cells: list[TypesetCell]
    style: str
    width: float
    is_key: bool = False

    @property
    def has_long_word(self) -> bool:
        return any(len(word) > LONGEST_WORD for word in strip_tags(self.heading).split())


@dataclass(frozen=True)
class PrintedTable:
    columns: list[SetColumn]
    opens_group: Sequence[bool] = ()

    @property
    def rows(self) -> Iterator[tuple[bool, tuple[TypesetCell, ...]]]:
        lines = list(zip(*(column.cells for column in self.columns), strict=True))
        return zip(self.opens_group or [False] * len(lines), lines, strict=True)

    @property
    def is_short(self) -> bool:
        return len(self.columns[0].cells) <= SHORT_ROWS

    @property
    def has_units(self) -> bool:
        return any(column.unit for column in self.columns)


@dataclass(frozen=True)
class FigureLine:
    """A figure that stands alone, and for a check what was required of it."""

    label: str
    figure: str
    required: str = ""
    verdict: TypesetCell | None = None
    in_words: bool = False


@dataclass(frozen=True)
class SetTest:
    title: str
    grids: list[PrintedTable]
    lines: list[FigureLine]
    notes: str
    plot: Plot | None
    legend: str = ""

    @property
    def is_short(self) -> bool:
        """Whether to keep it on one page with its plot."""
        return sum(len(grid.columns[0].cells) for grid in self.grids) <= SHORT_ROWS


def set_test(table: ResultTable, setter: Typesetter, *, plots: bool) -> SetTest:
    columns = [_column(table, index, setter) for index in range(len(table.columns))]
    channels = [(row.channel, table.cell(row, "range")) for row in table.rows]
    grouped = len(set(channels)) < len(channels)
    opens = [grouped and a != b for a, b in zip(channels[:1] + channels, channels, strict=False)]
    marks = [TypesetCell(MARK if row.outside_scope else "", style="key") for row in table.rows]
    marked = [set_column("", "", marks)] if any(mark.text for mark in marks) else []
    return SetTest(
        title=table.title,
        grids=[PrintedTable(marked + part, opens) for part in _parts(table, columns)],
        lines=set_lines(table.figures, table.checks, setter),
        notes=setter.prose(" ".join(table.notes), joined(" ", table.marked_notes or ())),
        plot=plot_of(table, setter) if plots else None,
        legend=f"{MARK} {OUTSIDE}." if marked else "",
    )


def set_lines(
    figures: Sequence[Figure], checks: Sequence[Check], setter: Typesetter
) -> list[FigureLine]:
    lines = [FigureLine(figure.label, _standing_alone(figure, setter)) for figure in figures]
    return lines + [_check_line(check, setter) for check in checks]


def set_column(
    heading: str, unit: str, cells: list[TypesetCell], *, is_key: bool = False
) -> SetColumn:
    style = "figure" if cells[0].style == "figure" else "words"
    longest = max(map(len, strip_tags(heading).split()), default=0)
    width = LETTER * min(longest, LONGEST_WORD)
    if style == "figure":
        width = max(width, *(DIGIT * len(cell.text + cell.padding) for cell in cells))
    elif cells[0].style == "key":
        width = max(width, *(DIGIT * len(cell.text) for cell in cells))
    return SetColumn(heading, symbol(unit), cells, style, width + GAP, is_key)


def _column(table: ResultTable, index: int, setter: Typesetter) -> SetColumn:
    column = table.columns[index]
    texts = [row.cells[index] for row in table.rows]
    if column.numeric:
        cells = setter.aligned([_figure(text, column, setter) for text in texts])
    elif column.meaning == "verdict":
        cells = [_verdict(text) for text in texts]
    else:
        # "600 mV" stays on one line.
        named = column.meaning in ("range", "conditions", "position")
        short = named and max(map(len, texts)) <= LONGEST_WORD
        cells = [TypesetCell(text, style="key" if short else "name") for text in texts]
    heading = _HEADINGS.get(column.meaning) or setter.prose(column.label)
    return set_column(heading, column.unit, cells, is_key=column.meaning in _KEYS)


def _figure(text: str, column: ResultColumn, setter: Typesetter) -> str:
    if text and column.meaning == "tolerance":
        return f"±{setter.number(text)}"
    return setter.number(text, signed=column.meaning in ("error", "correction"))


def _verdict(verdict: str) -> TypesetCell:
    accepted = verdict in ("", "pass")
    return TypesetCell(
        VERDICTS.get(verdict, "–"), style="verdict" if accepted else "verdict adverse"
    )


def _parts(table: ResultTable, columns: list[SetColumn]) -> list[list[SetColumn]]:
    """A table that must be split is split before its result, which so stays beside its U."""
    parts = list(_fitted(columns))
    at = next((i for i, each in enumerate(table.columns) if each.meaning == table.kind), 0)
    keys = [column for column in columns if column.is_key]
    if len(parts) == 1 or at <= len(keys):
        return parts
    apart = [*_fitted(columns[:at]), *_fitted(keys + columns[at:])]
    return apart if len(apart) == len(parts) else parts


def _fitted(columns: list[SetColumn]) -> Iterator[list[SetColumn]]:
    """A table too wide for the page goes on in another, under the same key columns."""
    keys = [column for column in columns if column.is_key]
    part: list[SetColumn] = []
    for column in columns:
        full = sum(each.width for each in [*part, column]) > LINE
        if full and len(part) > len(keys):
            yield part
            part = list(keys)
        part.append(column)
    yield part


def _standing_alone(figure: Figure, setter: Typesetter) -> SafeString:
    """Only a curve's coefficient comes with a power of ten."""
    digits, _, power = figure.text.partition("E")
    if not power:
        return setter.together(figure.text, figure.unit)
    parts = setter.number(digits), setter.number(power), symbol(figure.unit)
    return format_html('<span class="together">{} × 10<sup>{}</sup> {}</span>', *parts)


def _check_line(check: Check, setter: Typesetter) -> FigureLine:
    figure, bound = (setter.together(text, check.unit) for text in (check.text, check.bound))
    return FigureLine(
        check.label, figure, format_html("{} {}", check.relation, bound), _verdict(check.verdict)
    )
