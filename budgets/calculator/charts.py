"""Charts of an answer: contributions, simulated distribution, limits, and cause and effect."""

import math

from budgets.calculator.presentation import headline
from budgets.engine.results import Contribution, MonteCarlo, Result
from labcal.numbers import compact, fixed
from labcal.plots.chart import EDGE, UNMARKED, Chart
from labcal.plots.drawing import (
    ACCENT,
    DASHED,
    INK,
    LIMIT,
    MUTED,
    Area,
    Drawing,
    Line,
    Mark,
    Picture,
    Point,
    box,
    shortened,
)
from labcal.plots.scales import Axis, Scale

WIDTH = 500
MOST_BARS = 12
LONGEST_LABEL = 30
_TRIALS, _ACCEPTED = Area("#a9c6dd"), Area("#d5ebdc")


def contribution_chart(result: Result) -> Picture | None:
    rows = sorted((r for r in result.contributions if r.u), key=lambda row: -abs(row.share))
    if not result.u:
        return None
    bars = [(row.source.description or row.name, row.share) for row in rows[:MOST_BARS]]
    if rest := rows[MOST_BARS:]:
        bars.append((f"{len(rest)} more", sum(row.share for row in rest)))
    shares = [0.0, *(share for _, share in bars)]
    left = 16 + 7 * min(LONGEST_LABEL, max(len(name) for name, _ in bars))
    scale = Scale(min(shares), max(shares), left, WIDTH - 64)
    drawing = Drawing(WIDTH, 22 * len(bars) + 8)
    for place, (name, share) in enumerate(bars):
        y = 6 + 22 * place
        drawing.text((left - 8, y + 12), shortened(name, LONGEST_LABEL), "end")
        drawing.draw(Area(ACCENT), box(scale(0), scale(share), y, y + 16))
        drawing.text((scale(max(share, 0)) + 6, y + 12), f"{fixed(100 * share, 1)} %")
    drawing.draw(Line(MUTED), [(scale(0), 2), (scale(0), 22 * len(bars) + 4)])
    return drawing.picture("Share of the variance", f"The largest share comes from {bars[0][0]}.")


def histogram_chart(result: Result, simulated: MonteCarlo) -> Picture | None:
    histogram = simulated.histogram
    low = min(histogram.low, simulated.gum_interval[0], result.value - 3 * result.u)
    high = max(histogram.high, simulated.gum_interval[1], result.value + 3 * result.u)
    if not _drawable(histogram.low, histogram.high) or not _drawable(low, high):
        return None
    step = (histogram.high - histogram.low) / len(histogram.counts)
    bars = [count / simulated.trials / step for count in histogram.counts]
    places = [low + (high - low) * n / 160 for n in range(161)]
    curve = [(place, _gum_density(result, place)) for place in places] if result.u else []
    top = min(max([*bars, *(density for _, density in curve)]), 3 * max(bars))
    chart = Chart(WIDTH, 210, Axis(result.unit, (low, high), margin=0), UNMARKED)
    tops = [(histogram.low + (n + 0.5) * step, density) for n, density in enumerate(bars)]
    chart.bars(tops, _TRIALS, 0.9 * step, "Trials")
    chart.add([(x, min(density, top)) for x, density in curve], Line(width=1.4), "GUM curve")
    for method, ends, line in (
        ("Monte Carlo", simulated.symmetric, Line(ACCENT, 1.2)),
        ("GUM", simulated.gum_interval, Line(INK, 1.2, DASHED)),
    ):
        label = f"{method} {compact(100 * simulated.probability)} %"
        for end in ends:
            chart.add([(end, 0), (end, 0.8 * top)], line, label)
    description = "Histogram of the trials, under the first-order curve."
    return chart.drawing().picture("Monte Carlo", description)


def limits_chart(result: Result) -> Picture | None:
    if not (decision := result.decision):
        return None
    limits = [limit for limit in (decision.lower, decision.upper) if limit is not None]
    accepted = [a for a in (decision.acceptance_lower, decision.acceptance_upper) if a is not None]
    marks = [*limits, *accepted, result.value - result.U, result.value + result.U]
    margin = (max(marks) - min(marks)) / 8 or abs(result.value) / 10 or 1
    low, high = min(marks) - margin, max(marks) + margin
    if not _drawable(low, high):
        return None
    chart = Chart(WIDTH, 146, Axis(result.unit, (low, high), 0), Axis("", [1.3], 0, labels={}))
    chart.add(_zone(decision.lower, decision.upper), Area())
    if accepted:
        chart.add(_zone(decision.acceptance_lower, decision.acceptance_upper), _ACCEPTED)
    for limit in accepted if accepted != limits else ():
        chart.add([(limit, 0), (limit, 1)], Line(dashes=DASHED), "Acceptance limit")
    crowded = len(limits) == 2 and limits[1] - limits[0] < (high - low) / 5
    for limit, anchor in zip(limits, ("end", "start"), strict=False):
        chart.add([(limit, 0), (limit, 1.07)], Line(LIMIT, 2), "Tolerance limit")
        chart.note((limit, 1.07), compact(limit), anchor if crowded else "middle", LIMIT)
    ends = (result.value - result.U, 0.5), (result.value + result.U, 0.5)
    chart.error_bars([ends], Line(ACCENT, 2), cap=7)
    chart.add([(result.value, 0.5)], Mark(radius=3.5), "Result ± U")
    description = f"{headline(result)} against its limits: {decision.verdict.replace('_', ' ')}."
    return chart.drawing().picture("Result and limits", description)


def _zone(lower: float | None, upper: float | None) -> list[Point]:
    return box(-EDGE if lower is None else lower, EDGE if upper is None else upper, 0, 1)


def _drawable(low: float, high: float) -> bool:
    return high - low > max(1e-100, 1e-13 * abs(low))


def _gum_density(result: Result, place: float) -> float:
    """Student's t at the effective degrees of freedom, or the normal curve."""
    z, dof = min(abs(place - result.value) / result.u, 1e100), result.dof
    if dof is None or dof > 1e4:
        return math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / result.u
    height = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return height * math.pow(1 + z * z / dof, -(dof + 1) / 2) / result.u


MOST_BONES = 8
MOST_CAUSES = 8
_ROW = 20
_BONE_WIDTH = 215
_SLANT = 0.25


def fishbone(result: Result) -> Picture | None:
    bones = _bones(result)
    if not bones:
        return None
    above, below = (
        44 + _ROW * max(map(len, side)) if side else 16
        for side in (list(bones.values())[::2], list(bones.values())[1::2])
    )
    end = _BONE_WIDTH * ((len(bones) + 1) // 2) + 60
    drawing = Drawing(max(500, end + 70), above + below)
    drawing.draw(Line(width=2), [(10, above), (end, above)])
    drawing.draw(Line(width=2), [(end - 9, above - 5), (end, above), (end - 9, above + 5)])
    drawing.text((end + 6, above + 4), "Result", bold=True)
    for place, (group, causes) in enumerate(bones.items()):
        foot, side = _BONE_WIDTH * (place // 2 + 1) + 35, 1 if place % 2 else -1
        reach = _ROW * len(causes) + 18
        tip = (foot - _SLANT * reach, above + side * reach)
        drawing.draw(Line(ACCENT, 1.6), [(foot, above), tip])
        label = (tip[0] + 16, tip[1] + (16 if side > 0 else -7))
        drawing.text(label, shortened(group, 26), "end", ACCENT, bold=True)
        for row, cause in enumerate(causes, 1):
            x, y = foot - _SLANT * _ROW * row, above + side * _ROW * row
            drawing.draw(Line(MUTED), [(x - 14, y), (x, y)])
            drawing.text((x - 18, y + 4), cause, "end")
    description = "; ".join(f"{group}: {', '.join(causes)}" for group, causes in bones.items())
    return drawing.picture("Cause and effect", description)


def _bones(result: Result) -> dict[str, list[str]]:
    """Without groups of their own, inputs are grouped by the type of their evaluation."""
    rows = [row for row in result.contributions if row.source.distribution != "constant"]
    grouped = any(row.source.group for row in rows)
    groups: dict[str, list[Contribution]] = {}
    for row in rows:
        evaluation = "Type A" if row.source.distribution == "type_a" else "Type B"
        group = row.source.group or ("Other" if grouped else evaluation)
        is_full = group not in groups and len(groups) >= MOST_BONES - 1
        groups.setdefault("Other" if is_full else group, []).append(row)
    return {group: _causes(members) for group, members in groups.items()}


def _causes(rows: list[Contribution]) -> list[str]:
    """The largest lies nearest to the spine."""
    rows = sorted(rows, key=lambda row: -abs(row.share))
    causes = [
        f"{shortened(row.source.description or row.name, 24)} {fixed(100 * row.share, 0)} %"
        for row in rows[:MOST_CAUSES]
    ]
    return causes + [f"{len(rows) - MOST_CAUSES} more"] * (len(rows) > MOST_CAUSES)
