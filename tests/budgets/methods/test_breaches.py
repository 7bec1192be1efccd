from dataclasses import replace

import pytest

from budgets.methods import breaches, unsuitable
from budgets.methods.facts import Tolerance, Used
from budgets.methods.samples.standards import standards_on
from tests.budgets.methods.builders import edited, named, sample_of, with_item, with_series

METHOD, FACTS = sample_of("digital-thermometer")
STANDARDS = standards_on(FACTS.day)


def using(role, tag):
    others = tuple(used for used in FACTS.standards if used.role != role)
    return replace(FACTS, standards=others + ((Used(role, STANDARDS[tag]),) if tag else ()))


@pytest.mark.parametrize(
    ("facts", "key", "waivable", "words"),
    [
        (
            replace(FACTS, conditions={"room": "25.1", "ramp": "0.2"}),
            "conditions/room",
            True,
            "Room temperature: 25.1 °C; the procedure requires 19 °C to 25 °C.",
        ),
        (
            replace(FACTS, conditions={"room": "19"}),
            "conditions/ramp/missing",
            True,
            "not recorded",
        ),
        (
            replace(FACTS, inspection=FACTS.inspection | {"battery": False}),
            "inspection/battery",
            False,
            "failed",
        ),
        (
            with_series(FACTS, "comparison", "50", ind="50.4 50.4 50.4"),
            "count/as_found/comparison/50/ind",
            True,
            "“Thermometer” has 3 readings; the procedure requires 4.",
        ),
        (
            with_series(FACTS, "comparison", "50", ind=""),
            "count/as_found/comparison/50/ind",
            False,
            "has no readings",
        ),
        (
            with_series(FACTS, "comparison", "50", ref="52.1 52.1 52.1 52.1"),
            "check/as_found/comparison/50/near_nominal",
            True,
            "is 2.1 °C; the procedure requires ≤ 2 °C.",
        ),
        (replace(FACTS, points=FACTS.points[::-1]), "points/comparison/order", True, "ascending"),
        (
            with_item(FACTS, maximum="110"),
            "points/comparison/missing/110",
            True,
            "a point at 110 °C (within 5.5 °C)",
        ),
        (
            with_item(FACTS, tolerance=Tolerance(absolute="0.11")),
            "role/reference/comparison/RT-02/ratio",
            True,
            "not 3 times as good as the tolerance of 0.11 °C",
        ),
        (with_item(FACTS, tolerance=Tolerance()), "limits/comparison", False, "item's tolerance"),
        (using("reference", "RT-03"), "role/reference/comparison/RT-03/max_U", True, "0.07 °C"),
        (using("reference", "RT-01"), "role/reference/comparison", False, "out of range"),
        (using("reference", None), "role/reference", False, "No standard is chosen"),
        (using("stopwatch", None), "role/stopwatch", True, "No standard is chosen"),
        (using("stopwatch", "RG-01"), "role/stopwatch/RG-01", False, "no uncertainty in s"),
    ],
)
def test_one_fault_gives_one_breach(facts, key, waivable, words):
    (breach,) = breaches(METHOD, facts)
    assert (breach.key, breach.waivable) == (key, waivable)
    assert words in breach.message


def test_an_indication_converted_by_hand_is_a_deviation():
    method, facts = sample_of("timer")
    (breach,) = breaches(method, with_item(facts, unit="min", resolution="0.01"))
    assert (breach.key, breach.waivable) == ("unit/comparison", True)
    assert "the item reads in min, but its readings are entered in s" in breach.message


@pytest.mark.parametrize(("key", "count"), [("max_U", 0), ("U_below", 1)])
def test_a_U_on_its_bound_is_at_most_that_but_not_below_it(key, count):
    method = edited(METHOD, lambda d: named(d["roles"], "reference").update({key: 0.037}))
    assert len(breaches(method, FACTS)) == count


def test_a_reference_exactly_three_times_as_good_will_do():
    assert breaches(METHOD, with_item(FACTS, tolerance=Tolerance(absolute="0.111"))) == []


def test_too_few_points_and_what_only_the_calculation_finds():
    keys = [each.key for each in breaches(METHOD, replace(FACTS, points=FACTS.points[:2]))]
    assert keys == ["points/comparison/count", "points/comparison/missing/100"]
    found = breaches(METHOD, with_series(FACTS, "comparison", "50", ind="50.4"))
    assert [each.waivable for each in found] == [True, False]


def test_standards_are_judged_before_any_reading():
    facts = replace(FACTS, readings=(), standards=())

    def suitable(role):
        fit = (not unsuitable(METHOD, facts, Used(role, each)) for each in STANDARDS.values())
        return [tag for tag, suits in zip(STANDARDS, fit, strict=True) if suits]

    assert suitable("reference") == ["RT-02"]
    assert suitable("bath") == ["BA-01", "BA-02", "BA-03", "CC-01"]
    assert suitable("stopwatch") == ["SW-01"]


def test_a_role_can_require_a_range():
    method = edited(METHOD, lambda d: named(d["roles"], "room_gauge").update(covers_to=40))
    assert [each.key for each in breaches(method, FACTS)] == ["role/room_gauge/RG-01/to"]
