"""Lines, areas, marks and text at places in a picture, measured from its top left corner."""

import base64
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree import ElementTree

from arabic_reshaper import reshape
from bidi.algorithm import get_display

INK = "#1c2733"
ACCENT = "#1f5c8b"
MUTED = "#7b8794"
LIMIT = "#a4262c"
BAND = "#e3edf5"
DASHED, DOTTED = "5 3", "1.5 2.5"

Point = tuple[float, float]
# Path data from a mark's centre, for a radius r and a diameter d.
_SHAPES = {
    "circle": "m-{r} 0a{r} {r} 0 0 0 {d} 0a{r} {r} 0 0 0 -{d} 0z",
    "square": "m-{r} -{r}h{d}v{d}h-{d}z",
    "triangle": "m0 -{r}l{r} {d}h-{d}z",
    "cross": "m-{r} -{r}l{d} {d}m-{d} 0l{d} -{d}",
    "-": "m-{r} 0h{d}",
    "|": "m0 -{r}v{d}",
}


@dataclass(frozen=True)
class Line:
    colour: str = INK
    width: float = 1
    dashes: str = "none"


@dataclass(frozen=True)
class Area:
    colour: str = BAND


@dataclass(frozen=True)
class Mark:
    shape: Literal["circle", "square", "triangle", "cross", "-", "|"] = "circle"
    colour: str = ACCENT
    radius: float = 3
    width: float = 1
    hollow: bool = False


Style = Line | Area | Mark


@dataclass(frozen=True)
class Picture:
    title: str
    address: str
    description: str


class Drawing:
    def __init__(self, width: float, height: float) -> None:
        self._root = _element("svg", xmlns="http://www.w3.org/2000/svg", width=width, height=height)
        self._root.set("viewBox", f"0 0 {width} {height}")
        self._root.set("font-family", "Liberation Sans, Arial, Helvetica, sans-serif")
        self._root.set("font-size", "12")
        self._last_style: Style | None = None

    def draw(self, style: Style, points: Sequence[Point]) -> None:
        """A line through the points, the area inside them, or a mark at each."""
        if not points:
            return
        places = [f"{x:.2f} {y:.2f}" for x, y in points]
        path = "M" + "L".join(places)
        if isinstance(style, Mark):
            radius = round(style.radius, 2)
            shape = _SHAPES[style.shape].format(r=radius, d=2 * radius)
            path = "".join(f"M{place}{shape}" for place in places)
        # One long path prints much faster than many short ones.
        if style != self._last_style or self._root[-1].tag != "path":
            self._root.append(_element("path", d="", **_paint(style)))
        self._root[-1].attrib["d"] += path
        self._last_style = style

    def text(
        self, at: Point, text: str, anchor: str = "start", colour: str = INK, bold: bool = False
    ) -> None:
        element = _element("text", x=f"{at[0]:.2f}", y=f"{at[1]:.2f}", text_anchor=anchor)
        element.attrib |= {"fill": colour, "font-weight": "bold" if bold else "normal"}
        element.text = "".join(filter(str.isprintable, " ".join(text.split())))
        if runs_from_right(element.text):
            # WeasyPrint sets an SVG's text letter by letter from the left, and joins none. So the
            # letters are joined and ordered here, and browsers are told to leave them so.
            element.text = str(get_display(reshape(element.text)))
            element.attrib |= {"direction": "ltr", "unicode-bidi": "bidi-override"}
        self._root.append(element)

    def svg(self) -> str:
        """Markup with all text escaped, and no style or script for a security policy to block."""
        return ElementTree.tostring(self._root, encoding="unicode")

    def address(self) -> str:
        """For an `<img>`."""
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg().encode()).decode()

    def picture(self, title: str, description: str) -> Picture:
        return Picture(title, self.address(), description)


def box(left: float, right: float, low: float, high: float) -> list[Point]:
    return [(left, low), (right, low), (right, high), (left, high)]


def runs_from_right(text: str) -> bool:
    """Whether it has letters of a script such as Hebrew or Arabic."""
    return not {"R", "AL"}.isdisjoint(map(unicodedata.bidirectional, text))


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _paint(style: Style) -> dict[str, str | float]:
    if isinstance(style, Area):
        return {"fill": style.colour}
    stroke: dict[str, str | float] = {"stroke": style.colour, "stroke_width": style.width}
    if isinstance(style, Mark):
        return stroke | {"fill": "#fff" if style.hollow else style.colour}
    return stroke | {"fill": "none", "stroke_dasharray": style.dashes}


def _element(tag: str, **attributes: str | float) -> ElementTree.Element:
    return ElementTree.Element(tag, {k.replace("_", "-"): str(v) for k, v in attributes.items()})
