"""No overall pass while a result is left without a verdict."""

from dataclasses import replace

import pytest

from budgets.methods import calculate
from budgets.methods.facts import Agreement, Tolerance
from tests.budgets.methods.builders import edited, named, sample_of, with_item, with_test

SIDE_CHECK = {"name": "steady", "require": "range(ind) <= 100"}


def test_a_balance_without_a_tolerance_does_not_pass_on_its_side_checks():
    method, facts = sample_of("balance")
    outcome = calculate(method, with_item(facts, tolerance=Tolerance()))
    accuracy = next(test for test in method.tests if test.name == "accuracy")
    assert outcome.verdict is None
    assert outcome.as_found_verdict is None
    assert accuracy.title in outcome.not_judged
    assert "accuracy" in [flag.test for flag in outcome.flags if flag.kind == "not_judged"]


def test_a_point_outside_every_band_is_named_and_withholds_the_pass():
    method, facts = sample_of("digital-thermometer")
    last = max(facts.points, key=lambda point: float(point.nominal)).nominal
    method = with_test(method, limits=[{"when": f"point < {last}", "tolerance": 50}])
    outcome = calculate(method, facts)
    assert outcome.verdict is None
    assert outcome.sets[0].tests[0].verdict is None
    assert outcome.not_judged == (f"{method.tests[0].title} ({last} °C)",)


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({"checks": [SIDE_CHECK]}, None),
        ({"checks": [SIDE_CHECK | {"require": "range(ind) < 0"}]}, "fail"),
        ({"checks": [SIDE_CHECK | {"require": "U <= 100"}]}, None),
        ({"checks": [SIDE_CHECK | {"require": "abs(error) <= 100"}]}, "pass"),
        ({"checks": [SIDE_CHECK], "informative": True}, "pass"),
    ],
)
def test_a_main_result_without_limits(keys, verdict):
    method, facts = sample_of("digital-thermometer")
    assert calculate(with_test(method, limits=[], **keys), facts).verdict == verdict


def without_limits(test):
    method, facts = sample_of("centrifuge")
    method = edited(method, lambda d: named(d["tests"], test).update(limits=[], checks=[]))
    return calculate(method, facts)


def test_a_side_test_without_limits_is_for_information():
    outcome = without_limits("time")
    assert outcome.verdict == "pass"
    assert outcome.not_judged == ()
    assert "for information" in outcome.statements[-1]


def test_a_judged_side_test_does_not_stand_in_for_the_main_one():
    assert without_limits("speed").verdict is None


def test_nothing_is_missed_where_conformity_is_not_stated():
    method, facts = sample_of("balance")
    outcome = calculate(method, replace(facts, agreement=Agreement(states_conformity=False)))
    assert outcome.not_judged == ()
