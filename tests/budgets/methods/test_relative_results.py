"""Results as shares, limits on single readings, and items with two functions."""

import datetime as dt
import math
from dataclasses import replace

import pytest

from budgets.methods import calculate, parse_toml
from budgets.methods.facts import Agreement, Item
from budgets.methods.planning.trial_sheet import TrialPoint, TrialSheet
from equipment.analysis.ranges import Range
from equipment.analysis.specification import Tolerance
from labcal.errors import Refusal

WRENCH = """
format = 2
title = "Wrench"
unit = "N*m"
[[tests]]
name = "torque"
series = [{ name = "applied", label = "Reading", report = true }]
figures = [{ name = "reference", formula = "mean(applied)", meaning = "reference" }]
limits = [{ specification = true }]
[tests.budget]
name = "error"
kind = "error"
unit = "%"
relative_to = "reference"
model = "setting - x + d"
inputs = [
  { name = "setting", value = "point" },
  { name = "x", value = "reference" },
  { name = "d", standard = 0.1 },
]
"""
EACH = WRENCH.replace("model =", 'each_reading = "(point - applied) / applied"\nmodel =')
TRANSMITTER = """
format = 2
title = "Transmitter"
unit = "bar"
figures = [
  { name = "zero", unit = "mA", formula = 4 },
  { name = "swing", unit = "mA", formula = 16 },
]
[[tests]]
name = "pressure"
series = [{ name = "output", unit = "mA", report = true }]
limits = [{ specification = true }]
[[tests.figures]]
name = "shown"
formula = "(mean(output) - zero) / swing * item.span"
meaning = "indication"
[tests.budget]
name = "error"
kind = "error"
unit = "%"
relative_to = "span"
model = "x - p"
inputs = [{ name = "x", value = "shown" }, { name = "p", value = "point", standard = 0.001 }]
"""
ROOM_GAUGE = """
format = 2
title = "Room gauge"
unit = "degC"
[[tests]]
name = "damp"
function = "humidity"
unit = "%rh"
series = [{ name = "reading" }]
limits = [{ tolerance = "item.tolerance" }]
[tests.budget]
name = "error"
kind = "error"
model = "x - p"
inputs = [
  { name = "x", value = "mean(reading)", resolution = "item.resolution" },
  { name = "p", value = "point" },
]
"""
FOUR_PERCENT = Item(
    unit="N*m", minimum="-100", maximum="100", tolerance=Tolerance(percent_of_reading="4")
)


def outcome_of(text, item, nominal, readings, agreement=None):
    method = parse_toml(text)
    test = method.tests[0]
    sheet = TrialSheet(
        item=item, rows=(TrialPoint(test.name, nominal, {test.series[0].name: readings}),)
    )
    return calculate(
        method, replace(sheet.facts(method, dt.date(2025, 9, 1), {}.get), agreement=agreement)
    )


def result_of(*arguments):
    return outcome_of(*arguments).sets[0].tests[0].points[0].result


def test_point_readings_and_result_each_have_their_own_unit():
    table = outcome_of(WRENCH, FOUR_PERCENT, "20", "20.40 20.50").sets[0].tests[0]
    printed = list(zip(table.points[0].cells, (c.unit for c in table.columns), strict=True))
    assert printed[:5] == [
        ("20", "N*m"),
        ("20.40", "N*m"),
        ("20.50", "N*m"),
        ("-2.20", "%"),
        ("0.98", "%"),
    ]


def test_the_items_specification_is_a_share_of_the_same_value():
    assert result_of(WRENCH, FOUR_PERCENT, "20", "20.45").upper == pytest.approx(4)


def test_the_record_gets_the_correction_in_the_points_unit():
    (point,) = outcome_of(WRENCH, FOUR_PERCENT, "20", "20.45").record
    assert (point.unit, point.as_found, point.U) == ("N*m", "0.450", "0.200")


def test_one_sided_limits_follow_the_sign_of_a_negative_value():
    item = Item(unit="N*m", ranges=(Range(unit="N*m", maximum="100", specification="+1/-0 N*m"),))
    result = result_of(WRENCH, item, "-20", "-20.45")
    assert result.value == pytest.approx(100 * 0.45 / -20.45)
    assert (result.lower, result.upper) == pytest.approx((100 / -20.45, 0))
    assert result.verdict == "pass"


@pytest.mark.parametrize(("unit", "limit"), [("%", 0.5), ("N*m", 100 * 0.5 / 20.45)])
def test_limits_can_be_agreed_in_either_unit(unit, limit):
    agreed = Agreement(unit=unit, tolerance=Tolerance(absolute="0.5"))
    assert result_of(WRENCH, FOUR_PERCENT, "20", "20.45", agreed).upper == pytest.approx(limit)


def test_a_share_of_zero_is_refused():
    with pytest.raises(Refusal, match="relative to a reference value of zero"):
        outcome_of(WRENCH, FOUR_PERCENT, "20", "0")


@pytest.mark.parametrize(("text", "verdict"), [(WRENCH, "pass"), (EACH, "fail")])
def test_one_reading_outside_fails_only_where_each_is_judged(text, verdict):
    assert outcome_of(text, FOUR_PERCENT, "20", "20.1 20.0 21.0").verdict == verdict


def test_the_extreme_single_results_are_printed():
    point = outcome_of(EACH, FOUR_PERCENT, "20", "20.1 20.0 21.0").sets[0].tests[0].points[0]
    assert [(check.text, check.verdict) for check in point.checks] == [
        ("-4.76", "fail"),
        ("0.00", "pass"),
    ]


def test_a_transmitters_error_is_a_share_of_its_span():
    item = Item(unit="bar", minimum="0", maximum="10", tolerance=Tolerance(percent_of_range="0.25"))
    outcome = outcome_of(TRANSMITTER, item, "5", "12.01")
    result = outcome.sets[0].tests[0].points[0].result
    assert (result.value, result.U, result.upper) == pytest.approx((0.0625, 0.02, 0.25))
    assert float(outcome.record[0].as_found) == pytest.approx(-0.00625)


def test_a_test_tied_to_a_function_takes_that_functions_range():
    ranges = (
        Range("Temperature", "", "degC", "-20", "60", "", "0.1", "0.5 °C"),
        Range("Humidity", "", "%rh", "10", "90", "", "1", "3 %rh"),
    )
    outcome = outcome_of(ROOM_GAUGE, Item(unit="", ranges=ranges), "50", "52")
    result = outcome.sets[0].tests[0].points[0].result
    assert (result.u, result.upper) == pytest.approx((1 / math.sqrt(12), 3))
    assert (outcome.record[0].function, outcome.record[0].channel) == ("humidity", "")
