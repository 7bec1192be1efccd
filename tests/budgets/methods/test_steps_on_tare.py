from dataclasses import replace
from decimal import Decimal

import pytest

from budgets.methods import breaches, calculate, suggest_points
from budgets.methods.facts import Tolerance
from tests.budgets.methods.builders import (
    point_of,
    sample_of,
    table_of,
    values,
    with_item,
    with_series,
)

WEIGHT = 19.999987
TARES = range(20, 200, 20)


def stepped(shown, tares=TARES):
    """A balance that shows this much for each step of the 20 g weight, the first included."""
    method, facts = sample_of("balance")
    others = [r for r in facts.readings if r.test != "accuracy"]
    points = [point for point in facts.points if point.test != "accuracy"]
    facts = replace(
        facts, parameters={"tare_weight": "20"}, readings=tuple(others), points=tuple(points)
    )
    facts = with_series(facts, "accuracy", "20", z1="0", m1=shown, m2=shown, z2="0")
    for tare in tares:
        load, zero = str(tare + Decimal(shown)), str(tare)
        facts = with_series(facts, "on_tare", zero, z1=zero, m1=load, m2=load, z2=zero)
    return method, facts


def test_steps_within_the_tolerance_fail_once_their_sum_is_beyond_it():
    outcome = calculate(*stepped("20.0004"))
    last = point_of(outcome, "180", "on_tare")
    assert values(last)["step"] == pytest.approx(WEIGHT - 20.0004)
    assert last.result.value == pytest.approx(10 * (WEIGHT - 20.0004))
    assert outcome.verdict == "fail"


def test_a_good_balance_passes():
    method, facts = stepped("20.0000")
    assert breaches(method, facts) == []
    assert calculate(method, facts).verdict == "pass"


def test_the_weight_adds_linearly_and_the_readings_in_quadrature():
    weight = (0.000020 / 1.99) ** 2 + 0.000002**2 / 3
    readings = (0.0002 / 3) ** 2 / 10 + 2 * 0.0001**2 / 12
    result = point_of(calculate(*stepped("20.0004")), "180", "on_tare").result
    assert result.u == pytest.approx((10**2 * weight + 10 * readings) ** 0.5)


def test_the_limit_of_performance_takes_the_sum():
    figures = values(calculate(*stepped("20.0004")).sets[0])
    assert figures["largest_correction"] == pytest.approx(10 * (WEIGHT - 20.0004))


def test_one_bad_step_fails_though_the_sum_is_good():
    method, facts = stepped("20.0000")
    for tare, load in (("20", "39.9996"), ("40", "60.0007")):
        facts = with_series(facts, "on_tare", tare, m1=load, m2=load)
    outcome = calculate(method, facts)
    assert {point.verdict for point in table_of(outcome, "on_tare").points} == {"pass"}
    assert outcome.verdict == "fail"


def test_without_a_tolerance_no_step_is_judged():
    method, facts = stepped("20.0004")
    assert calculate(method, with_item(facts, tolerance=Tolerance())).verdict is None


def test_beyond_a_missing_step_nothing_is_judged():
    method, facts = stepped("20.0000", [20, 40, 180])
    assert breaches(method, facts) == []
    outcome = calculate(method, facts)
    assert [p.verdict for p in table_of(outcome, "on_tare").points] == ["pass", "pass", None]
    assert outcome.verdict is None
    assert any("is 120.0000 g" in flag.message for flag in outcome.flags)


def test_a_step_on_no_tare_is_the_first_and_counts_once():
    outcome = calculate(*stepped("20.0004", [0, *TARES]))
    assert values(point_of(outcome, "180", "on_tare"))["n"] == 10


def test_the_first_step_is_offered_with_the_others():
    method, facts = sample_of("balance")
    points = suggest_points(method, replace(facts, parameters={"tare_weight": "10"}))
    assert "10" in [point.nominal for point in points if point.test == "accuracy"]
    assert [p.nominal for p in points if p.test == "on_tare"][:2] == ["10", "20"]


def test_steps_stay_out_of_the_record():
    assert {point.test for point in calculate(*stepped("20.0004")).record} == {"accuracy"}
