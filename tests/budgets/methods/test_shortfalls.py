from dataclasses import replace

import pytest

from budgets.methods import breaches, calculate, plan, suggest_points
from budgets.methods.facts import Tolerance
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    edited,
    named,
    outcome_of,
    point_of,
    sample_of,
    values,
    with_item,
    with_series,
)


def shortfalls(outcome):
    return [flag.message for flag in outcome.flags if flag.kind == "shortfall"]


def with_three_series(facts, *points):
    for point in points:
        facts = with_series(facts, "comparison", point, ref=f"{point} " * 6, ind=f"{point} " * 6)
    return facts


def test_two_series_are_no_breach_but_a_shortfall():
    method, facts = sample_of("digital-thermometer")
    assert breaches(method, facts) == []
    assert shortfalls(calculate(method, facts)) == [
        "Error of indication: fewer readings than the method asks for were taken at every point "
        "(4 of 6 for “Reference”, “Thermometer”)."
    ]


def test_a_shortfall_names_its_points():
    method, facts = sample_of("digital-thermometer")
    (message,) = shortfalls(calculate(method, with_three_series(facts, "0", "100")))
    assert "were taken at 50 °C (4 of 6" in message


def test_three_series_fall_short_of_nothing():
    method, facts = sample_of("digital-thermometer")
    assert calculate(method, with_three_series(facts, "0", "50", "100")).shortfalls == ()


def test_a_summary_counts_by_its_n():
    method, facts = sample_of("digital-thermometer-correction")
    assert shortfalls(calculate(method, facts)) == []
    fewer = replace(facts, summaries=tuple(replace(each, n=12) for each in facts.summaries))
    assert "12 of 30" in shortfalls(calculate(method, fewer))[0]


@pytest.mark.parametrize(
    ("key", "name"),
    [("digital-thermometer-correction", "settled"), ("pipette", "water_equilibrium")],
)
def test_a_waiting_time_that_was_not_recorded_is_a_shortfall(key, name):
    method, facts = sample_of(key)
    facts = replace(facts, conditions={n: x for n, x in facts.conditions.items() if n != name})
    assert breaches(method, facts) == []
    (message,) = shortfalls(calculate(method, facts))
    assert message.endswith("was not recorded.")


def test_water_that_stood_too_briefly_needs_a_deviation():
    method, facts = sample_of("pipette")
    facts = replace(facts, conditions=facts.conditions | {"water_equilibrium": "45"})
    assert [each.key for each in breaches(method, facts)] == ["conditions/water_equilibrium"]


def test_off_centre_loads_are_weighed_symmetrically():
    method, facts = sample_of("balance")
    facts = with_series(facts, "off_centre", "70", front="70.0007 70.0009", front_zero="0 0.0004")
    figures = values(point_of(calculate(method, facts), "70", "off_centre"))
    assert (figures["at_front"], figures["spread"]) == (70.0006, 0.0006)


def test_one_reading_at_each_edge_of_the_pan_is_a_shortfall():
    method, facts = sample_of("balance")
    once = [
        r for r in facts.readings if r.test != "off_centre" or not (r.index or "zero" in r.series)
    ]
    facts = replace(facts, readings=tuple(once))
    assert breaches(method, facts) == []
    outcome = calculate(method, facts)
    assert values(point_of(outcome, "70", "off_centre"))["spread"] == 0.0002
    assert "1 of 2 for “Centre”, “Front”" in shortfalls(outcome)[0]


def test_the_small_loads_of_a_balance_may_stay_unread():
    method, facts = sample_of("balance")
    read = [r for r in facts.readings if r.test != "accuracy" or r.point not in ("0", "2")]
    facts = replace(facts, readings=tuple(read))
    assert breaches(method, facts) == []
    assert calculate(method, facts).record[0].nominal == "20"


def test_its_other_loads_may_not():
    method, facts = sample_of("balance")
    read = [r for r in facts.readings if (r.test, r.point) != ("accuracy", "50")]
    assert "has no readings" in breaches(method, replace(facts, readings=tuple(read)))[0].message


@pytest.mark.parametrize(
    ("tolerance", "least"),
    [
        (Tolerance(), "0"),
        (Tolerance(absolute="0.0005"), "0"),
        (Tolerance(percent_of_reading="0.1"), "2"),
        (Tolerance(percent_of_reading="0.001"), "20"),
    ],
)
def test_small_loads_are_offered_where_the_tolerance_can_be_read(tolerance, least):
    method, facts = sample_of("balance")
    points = suggest_points(method, with_item(replace(facts, readings=()), tolerance=tolerance))
    assert next(point.nominal for point in points if point.test == "accuracy") == least


def test_the_recommended_readings_are_offered():
    series = plan(*sample_of("digital-thermometer-correction")).test("comparison").series
    assert [(each.least, each.count) for each in series] == [(10, 30), (10, 30)]


def test_a_formula_cannot_use_a_text():
    method, _ = sample_of("pipette")
    with pytest.raises(Refusal, match="Unknown name “tips”"):
        edited(method, lambda document: named(document["figures"], "Z").update(formula="tips"))


def test_a_required_text_must_be_given():
    method, facts = sample_of("pipette")
    method = edited(method, lambda document: named(document["parameters"], "tips").pop("optional"))
    (breach,) = breaches(method, replace(facts, parameters={}))
    assert breach.key == "parameters/tips/missing"


def test_the_check_at_operating_temperature():
    result = point_of(outcome_of("operating-point"), "37").result
    # Readability 0.5, the reference's 0.05, drift 0.02 and gradient 0.1, all rectangular; U = 0.1.
    u = ((0.5**2 + 0.05**2 + 0.02**2 + 0.1**2) / 3 + 0.05**2) ** 0.5
    assert (result.value, result.u) == pytest.approx((-0.4, u))


def test_an_enclosure_shows_its_swing_beside_its_mean():
    method, facts = sample_of("enclosure-survey")
    facts = with_series(facts, "survey", "Centre 4", reading="3.1 4.0 4.9")
    table = calculate(method, facts).sets[0].tests[0]
    centre, whole = values(table.points[0]), values(table)
    assert centre["highest"] - centre["lowest"] == pytest.approx(1.8)
    assert (centre["swing"], whole["largest_swing"]) == (1.8, 1.8)
    assert whole["warmest_mean"] - whole["coldest_mean"] == pytest.approx(whole["gradient"])
    assert "leaves out how the temperature swings" in table.notes[0]
