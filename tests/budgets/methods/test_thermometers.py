"""Published and independently calculated figures, through the built-in thermometer procedures."""

from dataclasses import replace

import pytest

from budgets.engine.decision import conformity_probability
from budgets.methods import breaches, calculate
from budgets.methods.facts import Property, Tolerance
from tests.budgets.methods.builders import (
    edited,
    named,
    outcome_of,
    point_of,
    rows_of,
    sample_of,
    table_of,
    values,
    with_budget,
    with_item,
    with_series,
    without_rows,
)


def test_at_50_degrees_the_error_is_015_with_U_009():
    method, facts = sample_of("digital-thermometer")
    result = point_of(calculate(method, facts), "50").result
    assert (result.value, result.u) == (pytest.approx(0.1475), pytest.approx(0.045, abs=5e-5))
    assert (result.U_text, result.verdict) == ("0.090", "pass")

    result = point_of(calculate(with_budget(method, digits=1), facts), "50").result
    assert (result.value_text, result.U_text) == ("0.15", "0.09")


def test_at_minus_20_degrees_the_correction_fails_one_degree_and_passes_one_and_a_half():
    method, facts = sample_of("digital-thermometer-correction")
    outcome = calculate(method, facts)
    point = point_of(outcome, "-20")
    assert point.cells == ("-20", "-20.06", "-19.61", "-0.45", "0.84", "2", "1", "0.905", "fail")
    assert (point.result.u, outcome.verdict) == (pytest.approx(0.419, abs=5e-4), "fail")
    assert {name: round(row.u, 4) for name, row in rows_of(point.result).items()} == {
        "t_ref": 0.017,
        "d_certificate": 0.02,
        "d_drift": 0.0173,
        "d_ref_resolution": 0.0029,
        "t_item": 0.403,
        "d_resolution": 0.0289,
        "d_uniformity": 0.0866,
        "d_stability": 0.025,
        "d_ice": 0.0577,
    }

    wider = calculate(method, with_item(facts, tolerance=Tolerance(absolute="1.5")))
    assert point_of(wider, "-20").result.p_conform == pytest.approx(0.994, abs=5e-4)
    assert wider.verdict == "pass"


def test_the_scatter_of_the_mean_would_give_027():
    def of_the_mean(document):
        for row in document["tests"][0]["budget"]["inputs"]:
            row.pop("spread", None)

    method, facts = sample_of("digital-thermometer-correction")
    assert point_of(calculate(edited(method, of_the_mean), facts), "-20").result.U_text == "0.27"


def test_scale_thermometer_has_54_degrees_of_freedom():
    method, facts = sample_of("scale-thermometer")
    method = without_rows(method, "comparison", "d_drift", "d_uniformity", "d_stability")
    result = point_of(calculate(with_budget(method, digits=1), facts), "50").result
    assert (result.u, result.answer.dof) == (
        pytest.approx(0.294, abs=5e-4),
        pytest.approx(54.03, abs=5e-3),
    )
    assert result.U_text == "0.6"


@pytest.mark.parametrize(("division", "U"), [("1", 0.58), ("0.5", 0.29), ("0.1", 0.06)])
def test_ice_point(division, U):
    method, facts = sample_of("ice-point")
    result = point_of(calculate(method, with_item(facts, resolution=division)), "0").result
    assert (round(result.U, 2), result.k, result.value) == (U, 2, -0.5)


@pytest.mark.parametrize(
    ("spacing", "readability"), [("2.6", 0.1), ("2.5", 0.2), ("1.25", 0.2), ("1.2", 0.5)]
)
def test_readability_follows_the_width_of_an_interval(spacing, readability):
    method, facts = sample_of("ice-point")
    facts = with_item(facts, properties=(Property("scale_spacing", spacing),))
    assert values(calculate(method, facts).sets[0])["readability"] == readability


def test_ear_thermometer_derives_its_radiation_terms():
    outcome = outcome_of("ear-thermometer")
    point = point_of(outcome, "42")
    rows, figures = rows_of(point.result), values(point)
    assert values(outcome.sets[0])["S_room"] == pytest.approx(0.0076947, abs=5e-8)
    assert figures["slope"] == pytest.approx(1.41437e-4, rel=2e-4)
    assert 2 * rows["d_emissivity"].u == pytest.approx(0.0351, abs=5e-5)
    assert 2 * rows["d_reflected"].u == pytest.approx(0.0034, abs=5e-5)
    assert 2 * rows["d_atmosphere"].u == pytest.approx(0.0432, abs=5e-5)
    assert rows["t_item"].u == pytest.approx(0.028, abs=5e-4)
    assert rows_of(point_of(outcome, "35.5").result)["t_item"].u == pytest.approx(0.023, abs=5e-4)
    assert pytest.approx(0.150, abs=5e-4) == point.result.U
    assert [p.result.upper for p in table_of(outcome).points] == [0.3, 0.2, 0.3, 0.3]


def as_published(emissivity, reflected, atmosphere):
    def change(document):
        rows = document["tests"][0]["budget"]["inputs"]
        named(rows, "d_emissivity")["expanded"] = emissivity
        named(rows, "d_reflected")["expanded"] = reflected
        named(rows, "d_atmosphere")["expanded"] = atmosphere
        # The paper does not count the scatter of the reference.
        named(rows, "t_ref").update(readings="", spread="mean", value="mean(ref)")

    return change


def test_ear_thermometer_with_the_published_terms_gives_the_published_U():
    method, facts = sample_of("ear-thermometer")
    hot = calculate(edited(method, as_published(0.070, 0.0033, 0.086)), facts)
    result = point_of(hot, "42").result
    assert (result.value_text, result.U_text, result.verdict) == ("0.13", "0.18", "pass")
    assert (result.value, result.u, result.p_conform) == pytest.approx(
        (0.126, 0.0889, 0.9748), abs=5e-5
    )

    # The paper decides on its rounded figures.
    rounded = float(result.value_text), float(result.U_text) / 2
    assert conformity_probability(*rounded, -0.3, 0.3) == pytest.approx(0.9705, abs=5e-5)

    cool = calculate(edited(method, as_published(0.047, 0.003, 0.083)), facts)
    assert point_of(cool, "35.5").result.U_text == "0.17"


def test_a_grey_cavity_lowers_the_expected_reading():
    method, facts = sample_of("ear-thermometer")
    facts = with_series(facts, "blackbody", "42", ref="42 42 42 42 42")
    point = point_of(calculate(method, replace(facts, parameters={"e_source": "0.998"})), "42")
    assert values(point)["S_source"] == pytest.approx(0.0101771, abs=5e-8)
    assert values(point)["t_expected"] == pytest.approx(42 - 0.0351, abs=5e-5)
    assert point.result.value == pytest.approx(0.14 + 0.0351, abs=5e-5)


@pytest.mark.parametrize(("cavity", "limit"), [("39.00", 0.2), ("39.01", 0.3)])
def test_the_ear_thermometers_limit_follows_the_temperature_reached(cavity, limit):
    method, facts = sample_of("ear-thermometer")
    facts = with_series(facts, "blackbody", "39.5", ref=f"{cavity} " * 5, ind="39.1 " * 5)
    assert point_of(calculate(method, facts), "39.5").result.upper == limit


def test_scatter_that_the_readability_does_not_hide_is_a_breach():
    method, facts = sample_of("scale-thermometer")
    assert breaches(method, with_series(facts, "comparison", "50", ind="50.0 50.5")) == []
    (breach,) = breaches(method, with_series(facts, "comparison", "50", ind="48.5 51.5"))
    assert breach.key.endswith("/steady")
