from dataclasses import replace

import pytest

from budgets.methods import calculate, preview
from budgets.methods.facts import Agreement, Tolerance
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    edited,
    named,
    outcome_of,
    point_of,
    sample_of,
    table_of,
    with_item,
    with_series,
)

GAUGE, GO = "go-no-go-gauge", "Go 20.003"


def with_size(method, **keys):
    return edited(method, lambda document: named(document["tests"], "size").update(keys))


def printed(outcome, test, row=0):
    table = table_of(outcome, test)
    return dict(zip((c.label for c in table.columns), table.points[row].cells, strict=True))


def test_a_choice_is_printed_as_its_words():
    row = printed(outcome_of(GAUGE), "surfaces")
    assert (row["State"], row["Verdict"]) == ("Light marks", "pass")


def test_a_choice_that_does_not_pass_fails_the_item():
    method, facts = sample_of(GAUGE)
    assert (
        calculate(method, with_series(facts, "surfaces", "Go 1", state="burred")).verdict == "fail"
    )


def test_a_word_that_is_no_choice_is_refused():
    method, facts = sample_of(GAUGE)
    with pytest.raises(Refusal, match="“Fine” is not one of the choices: Sound; Light marks"):
        calculate(method, with_series(facts, "surfaces", "Go 1", state="Fine"))


def test_the_corrected_extremes_are_printed_with_the_limits():
    row = printed(outcome_of(GAUGE), "size")
    # 20.0018 and 20.0031, each with the micrometer's correction of +0.0002.
    assert (row["Diameter, lowest"], row["Diameter, highest"]) == ("20.0020", "20.0033")
    assert (row["Lower limit"], row["Upper limit"]) == ("20.001", "20.005")


@pytest.mark.parametrize(
    ("first", "verdict"),
    [("20.0008", "pass"), ("20.0007", "fail"), ("20.0048", "pass"), ("20.0049", "fail")],
)
def test_each_reading_must_lie_within_the_limits_or_on_one(first, verdict):
    method, facts = sample_of(GAUGE)
    facts = with_series(facts, "size", GO, reading=f"{first} 20.003 20.003")
    assert calculate(method, facts).verdict == verdict
    assert preview(method, facts, "size", GO).verdict == verdict


def test_limits_may_be_the_items_specification():
    method, facts = sample_of(GAUGE)
    method = with_size(method, limits=[{"specification": True}])
    outcome = calculate(method, with_item(facts, tolerance=Tolerance(absolute="0.0005")))
    assert printed(outcome, "size")["Lower limit"] == "20.0025"
    assert point_of(outcome, GO, "size").verdict == "fail"


def test_the_limits_of_an_error_lie_around_zero():
    method, facts = sample_of(GAUGE)
    figures = [{"name": "error", "formula": "mean(reading) - point"}]
    method = with_size(method, figures=figures, judged="error", judged_as="error")
    row = printed(calculate(method, facts), "size")
    assert [float(row[name]) for name in ("error", "Lower limit")] == [-0.0005, -0.002]


def test_a_point_without_a_limit_keeps_the_item_from_passing():
    method, facts = sample_of(GAUGE)
    method = with_size(method, limits=[{"when": "point < 20.01", "tolerance": "0.002"}])
    outcome = calculate(method, facts)
    assert outcome.verdict is None
    assert outcome.not_judged == ("Diameter (No-go, 20.021 mm)",)


def test_such_results_give_no_corrections():
    assert outcome_of(GAUGE).record == ()


def test_nothing_is_judged_for_a_customer_who_wants_no_verdict():
    method, facts = sample_of(GAUGE)
    outcome = calculate(method, replace(facts, agreement=Agreement(states_conformity=False)))
    assert outcome.verdict is None
    assert printed(outcome, "surfaces")["State"] == "Light marks"


def test_a_guard_band_cannot_be_agreed_without_an_uncertainty():
    method, facts = sample_of(GAUGE)
    with pytest.raises(Refusal, match="evaluates no uncertainty"):
        calculate(method, replace(facts, agreement=Agreement(rule="guard_band")))


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"choices": "Yes"}, "at least two choices"),
        ({"choices": "Yes; yes"}, "there twice"),
        ({"passing": "Good"}, "“Good” is not one of the choices"),
        ({"choices": "A; B", "passing": "A; B"}, "could not fail"),
        ({"unit": "mm"}, "without a unit"),
    ],
)
def test_faulty_choices_are_refused(keys, why):
    with pytest.raises(Refusal, match=why):
        edited(sample_of(GAUGE)[0], lambda d: d["tests"][0]["series"][0].update(keys))
