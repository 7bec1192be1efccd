"""What a certificate claims about coverage and risk must hold when few readings dominate."""

import math
from decimal import Decimal

import pytest
from scipy import stats

from budgets.methods import calculate
from budgets.methods.calculation.tables import ROUNDED_APART
from certificates.review.comparison import record_points
from tests.budgets.methods.builders import (
    outcome_of,
    point_of,
    sample_of,
    table_of,
    with_budget,
    with_series,
    with_test,
)

METHOD, FACTS = sample_of("digital-thermometer")
SCATTERED = with_series(FACTS, "comparison", "50", ind="50.1 50.9 50.3 50.6")
# s = 0.35 from four readings, beside the 0.045 of the steady sample.
U_STANDARD = math.hypot(0.175, 0.045)
DOF = 3 * (U_STANDARD / 0.175) ** 4


def at_50(method):
    return point_of(calculate(method, SCATTERED), "50").result


def test_k_comes_from_t_where_two_would_not_cover_95_percent():
    outcome = calculate(METHOD, SCATTERED)
    factors = [point.result.k for point in table_of(outcome).points]
    assert factors == pytest.approx([2, 3.31, 2], abs=0.005)  # GUM table G.2, 95.45 %
    assert "about 95 %" in table_of(outcome).notes[1]


def test_a_k_that_the_procedure_fixes_is_stated_with_what_it_covers():
    method = with_budget(METHOD, coverage=[{"k": 2}])
    covered = 2 * stats.t.cdf(2, DOF) - 1
    assert at_50(method).coverage_probability == pytest.approx(covered, abs=1e-4)
    assert "about 87 or 95 %" in table_of(calculate(method, SCATTERED)).notes[1]


def test_a_cmc_that_covers_the_scatter_keeps_k_at_two():
    result = at_50(with_budget(METHOD, cmc=[{"U": 0.7}]))
    assert (result.U, result.k, round(result.coverage_probability, 4)) == (0.7, 2, 0.9545)


def test_a_large_k_from_few_readings_does_not_make_the_risk_small():
    method, facts = sample_of("timer")
    outcome = calculate(with_test(method, rule="guard_band"), facts)
    # On a normal distribution, a guard band of 4.3 u would leave 0.0009 %.
    result = point_of(outcome, "600").result
    assert (result.k, result.u) == pytest.approx((4.303, 0.368), abs=5e-4)
    # Both tails at 2.5 degrees of freedom: the limits are 6 s apart.
    risk = stats.t.sf([4.303, 6 / 0.368 - 4.303], 2.5).sum()
    assert f"does not conform is up to {math.ceil(1000 * risk) / 10} %" in outcome.statements[0]


def test_the_record_hands_on_the_degrees_of_freedom():
    points = record_points(calculate(METHOD, SCATTERED))
    assert [point.dof for point in points[:2]] == [None, round(Decimal(DOF), 2)]


def test_a_note_says_why_the_printed_difference_is_off():
    # 50.400 - 50.253 is printed as 0.148.
    assert ROUNDED_APART in table_of(outcome_of("digital-thermometer")).notes
    assert ROUNDED_APART not in table_of(outcome_of("digital-thermometer-correction")).notes
