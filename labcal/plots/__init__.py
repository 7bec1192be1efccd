"""The one look of LabCal's plots, as SVG for an `<img>` in a page or a PDF."""

import base64
import io
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1c2733"
ACCENT = "#1f5c8b"
MUTED = "#7b8794"
LIMIT = "#a4262c"
BAND = "#e3edf5"

# Matplotlib's settings are global, and web requests run in threads.
_drawing = threading.Lock()


def plot(draw: Callable[["Axes"], None], *, width: float = 6.4, height: float = 2.6) -> str:
    """Call `draw` on fresh axes, sized in inches, and give the picture as a `data:` address."""
    import matplotlib
    from matplotlib.figure import Figure

    svg = io.BytesIO()
    with _drawing, matplotlib.rc_context():
        _set_style()
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(figure.subplots())
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg_address(svg.getvalue())


def svg_address(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _set_style() -> None:
    from matplotlib import rc

    rc("font", size=8.5)
    # Users' text stays text: a dollar sign starts no formula.
    rc("text", color=INK, parse_math=False)
    rc("axes", edgecolor=MUTED, labelcolor=INK, linewidth=0.6, grid=True, axisbelow=True)
    rc("axes.spines", top=False, right=False)
    rc("axes.formatter", useoffset=False)
    rc("grid", color="#e4e8ec", linewidth=0.5)
    rc("lines", linewidth=1.1, markersize=4)
    rc("xtick", color=MUTED, labelcolor=INK)
    rc("ytick", color=MUTED, labelcolor=INK)
    rc("legend", frameon=False)
    rc("svg", hashsalt="labcal")
