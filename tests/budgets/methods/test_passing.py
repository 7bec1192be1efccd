"""A datasheet's limits as the readings that would pass."""

from dataclasses import replace
from decimal import Decimal

import pytest

from budgets.methods import preview
from budgets.methods.calculation.independence import points_stand_alone
from budgets.methods.calculation.passing import Passing
from budgets.methods.facts import Agreement, ChosenPoint, Reading, Tolerance
from budgets.methods.samples import sample
from tests.budgets.methods.one_point import ROWS, procedure, run

METER, SOURCE = sample("multimeter"), sample("dc-source")
FIVE_VOLTS = "DC voltage, range 6 V, 5 V"


def figures_at(method, facts, key, *readings):
    test = method.tests[0]
    own = (Reading(test.name, key, test.series[0].name, i, v) for i, v in enumerate(readings))
    facts = replace(facts, readings=tuple(own))
    return preview(method, facts, test.name, key)


def passing_in(point="10", budget=None, **test):
    top = {"datasheet": [{"nominal": point, "unit": "mm"}]}
    shown = [{"name": "indication", "formula": "mean(shown)", "meaning": "indication"}]
    method = procedure(2, top=top, budget=budget, datasheet=True, figures=shown, **test)
    facts = replace(run(), points=(ChosenPoint("scale", "p", point, unit="mm"),))
    return figures_at(method, facts, "p").passing


def test_limits_are_known_before_a_reading_and_allow_for_the_standards_correction():
    # 4.99998 V is applied: (4.99998 - 0.002) / 1.0009 = 4.9935 and 5.00198 / 0.9991 = 5.0065.
    figures = figures_at(METER.method, METER.facts, FIVE_VOLTS)
    assert figures.passing == Passing("4.994", "5.006", "V")


@pytest.mark.parametrize("rule", ["simple", "guard_band", "probability"])
@pytest.mark.parametrize("chosen", [METER, SOURCE], ids=["meter", "source"])
def test_each_end_passes_and_the_next_step_does_not(chosen, rule):
    method, facts = chosen.method, replace(chosen.facts, agreement=Agreement(rule=rule))
    for point in facts.points:
        passing = figures_at(method, facts, point.key).passing
        for text, outwards in ((passing.lower, -1), (passing.upper, 1)):
            end = Decimal(text)
            beyond = end + Decimal(outwards).scaleb(end.as_tuple().exponent)
            assert figures_at(method, facts, point.key, text).verdict == "pass"
            assert figures_at(method, facts, point.key, f"{beyond:f}").verdict == "fail"


def test_a_limit_on_a_step_of_the_display_is_inside():
    assert passing_in(limits=[{"digits": 3}]) == Passing("9.97", "10.03", "mm")


def test_at_zero_a_share_of_the_reading_widens_both_sides():
    limits = [{"digits": 2, "percent_of_reading": 1}]
    assert passing_in("0", limits=limits) == Passing("-0.02", "0.02", "mm")


def test_one_limit_leaves_the_other_end_open():
    assert passing_in(limits=[{"upper": 0.05}]) == Passing("", "10.05", "mm")


def test_the_limits_of_a_correction_are_turned_round():
    limits = [{"lower": -0.1, "upper": 0.3}]
    found = passing_in(model="nominal - x", budget={"kind": "correction"}, limits=limits)
    assert found == Passing("9.70", "10.10", "mm")


def test_relative_limits_become_readings():
    relative = {"unit": "%", "relative_to": "nominal"}
    assert passing_in(budget=relative, limits=[{"tolerance": 2}]) == Passing("9.80", "10.20", "mm")


def test_a_guard_band_wider_than_the_tolerance_lets_nothing_pass():
    assert passing_in(rule="guard_band", limits=[{"tolerance": 0.001}]) == Passing("", "", "mm")


def test_agreed_limits_replace_the_specification():
    agreement = Agreement(unit="V", tolerance=Tolerance(absolute="0.1"))
    figures = figures_at(METER.method, replace(METER.facts, agreement=agreement), FIVE_VOLTS)
    assert figures.passing == Passing("4.900", "5.099", "V")


def test_the_points_of_a_meter_stand_alone():
    assert points_stand_alone(METER.method, METER.method.tests[0])


@pytest.mark.parametrize(
    "keys",
    [
        {"figures": [{"name": "spread", "formula": "stdev(scale.shown)"}]},
        {"figures": [{"name": "spread", "formula": "stdev(shown)", "per": "test"}]},
        {"top": {"figures": [{"name": "spread", "formula": "stdev(scale.shown)"}]}},
    ],
)
def test_points_that_pool_their_scatter_do_not(keys):
    inputs = [{"name": "x", "value": "mean(shown)", "standard": "spread"}, ROWS[1]]
    method = procedure(2, budget={"inputs": inputs}, **keys)
    assert not points_stand_alone(method, method.tests[0])
