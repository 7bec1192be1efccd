"""Charts of an answer: its contributions, its simulated distribution, and its limits."""

import math

from budgets.calculator.drawing import Drawing, Picture, shortened
from budgets.calculator.presentation import headline
from budgets.engine.results import MonteCarlo, Result
from labcal.numbers import compact, fixed
from labcal.plots import ACCENT, BAND, INK, LIMIT, MUTED
from labcal.plots.scales import Scale

WIDTH = 500
MOST_BARS = 12
LONGEST_LABEL = 30
_BARS = "#a9c6dd"
_ACCEPTED = "#d5ebdc"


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
        drawing.box((scale(0), y), (scale(share), y + 16), ACCENT)
        drawing.text((scale(max(share, 0)) + 6, y + 12), f"{fixed(100 * share, 1)} %")
    drawing.line([(scale(0), 2), (scale(0), 22 * len(bars) + 4)], MUTED)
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
    x, y = Scale(low, high, 36, WIDTH - 36), Scale(0, top, 170, 34)
    drawing = Drawing(WIDTH, 210)
    for place, density in enumerate(bars):
        start = histogram.low + place * step
        drawing.box((x(start), y(0)), (x(start + 0.9 * step), y(density)), _BARS)
    drawing.line([(x(place), y(min(density, top))) for place, density in curve], INK, 1.4)
    for ends, colour, dashed in (
        (simulated.symmetric, ACCENT, False),
        (simulated.gum_interval, INK, True),
    ):
        for end in ends:
            drawing.line([(x(end), y(0)), (x(end), 60)], colour, 1.2, dashed)
    percent = f"{compact(100 * simulated.probability)} %"
    drawing.box((8, 6), (24, 17), _BARS)
    drawing.text((29, 16), "Trials")
    keys = (
        (76, "GUM curve", INK),
        (176, f"Monte Carlo {percent}", ACCENT),
        (340, f"GUM {percent}", INK),
    )
    for left, label, colour in keys:
        drawing.line([(left, 12), (left + 18, 12)], colour, 1.4, dashed=left == keys[-1][0])
        drawing.text((left + 23, 16), label)
    drawing.axis(x, y(0), result.unit)
    return drawing.picture("Monte Carlo", "Histogram of the trials, under the first-order curve.")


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
    x = Scale(low, high, 36, WIDTH - 36)
    drawing = Drawing(WIDTH, 146)

    def zone(lower: float | None, upper: float | None, colour: str) -> None:
        drawing.box(
            (x(low if lower is None else lower), 46),
            (x(high if upper is None else upper), 106),
            colour,
        )

    zone(decision.lower, decision.upper, BAND)
    if accepted:
        zone(decision.acceptance_lower, decision.acceptance_upper, _ACCEPTED)
    for limit in accepted:
        drawing.line([(x(limit), 46), (x(limit), 106)], INK, dashed=True)
    crowded = len(limits) == 2 and x(limits[1]) - x(limits[0]) < 90
    for limit, anchor in zip(limits, ("end", "start"), strict=False):
        drawing.line([(x(limit), 42), (x(limit), 106)], LIMIT, 2)
        drawing.text((x(limit), 38), compact(limit), anchor if crowded else "middle", LIMIT)
    ends = (x(result.value - result.U), x(result.value + result.U))
    drawing.line([(ends[0], 76), (ends[1], 76)], ACCENT, 2)
    for end in ends:
        drawing.line([(end, 69), (end, 83)], ACCENT, 2)
    drawing.dot((x(result.value), 76), ACCENT)
    drawing.dot((16, 12), ACCENT)
    drawing.text((26, 16), "Result ± U")
    drawing.line([(120, 12), (138, 12)], LIMIT, 2)
    drawing.text((143, 16), "Tolerance limit")
    if accepted and accepted != limits:
        drawing.line([(260, 12), (278, 12)], INK, dashed=True)
        drawing.text((283, 16), "Acceptance limit")
    drawing.axis(x, 106, result.unit)
    verdict = decision.verdict.replace("_", " ")
    return drawing.picture(
        "Result and limits", f"{headline(result)} against its limits: {verdict}."
    )


def _drawable(low: float, high: float) -> bool:
    return high - low > max(1e-100, 1e-13 * abs(low))


def _gum_density(result: Result, place: float) -> float:
    """Student's t at the effective degrees of freedom, or the normal curve."""
    z, dof = min(abs(place - result.value) / result.u, 1e100), result.dof
    if dof is None or dof > 1e4:
        return math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / result.u
    height = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return height * math.pow(1 + z * z / dof, -(dof + 1) / 2) / result.u
