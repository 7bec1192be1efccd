"""Results with their uncertainty against the limits, as the geometry of a small SVG.

Matplotlib would take longer over this than WeasyPrint does over the page, and could not set the
labels in the certificate's own fonts.
"""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from certificates.document.typography import Typesetter, symbol
from certificates.snapshot.results import CertifiedResult, ResultRow, ResultTable
from labcal.plots.scales import Scale

LEFT, RIGHT, TOP, BOTTOM = 46, 478, 16, 116  # The frame that plot.html draws.
LABEL_CHARACTERS = 110  # That fit along the horizontal axis.
MOST_NAMED_CHANNELS = 16


@dataclass(frozen=True)
class Tick:
    at: float
    lines: list[str]


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    hollow: bool


@dataclass(frozen=True)
class Plot:
    """Paths are SVG path data."""

    x_title: str
    y_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    zero: str
    limits: str
    bars: str
    marks: list[Mark]
    radius: float
    caption: str


@dataclass(frozen=True)
class _Point:
    row: ResultRow
    y: float
    U: float
    limits: tuple[float, ...]


def plot_of(table: ResultTable, setter: Typesetter) -> Plot | None:
    """None where a plot would add nothing to the table."""
    results = [(row, row.result) for row in table.rows if row.result]
    by_position = any(row.position for row, _ in results)
    # Values of very different size show their limits only as deviations.
    deviations = table.kind == "value" and len({row.nominal for row, _ in results}) > 1
    points = [_point(row, result, deviations) for row, result in results]
    if not points or (len(points) == 1 and not points[0].limits):
        return None
    from_zero = deviations or table.kind != "value"
    extent = [y for p in points for y in (p.y - p.U, p.y + p.U, *p.limits)] + [0.0] * from_zero
    scale = Scale.around(extent, BOTTOM, TOP, 0.09)
    xs, x_ticks = _horizontal([point.row for point in points], setter)
    reach = min(14.0, (RIGHT - LEFT) / len(points) / 2)
    result, nominal = table.column(table.kind), table.column("nominal")
    y_label = result.label if result else "Result"
    x_label = nominal.label if nominal else "Nominal"
    return Plot(
        x_title="" if by_position else _titled(x_label, nominal.unit if nominal else table.unit),
        y_title=_titled(f"{y_label} − {x_label.lower()}" if deviations else y_label, table.unit),
        x_ticks=x_ticks,
        y_ticks=[Tick(scale(float(t)), [setter.number(str(t))]) for t in scale.ticks(6)],
        zero=f"M{LEFT} {scale(0)}H{RIGHT}" if from_zero else "",
        limits="".join(_limit_lines(points, xs, scale, reach)),
        bars="".join(_bar(x, p, scale, min(2.5, reach)) for x, p in zip(xs, points, strict=True)),
        marks=[Mark(x, scale(p.y), _adverse(p)) for x, p in zip(xs, points, strict=True)],
        radius=round(min(1.9, max(0.8, reach / 2)), 2),
        caption=_caption(points),
    )


def _point(row: ResultRow, result: CertifiedResult, deviations: bool) -> _Point:
    origin = float(row.nominal or 0) if deviations else 0.0
    limits = (limit - origin for limit in (result.lower, result.upper) if limit is not None)
    return _Point(row, result.value - origin, result.U, tuple(limits))


def _adverse(point: _Point) -> bool:
    return bool(point.row.result and point.row.result.verdict not in (None, "pass"))


def _titled(label: str, unit: str) -> str:
    short = textwrap.shorten(label, 80, placeholder="…")
    return f"{short} / {symbol(unit)}" if symbol(unit) else short


def _horizontal(rows: list[ResultRow], setter: Typesetter) -> tuple[list[float], list[Tick]]:
    """To scale if each row has a nominal value of its own; otherwise in groups, evenly."""
    nominals = [float(row.nominal or 0) for row in rows]
    if len(set(nominals)) == len(rows) > 1 and not any(row.position for row in rows):
        scale = Scale.around(nominals, LEFT, RIGHT, 0.05)
        ticks = [Tick(scale(float(t)), [setter.number(str(t))]) for t in scale.ticks(9)]
        return [scale(nominal) for nominal in nominals], ticks
    groups: dict[tuple[str, str], list[int]] = {}
    for index, row in enumerate(rows):
        groups.setdefault((row.position, row.nominal), []).append(index)
    slot = (RIGHT - LEFT) / len(groups)
    every = math.ceil(len(groups) / 12)
    several = len(set(nominals)) > 1
    xs, ticks = [0.0] * len(rows), []
    for number, ((position, nominal), members) in enumerate(groups.items()):
        centre = LEFT + (number + 0.5) * slot
        step = min(28.0, 0.75 * slot / len(members))
        for place, index in enumerate(members):
            xs[index] = round(centre + (place - (len(members) - 1) / 2) * step, 2)
        if number % every == 0:
            label = f"{position} {setter.number(nominal) if several or not position else ''}"
            width = LABEL_CHARACTERS * every // len(groups)
            lines = textwrap.wrap(label.strip(), width, max_lines=2, placeholder="…")
            ticks.append(Tick(round(centre, 2), lines))
    return xs, ticks


def _limit_lines(points: list[_Point], xs: list[float], y: Scale, reach: float) -> Iterator[str]:
    """Limits that vary are drawn at their points only: what holds between them is not known."""
    levels = [tuple(y(limit) for limit in point.limits) for point in points]
    if len(set(levels)) == 1:
        yield from (f"M{LEFT} {level}H{RIGHT}" for level in levels[0])
        return
    for x, at_point in zip(xs, levels, strict=True):
        yield from (f"M{x - reach:.2f} {level}h{2 * reach:.2f}" for level in at_point)


def _bar(x: float, point: _Point, y: Scale, cap: float) -> str:
    ends = y(point.y - point.U), y(point.y + point.U)
    caps = "".join(f"M{x - cap:.2f} {end}h{2 * cap:.2f}" for end in ends)
    return f"M{x} {ends[0]}V{ends[1]}{caps}"


def _caption(points: list[_Point]) -> str:
    sentences = ["Bars show the expanded uncertainty."]
    if any(point.limits for point in points):
        sentences.append("The heavy horizontal lines are the tolerance limits.")
    if any(map(_adverse, points)):
        sentences.append("An open circle is a result that did not pass.")
    channels = list(dict.fromkeys(point.row.channel for point in points))
    if len(channels) > MOST_NAMED_CHANNELS:
        sentences.append("In each group the channels are in the order of the table.")
    elif len(channels) > 1:
        sentences.append(f"Channels in each group, from the left: {', '.join(channels)}.")
    return " ".join(sentences)
