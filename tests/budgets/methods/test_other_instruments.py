"""Pipettes, enclosures, timers, centrifuges and lengths against their check figures."""

from dataclasses import replace

import pytest

from budgets.methods import breaches, calculate, plan, suggest_points
from budgets.methods.builtin import template
from budgets.methods.facts import Agreement, Property, Tolerance, Used
from budgets.methods.format.differences import differences
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    edited,
    named,
    outcome_of,
    point_of,
    sample_of,
    table_of,
    values,
    with_budget,
    with_item,
    with_series,
    without_rows,
)


def test_pipette_with_a_two_term_budget():
    def two_terms(document):
        rows = document["tests"][0]["budget"]["inputs"]
        for name in ("t_water", "rho_air"):
            del named(rows, name)["half_width"], named(rows, name)["distribution"]

    method, facts = sample_of("pipette-fixed")
    method = without_rows(method, "gravimetric", "d_drift", "d_evaporation", "d_thermometer")
    outcome = calculate(edited(method, two_terms), facts)
    point = point_of(outcome, "100")
    assert values(outcome.sets[0])["Z"] == pytest.approx(1.003060, abs=5e-7)
    assert (point.result.value, values(point)["cv"]) == pytest.approx((99.9649, 0.0539), abs=5e-5)
    assert (point.result.u, point.result.U) == (
        pytest.approx(0.01978, abs=5e-6),
        pytest.approx(0.0419, abs=5e-5),
    )
    assert point.result.answer.dof == pytest.approx(16.02, abs=5e-3)


def test_pipette_with_dry_air():
    assert point_of(outcome_of("pipette-dry-air"), "100").result.value_text == "99.981"


def test_a_pipette_fails_on_its_scatter_alone():
    method, facts = sample_of("pipette-fixed")
    outcome = calculate(method, with_item(facts, properties=(Property("cv_limit", "0.05"),)))
    assert (point_of(outcome, "100").result.verdict, outcome.verdict) == ("pass", "fail")


@pytest.mark.parametrize(
    ("unit", "least", "most", "points"),
    [
        ("uL", "100", "100", "100"),
        ("uL", "20", "200", "20 100 200"),
        ("uL", "2", "20", "10 15 20"),
        ("uL", "0.5", "2", "2"),
        ("mL", "0.5", "1", "500 750 1000"),
    ],
)
def test_pipette_points(unit, least, most, points):
    method, facts = sample_of("pipette")
    facts = with_item(facts, unit=unit, minimum=least, maximum=most)
    assert [point.nominal for point in suggest_points(method, facts)] == points.split()


@pytest.mark.parametrize(
    ("reading", "corrected", "verdict"), [("5.70", "5.852", "pass"), ("5.84", "5.992", "fail")]
)
def test_enclosure_range_is_narrowed_by_the_probe(reading, corrected, verdict):
    method, facts = sample_of("enclosure-survey")
    method = without_rows(method, "survey", "d_drift", "d_ref_resolution")
    outcome = calculate(method, with_series(facts, "survey", "Top front left 4", reading=reading))
    result = point_of(outcome, "Top front left 4").result
    assert (result.value_text, result.U, outcome.verdict) == (corrected, 0.02, verdict)
    assert values(table_of(outcome))["gradient"] == pytest.approx(
        float(corrected) - 2.796, abs=1e-3
    )


@pytest.mark.parametrize(
    ("litres", "positions", "clearance"),
    [(100, 1, 56), (101, 3, 56), (250, 3, 56), (500, 5, 56), (999, 9, 56), (1000, 9, 100)],
)
def test_enclosure_positions_and_clearance(litres, positions, clearance):
    method, facts = sample_of("enclosure-survey")
    sizes = (Property("volume", str(litres)), Property("width", "0.56", "m"))
    facts = with_item(facts, properties=sizes)
    assert len(suggest_points(method, facts)) == positions
    assert values(plan(method, facts)) == {"clearance_width": clearance}


def test_each_position_has_its_own_probe():
    method, facts = sample_of("enclosure-survey")
    probe = facts.standards[0].standard
    two = (facts.standards[0], Used("probes", replace(probe, tag="RT-07")))
    facts = replace(facts, standards=two)
    assert "Say which one of RT-06, RT-07" in breaches(method, facts)[0].message

    names = ["RT-07", "RT-06", "RT-06", "RT-07", "RT-06"]
    points = tuple(replace(p, standards=(n,)) for p, n in zip(facts.points, names, strict=True))
    table = table_of(calculate(method, replace(facts, points=points)))
    sources = [point.result.input_sources["d_certificate"] for point in table.points]
    assert all(name in source for name, source in zip(names, sources, strict=True))


def test_timer_reports_its_largest_deviation():
    assert values(point_of(outcome_of("timer"), "600"))["deviation"] == pytest.approx(0.15)


def test_centrifuge_limits_and_its_rule_for_each_reading():
    method, facts = sample_of("centrifuge")
    limits = [
        [p.result.upper for p in test.points] for test in calculate(method, facts).sets[0].tests
    ]
    assert limits == [[150, 300], [60], [2]]
    outcome = calculate(method, with_series(facts, "speed", "1500", measured="1340 1500"))
    assert (point_of(outcome, "1500").result.verdict, outcome.verdict) == ("pass", "fail")
    assert [point.channel for point in outcome.record] == ["", "", "Timer", "Temperature"]


def test_length_is_rounded_up_at_k_3():
    method, facts = sample_of("length")
    method = with_budget(without_rows(method, "measurement", "d_drift"), digits=1)
    result = point_of(calculate(method, facts), "16.5").result
    assert (result.u, result.k) == (pytest.approx(0.019968, abs=5e-7), 3)
    assert (result.value_text, result.U_text) == ("16.56", "0.06")


@pytest.mark.parametrize(
    ("n", "k"), [(2, 212.2), (3, 18.22), (4, 8.89), (10, 4.02), (21, 3.38), (99, 3.04), (100, 3)]
)
def test_length_takes_k_from_t_where_the_scatter_dominates(n, k):
    method, facts = sample_of("length")
    readings = " ".join(["16.0", "17.0"][index % 2] for index in range(n))
    outcome = calculate(method, with_series(facts, "measurement", "16.5", reading=readings))
    assert point_of(outcome, "16.5").result.k == pytest.approx(k, rel=1.5e-3)
    assert "about 99.7 %" in table_of(outcome).notes[0]


@pytest.mark.parametrize(("stated", "limits"), [("16.5", (16.45, 16.55)), ("17", (16.5, 17.5))])
def test_a_stated_length_implies_half_its_last_digit(stated, limits):
    method, facts = sample_of("length")
    facts = replace(facts, parameters=facts.parameters | {"stated": stated})
    result = point_of(calculate(method, with_item(facts, tolerance=Tolerance())), "16.5").result
    assert (result.lower, result.upper) == limits


def test_an_agreed_tolerance_lies_around_the_stated_length():
    method, facts = sample_of("length")
    facts = replace(facts, parameters=facts.parameters | {"stated": "16.6"})
    assert [point.nominal for point in suggest_points(method, facts)] == ["16.6"]
    assert [each.key.split("/")[-1] for each in breaches(method, facts)] == ["as_stated"]


def test_the_two_pipette_templates_differ_only_in_the_air():
    found = differences(template("pipette"), template("pipette-dry-air"))
    changed = [each.place.split(" › ")[-1] for each in found]
    assert changed == ["Title", "Summary", "Formula", "Formula", "Model"]


@pytest.mark.parametrize(("tolerance", "count"), [("0.061", 0), ("0.060", 1)])
def test_the_balance_is_three_times_as_good_as_the_pipettes_tolerance(tolerance, count):
    # U = 0.02 mg is 0.02006 µl.
    method, facts = sample_of("pipette-fixed")
    assert len(breaches(method, with_item(facts, tolerance=Tolerance(absolute=tolerance)))) == count


def test_limits_meant_for_an_error_are_not_held_against_a_volume():
    method, facts = sample_of("pipette")
    with pytest.raises(Refusal, match="apply to the measured value, but 10 µl itself lies outside"):
        calculate(method, replace(facts, agreement=Agreement(lower="-0.5", upper="1")))


@pytest.mark.parametrize("key", ["enclosure-centre", "enclosure-survey"])
@pytest.mark.parametrize(
    ("log", "verdict"), [("1.90 3.9 5.80", "pass"), ("2.0 3.9 5.84", "fail"), ("1.85 5.5", "fail")]
)
def test_an_excursion_does_not_hide_in_the_mean(key, log, verdict):
    # The correction is +0.155 and U is 0.024, so readings from 1.869 to 5.821 are accepted.
    method, facts = sample_of(key)
    outcome = calculate(method, with_series(facts, method.tests[0].name, "Centre 4", reading=log))
    assert (point_of(outcome, "Centre 4").result.verdict, outcome.verdict) == ("pass", verdict)


def test_one_position_has_no_gradient():
    method, facts = sample_of("enclosure-survey")
    assert values(table_of(calculate(method, replace(facts, points=facts.points[:1])))) == {}


def test_a_timers_deviations_do_not_cancel():
    method, facts = sample_of("timer")
    outcome = calculate(method, with_series(facts, "comparison", "600", ind="590 600 610"))
    assert (point_of(outcome, "600").result.value, outcome.verdict) == (0, "fail")


def test_an_excluded_time_takes_its_reference_with_it():
    method, facts = sample_of("timer")
    facts = with_series(facts, "comparison", "600", ref="600 660 600 600", ind="601 0 601 601")
    kept = tuple(r for r in facts.readings if r.value != "0")
    point = point_of(calculate(method, replace(facts, readings=kept)), "600")
    assert (values(point)["interval"], values(point)["indication"]) == (600, 601)

    three_each = replace(
        facts, readings=tuple(r for r in kept if (r.series, r.index) != ("ref", 0))
    )
    assert [each.key.split("/")[-1] for each in breaches(method, three_each)] == ["complete"]


@pytest.mark.parametrize(
    ("percent", "measured", "verdict"), [("15", "1320 1330", "pass"), ("5", "1400 1500", "fail")]
)
def test_each_speed_is_held_to_the_agreed_tolerance(percent, measured, verdict):
    method, facts = sample_of("centrifuge")
    facts = replace(facts, agreement=Agreement(tolerance=Tolerance(percent_of_reading=percent)))
    outcome = calculate(method, with_series(facts, "speed", "1500", measured=measured))
    assert (point_of(outcome, "1500").result.verdict, outcome.verdict) == ("pass", verdict)
