"""Results with their uncertainty against the limits.

Users' words stand beside the SVG as HTML where they can, since they wrap and read better there.
"""

import re
import textwrap
from dataclasses import dataclass, replace

from django.utils.safestring import SafeString, mark_safe

from certificates.document.typography import Typesetter
from certificates.snapshot.base import Verdict
from certificates.snapshot.results import CertifiedResult, ResultRow, ResultTable
from labcal.plots.chart import Chart, axis_title
from labcal.plots.drawing import LIMIT, MUTED, Line, Mark, runs_from_right
from labcal.plots.scales import Axis

WIDTH, HEIGHT = 768, 196  # In the proportion that certificate.css gives the SVG.
MOST_NAMED_CHANNELS = 16
FEWEST_ON_A_RANGE = 3
_NAVY = "#16324a"
# Shapes and not colours tell the verdicts apart, since certificates are copied in black and white.
_MARKS: dict[Verdict | None, tuple[Mark, str]] = {
    "pass": (Mark("circle", _NAVY, 3), "A dot is a result that passed."),
    "conditional_pass": (
        Mark("triangle", _NAVY, 5, 1.3, True),
        "A triangle is a conditional pass.",
    ),
    "undecided": (Mark("square", _NAVY, 5, 1.3, True), "An open square is an undecided result."),
    "conditional_fail": (Mark("square", _NAVY, 4.5), "A filled square is a conditional fail."),
    "fail": (Mark("cross", "#000", 6, 2.4), "A cross is a result that failed."),
    None: (Mark("circle", _NAVY, 3.5, 1, True), "An open circle is a result without a verdict."),
}


@dataclass(frozen=True)
class Plot:
    svg: SafeString
    x_title: str
    y_title: str
    caption: str


@dataclass(frozen=True)
class _Point:
    row: ResultRow
    y: float
    U: float
    limits: tuple[float, ...]
    verdict: Verdict | None


def plot_of(table: ResultTable, setter: Typesetter) -> Plot | None:
    """None where a plot would add nothing to the table."""
    results = [(row, row.result) for row in table.rows if row.result]
    # Errors on different ranges share no scale, and a line between them would mean nothing.
    keys = {(table.cell(row, "range"), table.cell(row, "conditions")) for row, _ in results}
    if len(keys) > 1 or (len(results) < FEWEST_ON_A_RANGE and keys != {("", "")}):
        return None
    several = len({row.nominal for row, _ in results}) > 1
    only_positions = not several and any(row.position for row, _ in results)
    # Values of very different size show their limits only as deviations.
    deviations = table.kind == "value" and several
    points = [_point(row, result, deviations) for row, result in results]
    if not points or (len(points) == 1 and not points[0].limits):
        return None
    xs, axis, key = _horizontal([point.row for point in points], setter)
    chart = Chart(WIDTH, HEIGHT, axis, Axis(margin=0.09), decimal_sign=setter.decimal_sign)
    if deviations or table.kind != "value":
        chart.levels([0], Line(MUTED, 0.8))
    _add_results(chart, xs, points)
    result, nominal = table.column(table.kind), table.column("nominal")
    y_label = result.label if result else "Result"
    x_label = nominal.label if nominal else "Nominal"
    return Plot(
        svg=mark_safe(chart.drawing().svg()),
        x_title="" if only_positions else _titled(x_label, nominal.unit if nominal else table.unit),
        y_title=_titled(f"{y_label} − {x_label.lower()}" if deviations else y_label, table.unit),
        caption=f"{_caption(points)} {key}".strip(),
    )


def _point(row: ResultRow, result: CertifiedResult, deviations: bool) -> _Point:
    origin = float(row.nominal or 0) if deviations else 0.0
    ends = [limit for limit in (result.lower, result.upper) if limit is not None]
    limits = tuple(end - origin for end in ends)
    return _Point(row, result.value - origin, result.U, limits, row.verdict)


def _titled(label: str, unit: str) -> str:
    return axis_title(textwrap.shorten(label, 80, placeholder="…"), unit)


def _horizontal(rows: list[ResultRow], setter: Typesetter) -> tuple[list[float], Axis, str]:
    """To scale if each row has a nominal value of its own; otherwise in groups, evenly.

    Groups with names that run from the right are numbered, and the last item is their key.
    """
    nominals = [float(row.nominal or 0) for row in rows]
    if len(set(nominals)) == len(rows) > 1 and not any(row.position for row in rows):
        return nominals, Axis(), ""
    groups: dict[tuple[str, str], list[int]] = {}
    for index, row in enumerate(rows):
        groups.setdefault((row.position, row.nominal), []).append(index)
    several = len(set(nominals)) > 1
    xs, names = [0.0] * len(rows), []
    for number, ((position, nominal), members) in enumerate(groups.items()):
        step = min(0.065 * len(groups), 0.75 / len(members))
        for place, index in enumerate(members):
            xs[index] = number + (place - (len(members) - 1) / 2) * step
        # A marking such as “20 g*” says the value itself.
        said = re.fullmatch(r"[0-9]+ [a-z]+\*+", position)
        value = setter.number(nominal) if (several and not said) or not position else ""
        names.append(f"{position} {value}".strip())
    if not runs_from_right("".join(names)):
        return xs, Axis.categories(names), ""
    numbers = [f"P{number}" for number in range(1, len(names) + 1)]
    key = ", ".join(map(": ".join, zip(numbers, names, strict=True)))
    return xs, Axis.categories(numbers), f"{key}."


def _add_results(chart: Chart, xs: list[float], points: list[_Point]) -> None:
    """Limits that vary are drawn at their points only: what holds between them is not known."""
    reach = min(22.0, 0.45 * WIDTH / len(points))
    # Arithmetic leaves equal limits unequal in their last bits.
    heights = [y for point in points for y in (point.y, *point.limits)]
    grain = (max(heights) - min(heights)) / 1e4 or 1
    if len({tuple(round(y / grain) for y in point.limits) for point in points}) == 1:
        chart.levels(points[0].limits, Line(LIMIT, 1.8))
    else:
        limits = [(x, y) for x, point in zip(xs, points, strict=True) for y in point.limits]
        chart.add(limits, Mark("-", LIMIT, reach, 1.8))
    placed = list(zip(xs, points, strict=True))
    bars = [((x, p.y - p.U), (x, p.y + p.U)) for x, p in placed]
    chart.error_bars(bars, Line(_NAVY), min(4, reach))
    shrunk = min(1, max(0.45, reach / 6))
    for verdict, (mark, _) in _MARKS.items():
        sized = replace(mark, radius=mark.radius * shrunk, width=mark.width * shrunk)
        chart.add([(x, p.y) for x, p in placed if p.verdict == verdict], sized)


def _caption(points: list[_Point]) -> str:
    sentences = ["Bars show the expanded uncertainty."]
    if any(point.limits for point in points):
        sentences.append("The heavy horizontal lines are the tolerance limits.")
    verdicts = {point.verdict for point in points}
    if verdicts - {"pass"} and verdicts != {None}:
        sentences += [key for verdict, (_, key) in _MARKS.items() if verdict in verdicts]
    channels = list(dict.fromkeys(point.row.channel for point in points))
    if len(channels) > MOST_NAMED_CHANNELS:
        sentences.append("In each group the channels are in the order of the table.")
    elif len(channels) > 1:
        sentences.append(f"Channels in each group, from the left: {', '.join(channels)}.")
    return " ".join(sentences)
