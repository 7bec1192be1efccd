"""The drift plot, and the residuals of a Callendar-Van Dusen fit."""

import datetime as dt
from typing import TYPE_CHECKING

from equipment.analysis.drift import Track
from equipment.analysis.trend import Observation, TrendLine, without_adjustments
from labcal import plots, units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from equipment.analysis.callendar import CallendarFit

_STEPS = 40


def drift_plot(track: Track) -> str:
    """Each certificate's correction with its U, and the trend up to the day in question."""
    observations = track.observations

    def draw(axes: "Axes") -> None:
        _draw_certificates(axes, observations)
        if track.line:
            _draw_trend(axes, track.line, track.stretches[-1], track.day)
        symbol = units.unit_symbol(track.unit)
        axes.set_ylabel(f"Correction / {symbol}" if symbol else "Correction")
        show_dates(axes, observations[0].date, track.day)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.1)

    return plots.plot(draw, width=5.2, height=3.2)


def residual_plot(fit: "CallendarFit") -> str:
    def draw(axes: "Axes") -> None:
        axes.axhline(0, color=plots.MUTED, linewidth=0.8)
        temperatures = [each.temperature for each in fit.residuals]
        axes.plot(
            temperatures, [1000 * each.kelvins for each in fit.residuals], "o", color=plots.ACCENT
        )
        axes.set(xlabel="Temperature / °C", ylabel="Residual / mK")

    return plots.plot(draw)


def show_dates(axes: "Axes", first: dt.date, last: dt.date) -> None:
    """Label an axis whose values are the ordinals of dates."""
    room = max(3.0, (last - first).days / 25)
    axes.set_xlim(first.toordinal() - room, last.toordinal() + room)
    years = range(first.year + 1, last.year + 1)
    if len(years) >= 3:
        ticks = {dt.date(y, 1, 1).toordinal(): str(y) for y in years[:: len(years) // 10 + 1]}
    else:
        days = (first + (last - first) * step / 4 for step in range(5))
        ticks = {day.toordinal(): day.isoformat() for day in days}
    axes.set_xticks(list(ticks), list(ticks.values()))


def _draw_certificates(axes: "Axes", observations: list[Observation]) -> None:
    axes.errorbar(
        [each.date.toordinal() for each in observations],
        [each.figures.as_left for each in observations],
        [each.figures.U for each in observations],
        fmt="o",
        color=plots.ACCENT,
        capsize=2.5,
        label="Certificate ± U",
    )
    if adjusted := [each for each in observations if each.figures.adjustment]:
        axes.plot(
            [each.date.toordinal() for each in adjusted],
            [each.figures.as_found for each in adjusted],
            "x",
            color=plots.LIMIT,
            markersize=6,
            label="As found, before adjustment",
        )


def _draw_trend(
    axes: "Axes", line: TrendLine, observations: list[Observation], until: dt.date
) -> None:
    """The line steps at each adjustment, as the standard did."""
    ends = [each.date for each in observations[1:]] + [until]
    xs, ys, reach = [], [], []
    for each, end, level in zip(observations, ends, without_adjustments(observations), strict=True):
        for step in range(_STEPS + 1):
            day = each.date + (end - each.date) * step / _STEPS
            xs.append(day.toordinal())
            ys.append(line.at(day) - level + each.figures.as_left)
            reach.append(2 * line.u_at(day))
    low = [y - r for y, r in zip(ys, reach, strict=True)]
    high = [y + r for y, r in zip(ys, reach, strict=True)]
    axes.plot(xs, ys, "--", color=plots.INK, linewidth=0.9, label="Weighted trend")
    axes.fill_between(xs, low, high, color=plots.BAND, label="Trend ± 2u")
