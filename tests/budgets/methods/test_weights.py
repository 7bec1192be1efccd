"""Expected values are those of EA-4/02, or are worked out here from the formulas of OIML R 111."""

import math
from dataclasses import replace
from statistics import mean, stdev

import pytest

from budgets.methods import breaches, calculate, suggest_points
from budgets.methods.facts import ChosenPoint
from equipment.analysis.ranges import Range
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    outcome_of,
    point_of,
    sample_of,
    values,
    with_item,
    with_parameters,
    with_series,
)

# In kg/m³, at the sample's 985 hPa, 48 % and 20.4 °C, by the short formula.
AIR = (0.34848 * 985 - 0.009 * 48 * math.exp(0.061 * 20.4)) / 293.55


def of_class(facts, grade):
    return with_item(
        facts, ranges=(replace(facts.item.ranges[0], specification=f"OIML R111 {grade}"),)
    )


def expected(nominal, reference, U, differences, density=7950, u_scatter=None):
    """The deviation and its standard uncertainty. All masses are in mg."""
    volumes = 1 / density - 1 / 8010
    rows = (
        U / 2,
        1.25 * U / math.sqrt(3),
        u_scatter or 0.012 / math.sqrt(len(differences)),
        0.01 / math.sqrt(6),
        0.01 / math.sqrt(3),
        nominal * volumes * 0.001,
        nominal * (AIR - 1.2) * 70 / density**2,
        nominal * (AIR - 1.2) * 15 / 8010**2,
    )
    return reference + nominal * (AIR - 1.2) * volumes + mean(differences), math.hypot(*rows)


def test_example_s2():
    point = point_of(outcome_of("weights-single"), "10000")
    assert point.result.value == pytest.approx(25)
    assert point.result.answer.u == pytest.approx(29.262, abs=0.0005)
    assert values(point)["conventional"] == pytest.approx(10000.025, abs=1e-9)
    assert point.result.upper == 500


@pytest.mark.parametrize(
    ("key", "piece", "limit"),
    [
        ("10", (10e3, 0.01, 0.02, [0.05]), 0.2),
        ("20", (20e3, 0, 0.024, [0.09]), 0.25),
        ("20 g* 20", (20e3, 0, 0.024, [-0.07]), 0.25),
        ("50", (50e3, 0, 0.03, [0.11]), 0.3),
        ("100", (100e3, -0.1, 0.05, [0.28, 0.28]), 0.5),
        ("200", (200e3, 0.1, 0.1, [-0.42, -0.42]), 1),
    ],
)
def test_each_piece_of_a_set(key, piece, limit):
    result = point_of(outcome_of("weights"), key).result
    assert (result.value, result.answer.u) == pytest.approx(expected(*piece), abs=5e-5)
    assert result.upper == limit


def test_a_piece_of_another_density():
    method, facts = sample_of("weights")
    facts = with_series(facts, "mass", "10", own_density="2700")
    result = point_of(calculate(method, facts), "10").result
    wanted = expected(10e3, 0.01, 0.02, [0.05], density=2700)
    assert (result.value, result.answer.u) == pytest.approx(wanted, abs=5e-4)


def test_without_a_pooled_deviation_the_cycles_give_the_scatter():
    method, facts = sample_of("weights-single")
    result = point_of(calculate(method, with_parameters(facts, pooled="")), "10000").result
    variance = 22.5**2 + (15**2 + 10**2 + 10**2 + stdev([10, 30, 20]) ** 2) / 3
    assert result.answer.u == pytest.approx(math.sqrt(variance))


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("pooled", "Pooled standard"),
        ("density", "Density of the weights"),
        ("U_air", "air's density"),
    ],
)
def test_what_the_budget_lacks_is_asked_for(name, asked):
    method, facts = sample_of("weights")
    with pytest.raises(Refusal, match=f"Enter “.*{asked}"):
        calculate(method, with_parameters(facts, **{name: ""}))


@pytest.mark.parametrize(("grade", "short"), [("E1", 6), ("E2", 4), ("F1", 0), ("M3", 0)])
def test_the_class_sets_the_least_cycles(grade, short):
    """Four pieces were weighed once, and two twice."""
    method, facts = sample_of("weights")
    found = breaches(method, of_class(facts, grade))
    assert sum("Complete cycles" in each.message for each in found) == short


@pytest.mark.parametrize(
    ("shown", "verdict"), [("0.436", "pass"), ("0.437", "fail"), ("-0.447", "fail")]
)
def test_the_deviation_must_be_within_the_limit_less_u(shown, verdict):
    """500 mg less U is 441.5 mg, and the reference is 5 mg too heavy."""
    method, facts = sample_of("weights-single")
    zero, weight = "0 0 0", f"{shown} " * 3
    facts = with_series(facts, "mass", "10000", a1=zero, b1=weight, b2=weight, a2=zero)
    assert calculate(method, facts).verdict == verdict


def test_u_must_be_within_a_third_of_the_limit():
    """25 mg is well within the 160 mg of class F2, but a U of 59 mg is too large for it."""
    method, facts = sample_of("weights-single")
    point = point_of(calculate(method, of_class(facts, "F2")), "10000")
    assert point.result.verdict == "pass"
    assert point.verdict == "fail"


def test_a_weight_in_kilograms_has_the_same_deviation_in_milligrams():
    method, facts = sample_of("weights-single")
    row = Range(unit="kg", maximum="10", specification="OIML R111 M1")
    facts = with_item(facts, unit="kg", maximum="10", ranges=(row,))
    facts = replace(facts, points=(ChosenPoint("mass", "10000", "10"),))
    result = point_of(calculate(method, facts), "10000").result
    assert (result.value_text, result.U_text, result.upper) == ("25", "59", 500)


def test_the_pieces_offered_are_those_of_the_range_in_the_items_unit():
    method, facts = sample_of("weights")
    row = Range(unit="mg", minimum="200", maximum="2000", specification="OIML R111 F1")
    facts = with_item(facts, unit="mg", minimum="200", maximum="2000", ranges=(row,))
    offered = [point.key for point in suggest_points(method, facts)]
    assert offered == ["200", "200 mg* 200", "500", "1000", "2000", "2 g* 2000"]
