"""The control chart of a series of checks."""

from collections.abc import Sequence

from equipment.models import Check, CheckSeries
from labcal.plots.chart import Chart, axis_title
from labcal.plots.drawing import ACCENT, DASHED, DOTTED, LIMIT, MUTED, Line, Mark
from labcal.plots.scales import Axis

_MARKS = {
    Check.Outcome.WARNING: Mark("triangle", "#b7791f", 4.5),
    Check.Outcome.OUT_OF_CONTROL: Mark("cross", LIMIT, 4.5, width=3),
    Check.Outcome.FAIL: Mark("square", LIMIT, 4.5),
}


def control_chart(series: CheckSeries, checks: Sequence[Check]) -> str:
    """The readings in order, against the present limits."""
    days = Axis.categories([check.checked_on.isoformat() for check in checks], most=7)
    chart = Chart(850, 310, days, Axis(axis_title("Reading", series.unit)), grid="")
    nominal = float(series.nominal)
    if limits := series.limits:
        chart.levels([limits.centre], Line(MUTED), "Centre")
        chart.levels(limits.band(2), Line(dashes=DOTTED), "Warning limits")
        chart.levels(limits.band(3), Line(dashes=DASHED), "Action limits")
    else:
        chart.levels([nominal], Line(MUTED), "Expected")
    if series.tolerance:
        reach = float(series.tolerance)
        chart.levels([nominal - reach, nominal + reach], Line(LIMIT, 1.3), "Tolerance")
    readings = [(place, float(check.value)) for place, check in enumerate(checks)]
    chart.add(readings, Line(ACCENT, 1.5))
    chart.add(readings, Mark(radius=2.3))
    for outcome, mark in _MARKS.items():
        marked = [(place, value) for place, value in readings if checks[place].outcome == outcome]
        chart.add(marked, mark, outcome.label)
    return chart.drawing().address()
