"""Documents with their keywords in any letter case and their numbers as decimal text."""

import pytest

from budgets.calculator.document_form import CalculatorForm
from budgets.calculator.services import save_budget
from budgets.engine import evaluate
from budgets.engine.document import parse_budget
from budgets.engine.risk_document import assess_risk

AS_TEXT = {
    "model": "x + X + d",
    "inputs": [
        {"name": "x", "value": "1.5", "distribution": "Normal", "expanded": "0.6", "k": "2"},
        {"name": "X", "readings": ["1.6", "2.4"], "spread": "MEAN", "description": "007"},
        {"name": "d", "value": "0", "resolution": "0", "distribution": "RECTANGULAR"},
    ],
    "correlations": [{"a": "x", "b": "d", "r": "0.5"}],
    "rounding": {"digits": "2", "mode": "Up"},
    "decision": {"rule": "Probability", "upper": "9", "min_probability": "0.9"},
}


def test_a_budget_is_evaluated():
    result = evaluate(AS_TEXT)  # u² = 0.3² + 0.4²
    assert (result.value, result.u) == pytest.approx((3.5, 0.5))


def test_a_long_seed_keeps_every_digit():
    budget = parse_budget(AS_TEXT | {"monte_carlo": {"seed": str(2**63 + 1)}})
    assert budget.simulation.seed == 2**63 + 1


def test_a_risk_question_is_answered():
    process = {"distribution": "Normal", "in_tolerance": "0.95"}
    answer = assess_risk(
        {"lower": "-1", "upper": "1", "u": "0.5", "value": "0", "process": process}
    )
    assert answer.specific.p_conform == pytest.approx(0.9545, abs=1e-4)


def test_the_calculator_opens_it():
    assert CalculatorForm(document=AS_TEXT).settings.initial["rule"] == "probability"


def test_it_is_saved_with_numbers_and_small_keywords_and_its_text_unchanged(technician):
    saved = save_budget(technician, AS_TEXT, "12").document
    assert saved["title"] == "12"
    assert saved["inputs"][1] == {
        "name": "X",
        "readings": [1.6, 2.4],
        "spread": "mean",
        "description": "007",
    }
