"""The drift plot, and the residuals of a Callendar-Van Dusen fit."""

import datetime as dt

from equipment.analysis.curves.callendar import CallendarFit
from equipment.analysis.drift import Track
from equipment.analysis.trend import Observation, TrendLine, without_adjustments
from labcal.plots.chart import Chart, axis_title
from labcal.plots.drawing import ACCENT, DASHED, LIMIT, MUTED, Area, Line, Mark
from labcal.plots.scales import Axis

_STEPS = 40


def drift_plot(track: Track) -> str:
    """Each certificate's correction with its U, and the trend up to the day in question."""
    days = Axis.dates(track.observations[0].date, track.day)
    chart = Chart(520, 330, days, Axis(axis_title("Correction", track.unit)), grid="xy")
    if track.line:
        _add_trend(chart, track.line, track.stretches[-1], track.day)
    for each in track.observations:
        day, left, U = each.date.toordinal(), each.figures.as_left, each.figures.U
        chart.error_bars([((day, left - U), (day, left + U))], Line(ACCENT, 1.4))
        chart.add([(day, left)], Mark(), "Certificate ± U")
        if each.figures.adjustment:
            cross = Mark("cross", LIMIT, 4, width=1.5)
            chart.add([(day, each.figures.as_found)], cross, "As found, before adjustment")
    return chart.drawing().address()


def residual_plot(fit: CallendarFit) -> str:
    chart = Chart(650, 280, Axis("Temperature / °C"), Axis("Residual / mK"), grid="xy")
    chart.levels([0], Line(MUTED))
    chart.add([(each.temperature, 1000 * each.kelvins) for each in fit.residuals], Mark())
    return chart.drawing().address()


def _add_trend(
    chart: Chart, line: TrendLine, observations: list[Observation], until: dt.date
) -> None:
    """The line steps at each adjustment, as the standard did."""
    ends = [each.date for each in observations[1:]] + [until]
    trend = []
    for each, end, level in zip(observations, ends, without_adjustments(observations), strict=True):
        for step in range(_STEPS + 1):
            day = each.date + (end - each.date) * step / _STEPS
            value = line.at(day) - level + each.figures.as_left
            trend.append((day.toordinal(), value, 2 * line.u_at(day)))
    upper = [(x, y + reach) for x, y, reach in trend]
    chart.add(upper + [(x, y - reach) for x, y, reach in reversed(trend)], Area(), "Trend ± 2u")
    chart.add([(x, y) for x, y, _ in trend], Line(width=1.2, dashes=DASHED), "Weighted trend")
