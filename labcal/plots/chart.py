"""A chart: values drawn against two axes that fit them, under a legend."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from labcal.numbers import compact, written
from labcal.plots.drawing import ACCENT, MUTED, Area, Drawing, Line, Mark, Point, Style, box
from labcal.plots.scales import Axis, Scale
from labcal.units import unit_symbol

EDGE = math.inf
"""As a value, the end of its axis."""
UNMARKED = Axis(margin=0, labels={})
_LETTER, _ROW = 6.6, 16  # The room for a character and for a line of text.
_FRAME, _GRID = Line(MUTED, 0.8), Line("#e4e8ec", 0.7)


@dataclass
class Chart:
    """What is added later lies on top. A label puts it in the legend.

    >>> chart = Chart(400, 200, Axis.categories(["May", "June"]), Axis("Certificates", margin=0))
    >>> chart.bars([(0, 12), (1, 31)], Area(ACCENT), 0.8, "Issued")
    >>> ">June</text>" in chart.drawing().svg()
    True
    """

    width: int
    height: int
    x: Axis
    y: Axis
    grid: Literal["", "y", "xy"] = "y"
    """The axes whose ticks are ruled across the chart."""
    decimal_sign: str = "."
    _layers: list[tuple[Style, Sequence[Point]]] = field(default_factory=list, init=False)
    _legend: dict[str, Style] = field(default_factory=dict, init=False)
    _notes: list[tuple[Point, str, str, str]] = field(default_factory=list, init=False)

    def add(self, points: Sequence[Point], style: Style, label: str = "") -> None:
        """A line through the points, the area inside them, or a mark at each."""
        self._layers.append((style, points))
        if label and points:
            self._legend[label] = style

    def levels(self, heights: Iterable[float], style: Line, label: str = "") -> None:
        for y in heights:
            self.add([(-EDGE, y), (EDGE, y)], style, label)

    def bars(self, tops: Iterable[Point], style: Area, width: float, label: str = "") -> None:
        for x, y in tops:
            self.add(box(x - width / 2, x + width / 2, 0, y), style, label)

    def error_bars(self, ends: Sequence[tuple[Point, Point]], line: Line, cap: float = 4) -> None:
        for pair in ends:
            self.add(pair, line)
        for a, b in ends:
            self.add([a, b], Mark("-" if a[0] == b[0] else "|", line.colour, cap, line.width))

    def note(self, above: Point, text: str, anchor: str = "middle", colour: str = ACCENT) -> None:
        self._notes.append((above, text, anchor, colour))

    def drawing(self) -> Drawing:
        drawing = Drawing(self.width, self.height)
        top = self._draw_legend(drawing) + 8
        if self.y.title:
            drawing.text((2, top + 6), self.y.title)
            top += _ROW + 2
        x, y = self._draw_axes(drawing, top)
        for style, points in self._layers:
            drawing.draw(style, [(x(across), y(up)) for across, up in points])
        for (across, up), text, anchor, colour in self._notes:
            drawing.text((x(across), y(up) - 4), text, anchor, colour)
        return drawing

    def _draw_legend(self, drawing: Drawing) -> float:
        """Gives the height that it took."""
        left, y = 4.0, 10
        for label, style in self._legend.items():
            if left + 23 + 6 * len(label) > self.width:
                left, y = 4, y + _ROW
            sample: dict[type, list[Point]] = {
                Line: [(left, y), (left + 18, y)],
                Area: box(left, left + 18, y - 5, y + 5),
                Mark: [(left + 11, y)],
            }
            drawing.draw(style, sample[type(style)])
            drawing.text((left + 23, y + 4), label)
            left += 40 + 6 * len(label)
        return y + 8 if self._legend else 0

    def _draw_axes(self, drawing: Drawing, top: float) -> tuple[Scale, Scale]:
        # The height is settled last, since it depends on how the labels below it wrap.
        y = self._scale(self.y, 1, self.height, top)
        y_ticks = self._ticks(y, 7) if self.y.labels is None else self.y.labels
        left = 12 + _LETTER * max(map(len, y_ticks.values()), default=3)
        x = self._scale(self.x, 0, left, self.width - (8 if y_ticks else left))
        x_ticks = self._x_ticks(x)
        rows = max(map(len, x_ticks.values()), default=0) + bool(self.x.title)
        y = replace(y, start=self.height - 6 - _ROW * rows)
        for value, label in y_ticks.items():
            drawing.draw(_GRID, [(left, y(value)), (x.end, y(value))] * ("y" in self.grid))
            drawing.draw(_FRAME, [(left - 4, y(value)), (left, y(value))])
            drawing.text((left - 7, y(value) + 4), label, "end")
        for value, lines in x_ticks.items():
            drawing.draw(_GRID, [(x(value), top), (x(value), y.start)] * ("x" in self.grid))
            drawing.draw(_FRAME, [(x(value), y.start), (x(value), y.start + 4)])
            for row, line in enumerate(lines, 1):
                half = _LETTER * len(line) / 2
                centre = min(max(x(value), half), self.width - half)
                drawing.text((centre, y.start + 1 + _ROW * row), line, "middle")
        drawing.draw(
            _FRAME, [(left, top if y_ticks else y.start), (left, y.start), (x.end, y.start)]
        )
        if self.x.title:
            drawing.text(((left + x.end) / 2, self.height - 4), self.x.title, "middle")
        return x, y

    def _scale(self, axis: Axis, coordinate: int, start: float, end: float) -> Scale:
        plotted = (point[coordinate] for _, points in self._layers for point in points)
        values = [*filter(math.isfinite, plotted), *axis.includes]
        return Scale.around(values or [0], start, end, axis.margin)

    def _ticks(self, scale: Scale, most: int) -> Mapping[float, str]:
        # Equal decimals read best, until there are so many that powers of ten take over.
        shown = written if scale.high - scale.low > 1e-8 else partial(compact, digits=17)
        return {float(t): shown(t).replace(".", self.decimal_sign) for t in scale.ticks(most)}

    def _x_ticks(self, x: Scale) -> dict[float, list[str]]:
        letters = int((x.end - x.start) / _LETTER)
        if self.x.labels is None:
            longest = max(map(len, self._ticks(x, 9).values()))
            ticks = self._ticks(x, min(9, max(3, letters // (longest + 3))))
            return {value: [label] for value, label in ticks.items()}
        room = max(4, letters // max(1, len(self.x.labels)))
        return {
            value: textwrap.wrap(label, room, max_lines=2, placeholder="…")
            for value, label in self.x.labels.items()
        }


def axis_title(quantity: str, unit: str) -> str:
    """
    >>> axis_title("Error", "degC"), axis_title("Ratio", "1")
    ('Error / °C', 'Ratio')
    """
    return quantity if unit in ("", "1") else f"{quantity} / {unit_symbol(unit)}"
