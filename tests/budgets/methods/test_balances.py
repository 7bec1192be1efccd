from dataclasses import replace

import pytest

from budgets.methods import breaches, calculate, plan, suggest_points
from budgets.methods.facts import Earlier, Item
from budgets.methods.outcome import Kept
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    outcome_of,
    point_of,
    rows_of,
    sample_of,
    table_of,
    values,
    with_series,
    without_rows,
)


def test_two_term_budget_and_limit_of_performance():
    method, facts = sample_of("balance")
    outcome = calculate(without_rows(method, "accuracy", "d_drift", "d_load", "d_zero"), facts)
    result = point_of(outcome, "100", "accuracy").result
    assert values(table_of(outcome, "repeatability"))["msd"] == pytest.approx(6.667e-5, abs=5e-9)
    assert (result.value, result.u, result.U) == pytest.approx(
        (-0.00014, 3.290e-5, 6.626e-5), abs=5e-9
    )
    assert result.answer.dof == pytest.approx(45.0, abs=0.05)
    assert values(outcome.sets[0])["F"] == pytest.approx(3.569e-4, abs=5e-8)


def test_off_centre_and_hysteresis():
    outcome = outcome_of("balance")
    assert values(point_of(outcome, "70", "off_centre"))["spread"] == 0.0002
    # The three rounds give -1, -1 and +1 steps of 0.1 mg.
    assert values(point_of(outcome, "100", "hysteresis"))["difference"] == pytest.approx(-1e-4 / 3)


def test_weights_used_together_add_linearly():
    method, facts = sample_of("balance")
    assert plan(method, facts).test("accuracy").points[5].standards == ("100 g", "50 g")
    row = rows_of(point_of(calculate(method, facts), "150", "accuracy").result)["d_certificate"]
    assert (row.value, row.u) == pytest.approx((-0.000028, 0.00005 / 1.98 + 0.00003 / 2))


def test_an_excluded_reading_takes_its_zero_with_it():
    method, facts = sample_of("balance-precision")
    zero, load = "0.0005 " + "0.0000 " * 9, "100.0005 " + "100.0000 " * 9
    facts = with_series(facts, "repeatability", "100", zero=zero, load=load)
    kept = [r for r in facts.readings if (r.point, r.series, r.index) != ("100", "zero", 0)]
    figures = values(point_of(calculate(method, replace(facts, readings=tuple(kept))), "100"))
    assert (figures["n"], figures["s"]) == (9, 0)


def test_the_precision_check_builds_on_what_the_calibration_kept():
    full = outcome_of("balance")
    method, facts = sample_of("balance-precision")
    facts = replace(facts, history=(Earlier(facts.day, "calibration", full.kept),))
    U = point_of(full, "100", "accuracy").result.U
    # At 200 g the mean rose from 200.00010 to 200.00019.
    expected = 2.26 * (0.0002 / 3) + abs(-0.00014 - 0.00009) + U
    assert values(calculate(method, facts).sets[0])["F"] == pytest.approx(expected)


@pytest.mark.parametrize(("previous", "verdict"), [(0.00003, "pass"), (0.000028, "fail")])
def test_the_scatter_stays_below_twice_the_previous(previous, verdict):
    method, facts = sample_of("balance-precision")
    check = Earlier(facts.day, "check", (Kept("msd", previous * 1000, "mg"),))
    assert calculate(method, replace(facts, history=(*facts.history, check))).verdict == verdict


@pytest.mark.parametrize(("load", "verdict"), [("200.0004", "pass"), ("200.0005", "fail")])
def test_a_daily_reading_on_its_limit_passes(load, verdict):
    method, facts = sample_of("balance-daily")
    facts = with_series(replace(facts, parameters={"msd": "0.0001"}), "daily", "200", load=load)
    assert calculate(method, facts).verdict == verdict


def test_the_first_daily_check_has_nothing_to_compare_and_needs_a_stated_scatter():
    method, facts = sample_of("balance-daily")
    assert calculate(method, replace(facts, history=facts.history[:1])).verdict is None
    (breach,) = breaches(method, replace(facts, history=()))
    assert (breach.key, breach.waivable) == ("parameters/msd/missing", False)


def test_figures_from_before_the_last_calibration_or_after_the_day_are_not_used():
    method, facts = sample_of("balance-daily")
    calibration, check = facts.history
    for day in (calibration.day.replace(year=2020), facts.day.replace(year=2030)):
        history = (calibration, replace(check, day=day))
        assert calculate(method, replace(facts, history=history)).verdict is None


def test_a_balance_is_calibrated_in_its_own_unit():
    method, facts = sample_of("balance")
    facts = replace(facts, item=Item(unit="kg", minimum="0", maximum="0.22", resolution="1e-7"))
    planned = plan(method, replace(facts, points=suggest_points(method, facts)))
    assert planned.unit == "kg"
    assert [(p.nominal, p.standards) for p in planned.test("repeatability").points] == [
        ("0.002", ("2 g",)),
        ("0.1", ("100 g",)),
        ("0.2", ("200 g",)),
    ]
    with pytest.raises(Refusal, match="measures in g, but the item in °C"):
        plan(method, replace(facts, item=Item(unit="degC")))


def test_an_adjustment_is_not_taken_for_a_change_at_the_next_precision_check():
    method, facts = sample_of("balance")
    as_left = [replace(r, set="as_left") for r in facts.readings if r.test == "accuracy"]
    facts = with_series(facts, "repeatability", "200", load="200.0021 " * 10)
    outcome = calculate(method, replace(facts, readings=(*facts.readings, *as_left)))
    kept = {each.name: each.value for each in outcome.kept}
    assert kept["check_correction"] == pytest.approx(199.99995 - 200.00005)
