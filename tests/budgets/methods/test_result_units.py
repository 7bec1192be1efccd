"""A result in another unit than its points: milligrams for grams, per cent for bar."""

import math
from dataclasses import replace

import pytest

from budgets.engine import evaluate
from budgets.methods import calculate
from budgets.methods.facts import Agreement, Tolerance
from labcal.errors import Refusal
from tests.budgets.methods.one_point import point_in, procedure, run

GRAMS = {"unit": "g"}
WEIGHED = run("g", shown="10.02")


def weighing(version=2, **test):
    return procedure(version, top=GRAMS, budget={"unit": "mg"}, **test)


def transmitter(**test):
    """4 to 20 mA for 0 to 20 bar, read to 0.001 mA."""
    figures = [
        {"name": "live_zero", "unit": "mA", "formula": 4},
        {"name": "swing", "unit": "mA", "formula": 16},
    ]
    inputs = [
        {"name": "I", "unit": "mA", "value": "mean(shown) - live_zero", "resolution": 0.001},
        {"name": "I_span", "unit": "mA", "value": "swing"},
        {"name": "p", "value": "point", "standard": 0.002},
        {"name": "p_span", "value": "item.span"},
    ]
    keys = {"record": False, "limits": [{"tolerance": "item.tolerance / item.span"}]} | test
    return procedure(
        2,
        "I / I_span - p / p_span",
        top={"unit": "bar", "figures": figures},
        budget={"unit": "%", "inputs": inputs},
        series=[{"name": "shown", "unit": "mA"}],
        **keys,
    )


def test_an_error_in_milligrams_of_a_point_in_grams():
    outcome = calculate(weighing(limits=[{"tolerance": 5, "percent_of_reading": 1}]), WEIGHED)
    (table,) = outcome.sets[0].tests
    cells = zip(table.columns, table.points[0].cells, strict=True)
    assert [f"{cell} {column.unit}".strip() for column, cell in cells] == (
        ["10 g", "20.0 mg", "5.8 mg", "2", "105 mg", "pass"]
    )
    assert "±105 mg" in table.statement


def test_the_record_holds_corrections_in_the_unit_of_the_readings():
    (point,) = calculate(weighing(), WEIGHED).record
    assert (point.as_found, point.U, point.unit) == ("-0.0200", "0.0058", "g")


def test_an_agreed_tolerance_is_converted_to_the_results_unit():
    facts = replace(WEIGHED, agreement=Agreement(tolerance=Tolerance(absolute="0.01")))
    result = point_in(weighing(limits=[{"tolerance": 50}]), facts).result
    assert (result.upper, result.verdict) == (10, "fail")


def test_a_transmitter_read_in_milliamperes_has_its_error_in_per_cent_of_span():
    result = point_in(transmitter(), run("bar", shown="12.010")).result
    assert result.value == pytest.approx(0.0625)
    assert result.u == pytest.approx(100 * math.hypot(0.001 / math.sqrt(12) / 16, 0.002 / 20))
    assert result.upper == pytest.approx(2.5)
    assert evaluate(result.document).value == result.value


def test_limits_agreed_in_bar_are_not_passed_over_for_a_result_in_per_cent():
    facts = run("bar", shown="12.010", agreement=Agreement(tolerance=Tolerance(absolute="0.01")))
    with pytest.raises(Refusal, match="must be agreed in %"):
        point_in(transmitter(), facts)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: weighing(1), "needs “format = 2”"),
        (lambda: transmitter(record=True), "set record = false"),
        (lambda: transmitter(limits=[{"digits": 1}]), "as a tolerance in %"),
        (lambda: procedure(2, budget={"unit": "µm", "kind": "value"}), "unit of its test"),
    ],
)
def test_what_a_result_unit_cannot_go_with(build, message):
    with pytest.raises(Refusal, match=message):
        build()
