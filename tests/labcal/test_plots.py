import datetime as dt
from xml.etree import ElementTree

import pytest

from labcal.plots.chart import Chart
from labcal.plots.drawing import Line, Mark
from labcal.plots.scales import Axis, Scale


def texts(chart):
    return list(ElementTree.fromstring(chart.drawing().svg()).itertext())


@pytest.mark.parametrize("values", [[0, 0], [5, 5], [-1e-9, 2e-9], [199.9999, 200.0001], [0, 3e9]])
def test_any_extent_gets_ticks_inside_it(values):
    scale = Scale.around(values, 0, 100, 0.1)
    ticks = scale.ticks(6)
    assert 2 <= len(ticks) <= 7
    assert all(0 <= scale(float(tick)) <= 100 for tick in ticks)


def test_users_text_stays_text():
    chart = Chart(400, 200, Axis.categories(["</text>"]), Axis("<b>&\x00"))
    chart.add([(0, 1)], Mark(), "$x$ <i>")
    assert {"</text>", "<b>&", "$x$ <i>"} <= set(texts(chart))


def test_the_legend_names_what_is_drawn_once():
    chart = Chart(400, 200, Axis(labels={}), Axis(labels={}))
    chart.levels([-1, 1], Line(), "Tolerance")
    chart.add([], Mark(), "Failed")
    assert texts(chart) == ["Tolerance"]


def test_ticks_take_the_decimal_sign():
    chart = Chart(400, 200, Axis(labels={}), Axis(includes=(-0.5, 0.5)), decimal_sign=",")
    assert texts(chart) == ["−0,4", "−0,2", "0,0", "0,2", "0,4"]


@pytest.mark.parametrize(
    ("last", "labels"),
    [
        (dt.date(2020, 6, 1), ["2020-06-01"]),
        (dt.date(2020, 6, 9), [f"2020-06-0{day}" for day in (1, 3, 5, 7, 9)]),
        (dt.date(2023, 2, 1), ["2021", "2022", "2023"]),
    ],
)
def test_dates_are_labelled_by_day_or_by_year(last, labels):
    assert texts(Chart(520, 200, Axis.dates(dt.date(2020, 6, 1), last), Axis(labels={}))) == labels


def test_very_small_ticks_are_written_with_powers_of_ten():
    chart = Chart(400, 200, Axis(labels={}), Axis(includes=(0, 4e-20)))
    assert texts(chart)[:2] == ["0", "1 × 10⁻²⁰"]
