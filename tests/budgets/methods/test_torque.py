"""The template for torque wrenches, against calculations by hand."""

from math import hypot, sqrt
from statistics import NormalDist, fmean, stdev

import pytest

from budgets.methods import parse_toml
from budgets.methods.builtin import template_text
from budgets.methods.facts import Item
from budgets.methods.format.document import with_datasheet
from budgets.methods.planning.run_plan import suggest_points
from budgets.methods.planning.trial_sheet import TrialPoint
from equipment.analysis.ranges import Range
from tests.budgets.methods.mechanical import Trial, item, standard

FIFTY = item("N*m", "10", "50", "0.01", percent_of_reading="4")
# 0.15 % at the mean of the readings below.
DEVICE = standard("N*m", "1 0 0.0150987", "200 0 0.0150987")
READINGS = "10.037 10.066 10.072 10.086 10.068"


def wrench(readings, target="10", of=FIFTY, device=DEVICE, **parameters):
    row = TrialPoint("torque", target, {"reading": readings}, "Clockwise")
    return Trial("torque-wrench", of, [row], {"device": device}, **parameters)


def test_an_indicating_wrench_at_10_newton_metres():
    run = wrench(READINGS)
    found = run.last.result.value, run.last.result.U, run.figures["interval"]
    assert found == pytest.approx((-0.6534, 1.1597, 1.9131), abs=5e-5)


@pytest.mark.parametrize(("tool", "step"), [("Setting", 0.5), ("Setting, without a scale", 0)])
def test_a_setting_wrench_in_pound_feet_on_a_metric_device(tool, step):
    lbf_ft, read = 1.3558179483314, (61.2, 60.8, 61.5, 60.9, 61.1)
    run = wrench(
        " ".join(map(str, read)),
        "60",
        item("lbf*ft", "20", "100", "0.5", percent_of_reading="6"),
        standard("N*m", "1 -0.1 0.2", "200 -0.1 0.2"),
        tool=tool,
    )
    torques = [x - 0.1 / lbf_ft for x in read]
    widths = hypot(step, 0.106, 0.138, 0.032, 0.089) / sqrt(12)
    u = hypot(widths, stdev(read) / sqrt(5), 0.1 / lbf_ft)
    assert run.last.result.value == pytest.approx(fmean(100 * (60 - x) / x for x in torques))
    assert pytest.approx(200 * u / fmean(torques)) == run.last.result.U


@pytest.mark.parametrize(
    ("reading", "verdict"),
    [("10.41", "pass"), ("10.42", "fail"), ("9.62", "pass"), ("9.61", "fail")],
)
def test_each_reading_is_held_to_4_percent_of_the_torque_delivered(reading, verdict):
    near = "10.3" if float(reading) > 10 else "9.7"
    assert wrench(f"{near} {near} {near} {near} {reading}").outcome.verdict == verdict


def test_the_risk_that_is_stated_is_that_of_the_worst_reading():
    run = wrench("10 10 10 10 10.4")
    risk = NormalDist(100 * 0.4 / 10.4, run.last.result.u).cdf(4)
    stated = run.outcome.statements[0].rpartition("largest risk is ")[2]
    assert float(stated.split()[0]) == pytest.approx(100 * (1 - risk), abs=1)


@pytest.mark.parametrize(("expected", "suits"), [("1.01", True), ("0.99", False), ("", True)])
def test_the_device_must_be_four_times_better_than_the_wrench(expected, suits):
    assert ("W′ of the device" not in wrench(READINGS, expected=expected).breaches) == suits


@pytest.mark.parametrize(
    ("low", "targets"), [("10", ["10", "30", "50"]), ("0", ["10", "30", "50"]), ("50", ["50"])]
)
def test_the_targets_are_offered_in_both_directions(low, targets):
    run = wrench(READINGS, of=item("N*m", low, "50", "0.01", percent_of_reading="4"))
    assert [point.nominal for point in suggest_points(run.method, run.facts)] == 2 * targets


def test_a_wrench_that_was_not_loaded_to_its_maximum_is_in_breach():
    assert "Highest target" in wrench(READINGS).breaches


def test_with_a_datasheet_each_direction_has_its_own_table_and_limit():
    limits = {"Clockwise torque": "4 %", "Anticlockwise torque": "6 %"}
    ranges = tuple(Range(f, "", "N*m", "10", "50", "", "0.01", s) for f, s in limits.items())
    read = {"reading": "10.5 10.5 10.5 10.5 10.5"}
    rows = [TrialPoint("torque", "10", read, function=each, unit="N*m") for each in limits]
    text = with_datasheet(template_text("torque-wrench"), tuple(row.datasheet_row for row in rows))
    two_way = Item(unit="", ranges=ranges)
    run = Trial("torque-wrench", two_way, rows, {"device": DEVICE}, method=parse_toml(text))
    assert [(table.label, table.verdict) for table in run.outcome.sets[0].tests] == [
        ("Clockwise torque", "fail"),
        ("Anticlockwise torque", "pass"),
    ]


def test_a_wrench_that_failed_by_one_reading_is_not_among_those_that_passed():
    assert "results that passed" not in wrench("10 10 10 10 10.5").outcome.statements[0]


@pytest.mark.parametrize("target", ["10", "-10"])
def test_a_device_may_show_one_direction_as_negative(target):
    device = standard("N*m", "-200 -0.1 0.02", "-1 -0.1 0.02", "1 0.3 0.02", "200 0.3 0.02")
    both_ways = item("N*m", "-50", "50", "0.01", percent_of_reading="4")
    run = wrench("-10.1 " * 5, target, both_ways, device)
    assert run.last.result.value == pytest.approx(100 * (10 - 10.2) / 10.2)
