"""`balance-cg18`, against example H1 of EURAMET cg-18 and a case that is worked out here."""

import math
from dataclasses import replace
from statistics import stdev

import numpy as np
import pytest

from budgets.methods import calculate
from budgets.methods.facts import Tolerance
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    outcome_of,
    point_of,
    sample_of,
    table_of,
    values,
    with_item,
    with_parameters,
    with_series,
    with_standard,
)

KEY = "balance-cg18"


def test_the_errors_of_example_h1():
    results = [point.result for point in table_of(outcome_of(KEY), "errors").points]
    assert [1000 * r.value for r in results] == pytest.approx([0, 0.4, 0.7, 1.0, 1.3], abs=1e-6)
    published = [0.118, 0.164, 0.245, 0.346, 0.491]
    assert [1000 * r.answer.u for r in results] == pytest.approx(published, abs=0.0005)
    assert results[-1].U_text == "0.00098"


def test_the_uncertainty_in_use_of_example_h1():
    found = values(table_of(outcome_of(KEY), "errors"))
    assert found["slope"] == pytest.approx(6.709, abs=0.0005)
    assert found["beta"] ** 2 * 1e12 == pytest.approx(8.39, abs=0.005)
    assert found["a"] == pytest.approx(0.0002422, abs=5e-8)
    assert found["b"] == pytest.approx(11.50, abs=0.01)
    assert found["minimum"] == pytest.approx(0.0729, abs=0.00005)


def test_a_balance_in_milligrams_that_reads_low_and_was_just_adjusted():
    method, facts = sample_of(KEY)
    facts = with_item(facts, unit="mg", maximum="200000", resolution="1", tolerance=Tolerance())
    facts = with_parameters(
        facts, span_set="Yes", K_T="2", dT_use="4", span_drift="3", accuracy="0.1", safety="2"
    )
    facts = replace(facts, points=(), readings=())
    repeats = [100000, 99999, 100001, 99999, 100000, 99998]
    facts = with_series(facts, "repeatability", "100000", reading=" ".join(map(str, repeats)))
    pan = dict.fromkeys(("centre", "front_left", "back_left", "back_right"), "70000")
    facts = with_series(facts, "eccentricity", "70000", **pan, front_right="69997")
    shown = np.array([0, 29999, 99998, 149995, 199994])
    for load, reading in zip((0, 30000, 100000, 150000, 200000), shown, strict=True):
        facts = with_series(facts, "errors", str(load), reading=str(reading))

    errors = shown - np.array([0, 30000.01, 99999.9, 149999.9, 200000.1])
    U, mpe = np.array([0, 0.044, 0.05, 0.08, 0.1]), np.array([0, 0.14, 0.16, 0.26, 0.3])
    s, off_centre = stdev(repeats), 3 / 70000
    of_weights = U**2 / 4 + (1.25 * U) ** 2 / 3 + mpe**2 / 48
    variances = s**2 + (1 + (shown > 0)) / 12 + (shown * off_centre) ** 2 / 12 + of_weights
    information = sum(shown**2 / variances)
    slope = sum(shown * errors / variances) / information
    tare = np.ptp(np.diff(errors) / np.diff(shown))
    air = 1.5e-4**2 * (1.07e-4 + 1.33e-6 * 16)
    beta2 = 1 / information + (8e-6**2 + tare**2) / 12 + air + (off_centre**2 + 1.5e-5**2) / 3
    a = 2 * math.sqrt(2 / 12 + s**2)
    b = (math.sqrt(a**2 + 4 * beta2 * 200000**2) - a) / 200000 - slope

    table = table_of(calculate(method, facts), "errors")
    assert [point.result.answer.u**2 for point in table.points] == pytest.approx(variances)
    assert values(table)["b"] == pytest.approx(1e6 * b)
    assert values(table)["minimum"] == pytest.approx(2 * a / (0.001 - 2 * b))


def test_buoyancy_where_the_range_of_temperature_is_not_known():
    method, facts = sample_of(KEY)
    point = point_of(calculate(method, with_parameters(facts, dT_site="")), "220", "errors")
    assert 1000 * values(point)["u_buoyancy"] == pytest.approx((3.3 + 0.38 / 4) / math.sqrt(3))


def test_an_accuracy_that_no_load_reaches_gives_no_minimum_weight():
    method, facts = sample_of(KEY)
    outcome = calculate(method, with_parameters(facts, accuracy="0.001"))
    assert "minimum" not in values(table_of(outcome, "errors"))
    assert any("minimum weight" in flag.message for flag in outcome.flags)


def test_the_weights_need_their_class():
    method, facts = sample_of(KEY)
    with pytest.raises(Refusal, match="Enter the class of WS-02"):
        calculate(method, with_standard(facts, "weights", ranges=()))
