from decimal import Decimal

import pytest

from budgets.engine import evaluate
from budgets.methods.format.formulas import Formulas, sides
from budgets.methods.format.values import Absent, Missing, Values
from labcal.errors import Refusal

NAMES = {"a": Decimal(1), "order": Decimal(2), "x": Absent("Enter x."), "xs": Values({})}
FORMULAS = Formulas(NAMES.__getitem__)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("a < 2 or a > 5 and a > 9", True),
        ("(a < 2 or a > 5) and a > 9", False),
        ("(a > 5 or a < 2) and order > 0", True),
        ("a > 9 and a > 5 or 0 < a < order", True),
        ("(a < 2)and(order < 2)", False),
        ("a > 0 and.5 < a", True),
        ("order and a", True),
        ("known(x) and x > 0", False),
        ("a > 0 or 1 / 0 > 1", True),
    ],
)
def test_a_condition_holds_or_not(condition, expected):
    assert FORMULAS.holds(condition) is expected


@pytest.mark.parametrize("condition", ["x > 0 or a > 0", "a > 0 and x > 0"])
def test_a_part_that_is_reached_must_be_known(condition):
    with pytest.raises(Missing, match="Enter x"):
        FORMULAS.holds(condition)


@pytest.mark.parametrize(
    ("condition", "message"), [("a > 0 and xs > 0", "not a series"), ("a > 0 and", "the end")]
)
def test_a_faulty_condition_is_refused(condition, message):
    with pytest.raises(Refusal, match=message):
        FORMULAS.holds(condition)


def test_a_requirement_stays_one_comparison():
    with pytest.raises(Refusal, match="one comparison"):
        sides("a < 2 and a > 0")


@pytest.mark.parametrize("model", ["a < 2", "a and a", "(a or a)"])
def test_a_budget_model_is_no_condition(model):
    with pytest.raises(Refusal, match="Expected an operator"):
        evaluate({"model": model, "inputs": [{"name": "a", "value": 1}]})


def test_a_budget_may_call_an_input_or():
    assert evaluate({"model": "2 * or", "inputs": [{"name": "or", "value": 3}]}).value == 6
