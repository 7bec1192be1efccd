from dataclasses import replace
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from budgets.engine import evaluate
from budgets.methods import Facts, Outcome, calculate, preview
from budgets.methods.facts import Agreement, Summary, Tolerance
from equipment.analysis.history import ErrorFound
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    outcome_of,
    point_of,
    sample_of,
    table_of,
    with_budget,
    with_item,
    with_series,
    with_standard,
    with_test,
)

METHOD, FACTS = sample_of("digital-thermometer")


def at_50(method=METHOD, facts=FACTS):
    return point_of(calculate(method, facts), "50").result


def flags(outcome, point):
    return {flag.kind for flag in outcome.flags if flag.point == point}


def test_stored_facts_give_the_stored_outcome_and_each_document_its_answer():
    method, facts = sample_of("balance")
    stored = TypeAdapter(Facts).validate_json(TypeAdapter(Facts).dump_json(facts))
    outcome = calculate(method, facts)
    assert calculate(method, stored) == outcome
    assert TypeAdapter(Outcome).validate_json(TypeAdapter(Outcome).dump_json(outcome)) == outcome
    result = point_of(outcome, "100", "accuracy").result
    assert (evaluate(result.document).value, evaluate(result.document).U) == (
        result.value,
        result.U,
    )


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        (
            [{"tolerance": 0.1, "percent_of_reading": 1, "percent_of_range": 0.2, "digits": 2}],
            1.004,
        ),
        ([{"when": "point < 50", "tolerance": 1}, {"tolerance": 2}], 2),
        ([{"when": "point > 90 or 40 < point and point < 60", "tolerance": 3}], 3),
        ([{"lower": -0.1, "upper": 0.4}], (-0.1, 0.4)),
        ([{"upper": "point / 100"}], (None, 0.5)),
    ],
)
def test_limits(limits, expected):
    result = at_50(with_test(METHOD, limits=limits))
    wanted = expected if isinstance(expected, tuple) else (-expected, expected)
    assert (result.lower, result.upper) == wanted


def test_a_point_outside_every_band_is_flagged_and_left_out_of_the_statement():
    outcome = calculate(with_test(METHOD, limits=[{"when": "point < 90", "tolerance": 1}]), FACTS)
    assert flags(outcome, "100") == {"no_limit"}
    assert "at each point with a verdict" in outcome.statements[0]


def test_an_item_in_another_unit_has_its_range_and_tolerance_converted():
    method, facts = sample_of("pipette-fixed")
    fields = {"minimum": "0.1", "maximum": "0.1", "tolerance": Tolerance(absolute="0.0008")}
    converted = calculate(method, with_item(facts, unit="mL", **fields))
    assert table_of(converted).points == table_of(calculate(method, facts)).points


def test_an_agreement_replaces_limits_and_rule():
    agreed = Agreement(tolerance=Tolerance(absolute="0.2"), rule="four_state")
    outcome = calculate(METHOD, replace(FACTS, agreement=agreed))
    assert [p.verdict for p in table_of(outcome).points] == [
        "pass",
        "conditional_pass",
        "conditional_fail",
    ]
    assert outcome.verdict == "conditional_fail"
    assert "±0.2 °C, as agreed with the customer." in outcome.statements[0]
    assert "Non-binary" in outcome.statements[0]


def test_agreed_limits_of_the_error_are_mirrored_for_a_correction():
    method, facts = sample_of("digital-thermometer-correction")
    facts = replace(facts, agreement=Agreement(lower="-0.5", upper="2"))
    result = point_of(calculate(method, facts), "-20").result
    assert (result.lower, result.upper, result.verdict) == (-2, 0.5, "pass")


def test_without_a_statement_of_conformity_there_is_no_verdict_and_no_tolerance_is_needed():
    method, facts = sample_of("pipette")
    facts = with_item(facts, tolerance=Tolerance(), properties=())
    with pytest.raises(Refusal, match=r"\(10 µl\): Enter the item's tolerance"):
        calculate(method, facts)
    outcome = calculate(method, replace(facts, agreement=Agreement(states_conformity=False)))
    assert (outcome.verdict, outcome.statements) == (None, ())
    assert table_of(outcome).columns[-1].meaning == "k"


def test_a_heading_always_says_error_or_correction():
    table = table_of(calculate(with_budget(METHOD, label="Deviation"), FACTS))
    assert "Deviation (error)" in [column.label for column in table.columns]
    assert table.notes[0].startswith("Error = indication − reference")


def test_as_left_decides_and_the_record_holds_both_corrections():
    outcome = outcome_of("digital-thermometer-adjusted")
    assert (outcome.as_found_verdict, outcome.verdict) == ("fail", "pass")
    assert {point.channel for point in table_of(outcome, reading_set=1).points} == {"T2"}
    record = {(p.channel, p.nominal): (p.indication, p.as_found, p.as_left) for p in outcome.record}
    assert record["T1", "0"] == ("0.200", "-0.140", None)
    assert record["T2", "0"] == ("0.100", "-0.740", "-0.036")


def test_a_failure_that_was_not_read_again_still_counts_as_left():
    method, facts = sample_of("digital-thermometer-adjusted")
    facts = with_series(facts, "comparison", "40", "T1", ind="41.0 41.0 41.0 41.0")
    outcome = calculate(method, facts)
    assert outcome.verdict == "fail"
    assert [flag.channel for flag in outcome.flags if flag.kind == "not_repeated"] == ["T1"]


def test_as_left_must_be_complete_but_another_items_shared_readings_do_not_start_it():
    shared = with_series(FACTS, "comparison", "50", "", "as_left", ref="50.1 50.1")
    assert not calculate(METHOD, shared).adjusted
    with pytest.raises(Refusal, match=r"as left \(0 °C\): “Reference” has no readings"):
        calculate(METHOD, with_series(shared, "comparison", "50", "", "as_left", ind="50.1 50.1"))


def test_the_cmc_raises_U_and_is_flagged():
    cmc = [{"when": "point > 60", "U": 0.05}, {"U": 0.12}]
    outcome = calculate(with_budget(METHOD, cmc=cmc), FACTS)
    assert [p.result.U_text for p in table_of(outcome).points] == ["0.12", "0.12", "0.10"]
    assert (flags(outcome, "50"), flags(outcome, "100")) == ({"cmc"}, set())


def test_printed_figures_that_suggest_another_verdict_are_flagged():
    method = with_test(with_budget(METHOD, digits=1), rule="simple", limits=[{"upper": 0.148}])
    outcome = calculate(method, FACTS)
    assert point_of(outcome, "50").verdict == "pass"
    assert flags(outcome, "50") == {"rounding", "close_to_limit"}


def test_monte_carlo_flags_an_interval_that_is_too_narrow():
    scattered = with_series(FACTS, "comparison", "50", ind="50.1 50.9 50.3 50.6")
    outcome = calculate(with_budget(METHOD, coverage=[{"k": 2}]), scattered, simulate=True)
    assert "monte_carlo" in flags(outcome, "50")
    assert flags(outcome, "0") == set()
    assert point_of(outcome, "0").result.answer.monte_carlo.u == pytest.approx(0.045, abs=0.005)


def test_an_error_found_in_the_standard_moves_the_result():
    facts = with_standard(FACTS, "reference", id=7)
    later = facts.with_error_found(7, ErrorFound(error=Decimal("0.9")))
    assert (at_50(facts=later).value, at_50(facts=later).verdict) == (
        pytest.approx(1.0475),
        "undecided",
    )


def test_a_long_series_enters_the_budget_as_its_summary():
    result = at_50(facts=with_series(FACTS, "comparison", "50", ind="50.3 50.5 " * 500))
    row = result.document["inputs"][0]
    assert (row["mean"], row["s"], row["n"]) == (
        50.4,
        pytest.approx(0.1 * (1000 / 999) ** 0.5),
        1000,
    )


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        (with_series(FACTS, "comparison", "50", ind="50.4"), "needs at least two readings"),
        (with_series(FACTS, "comparison", "50", ref="150 150"), "out of range for RT-02"),
        (with_item(FACTS, resolution=""), "Enter the item's resolution"),
        (replace(FACTS, standards=FACTS.standards[1:]), "Choose a standard as “Reference"),
        (replace(FACTS, points=FACTS.points * 2), "is there twice"),
        (replace(FACTS, points=()), "Choose at least one point"),
        (
            replace(FACTS, summaries=(Summary("comparison", "50", "ind", "50", "0.1", 5),)),
            "is given twice",
        ),
    ],
)
def test_what_cannot_be_calculated_is_refused(facts, message):
    with pytest.raises(Refusal, match=message):
        calculate(METHOD, facts)


def test_a_formula_that_fails_is_named_with_its_point():
    figures = [{"name": "t_reference", "formula": "1 / point", "report": True}]
    with pytest.raises(Refusal, match=r"\(0 °C\): “1 / point” cannot be calculated: It divides"):
        calculate(with_test(METHOD, figures=figures, checks=[]), FACTS)


@pytest.mark.parametrize(
    ("step", "message"),
    [("abs(abs(abs({0})))", "too long a chain"), ("join({0}, {0}, {0})", "at most")],
)
def test_figures_that_build_on_each_other_without_end_are_refused(step, message, monkeypatch):
    monkeypatch.setattr("budgets.methods.format.functions.LONGEST_SERIES", 1000)
    count = 99 if "abs" in step else 12
    chain = [{"name": f"f{n}", "formula": step.format(f"f{n + 1}")} for n in range(count)]
    figures = [*chain, {"name": f"f{count}", "formula": "ind"}]
    with pytest.raises(Refusal, match=message):
        calculate(with_test(METHOD, figures=figures, checks=[]), FACTS)


def test_a_preview_grows_with_the_readings():
    facts = with_series(replace(FACTS, readings=()), "comparison", "50", ref="50.25 50.26")
    waiting = preview(METHOD, facts, "comparison", "50")
    assert [(s.n, s.mean, s.s) for s in waiting.series] == [(2, "50.255", "0.0071"), (0, "", "")]
    assert (waiting.result, waiting.waiting) == (None, "“Thermometer” has no readings yet.")

    first = preview(METHOD, with_series(facts, "comparison", "50", ind="50.4"), "comparison", "50")
    assert (first.result.value_text, first.verdict, first.waiting) == ("0.145", "pass", "")
    assert preview(METHOD, FACTS, "comparison", "50").result == at_50()

    slip = with_series(FACTS, "comparison", "50", ref="502.5")
    assert "out of range" in preview(METHOD, slip, "comparison", "50").problem
