import re

import pytest

from certificates.document.plot import plot_of
from certificates.document.typography import Typesetter
from labcal.plots.scales import Scale
from tests.support.snapshots import draft_of


def plotted(key, table=0):
    return plot_of(draft_of(key).results.stages[0].tables[table], Typesetter("."))


def read_off(plot, y):
    """A height on the plot as a reader would take it from the ticks."""
    (y0, v0), (y1, v1) = (
        (tick.at, float(tick.lines[0].replace("−", "-")))
        for tick in (plot.y_ticks[0], plot.y_ticks[-1])
    )
    return round(v0 + (float(y) - y0) * (v1 - v0) / (y1 - y0), 2)


def limits(plot):
    return [read_off(plot, y) for y in re.findall(r"M\S+ ([0-9.]+)[Hh]", plot.limits)]


def test_the_published_example_reads_off_the_plot():
    plot = plotted("digital-thermometer-correction")
    low, high = re.match(r"M\S+ ([0-9.]+)V([0-9.]+)", plot.bars).groups()
    assert [read_off(plot, y) for y in (low, plot.marks[0].y, high)] == [-1.29, -0.45, 0.39]
    assert limits(plot) == [-1, 1]
    assert [mark.hollow for mark in plot.marks] == [True, False, False]


def test_banded_limits_are_drawn_at_their_points():
    assert limits(plotted("ear-thermometer")) == [-0.3, 0.3, -0.2, 0.2, -0.3, 0.3, -0.3, 0.3]


def test_volumes_are_plotted_as_deviations_and_channels_side_by_side():
    plot = plotted("pipette-multichannel")
    assert plot.y_title == "Mean volume − set volume / µl"
    assert [tick.lines for tick in plot.x_ticks] == [["20"], ["100"], ["200"]]
    assert len({mark.x for mark in plot.marks}) == 12


def test_positions_name_the_axis_of_a_survey():
    plot = plotted("enclosure-survey")
    assert plot.x_ticks[0].lines == ["Centre"]
    assert limits(plot) == [2, 6]


def test_a_test_without_a_budget_has_no_plot():
    assert plotted("balance", 0) is None


@pytest.mark.parametrize("values", [[0, 0], [5, 5], [-1e-9, 2e-9], [199.9999, 200.0001], [0, 3e9]])
def test_any_extent_gets_ticks_inside_it(values):
    scale = Scale.around(values, 0, 100, 0.1)
    ticks = scale.ticks(6)
    assert 2 <= len(ticks) <= 7
    assert all(0 <= scale(float(tick)) <= 100 for tick in ticks)
