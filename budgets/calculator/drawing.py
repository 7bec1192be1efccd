"""Small SVG drawings. They take a millisecond, so a budget's charts can follow the typing."""

from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree import ElementTree

from labcal.numbers import compact
from labcal.plots import INK, MUTED, svg_address
from labcal.plots.scales import Scale

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Picture:
    title: str
    address: str
    description: str


class Drawing:
    def __init__(self, width: float, height: float) -> None:
        self.root = ElementTree.Element(
            "svg",
            {
                "xmlns": "http://www.w3.org/2000/svg",
                "viewBox": f"0 0 {width} {height}",
                "width": str(width),
                "height": str(height),
                "font-family": "system-ui, sans-serif",
                "font-size": "12",
            },
        )

    def line(
        self, points: Iterable[Point], colour: str = INK, width: float = 1, dashed: bool = False
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        element = self._add("polyline", points=path, fill="none", stroke=colour, stroke_width=width)
        if dashed:
            element.set("stroke-dasharray", "4 3")

    def box(self, corner: Point, opposite: Point, colour: str) -> None:
        (left, right), (top, bottom) = map(sorted, zip(corner, opposite, strict=True))
        self._add("rect", x=left, y=top, width=right - left, height=bottom - top, fill=colour)

    def dot(self, centre: Point, colour: str) -> None:
        self._add("circle", cx=centre[0], cy=centre[1], r=4, fill=colour)

    def text(
        self, at: Point, text: str, anchor: str = "start", colour: str = INK, bold: bool = False
    ) -> None:
        element = self._add("text", x=at[0], y=at[1], text_anchor=anchor, fill=colour)
        element.text = "".join(filter(str.isprintable, text))
        if bold:
            element.set("font-weight", "bold")

    def axis(self, scale: Scale, y: float, unit: str) -> None:
        self.line([(scale.start, y), (scale.end, y)], MUTED)
        longest = max(len(compact(tick, 15)) for tick in scale.ticks(8))
        for tick in scale.ticks(8 if longest < 8 else 5 if longest < 12 else 3):
            x = scale(float(tick))
            self.line([(x, y), (x, y + 4)], MUTED)
            self.text((x, y + 17), compact(tick, 15), "middle")
        self.text(((scale.start + scale.end) / 2, y + 33), unit, "middle")

    def picture(self, title: str, description: str) -> Picture:
        return Picture(title, svg_address(ElementTree.tostring(self.root)), description)

    def _add(self, tag: str, **attributes: str | float) -> ElementTree.Element:
        written = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{value:.1f}"
            for name, value in attributes.items()
        }
        return ElementTree.SubElement(self.root, tag, written)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"
