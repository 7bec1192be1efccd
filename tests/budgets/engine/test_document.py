import json
import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from budgets.engine import evaluate, result_to_json
from labcal.errors import Refusal
from tests.budgets.engine.builders import bounded, normal, refusal_of, result_of, thermometer
from tests.budgets.engine.strategies import seeded

EAR = [42.1, 42.1, 42.2, 42.1, 42.2]
NORMAL = {"value": 1, "distribution": "normal"}


@pytest.mark.parametrize(
    ("stated", "u", "dof"),
    [
        ({"value": 5}, 0, None),
        ({"readings": EAR}, math.sqrt(0.003 / 5), 4),
        ({"readings": EAR, "spread": "single"}, math.sqrt(0.003), 4),
        ({"readings": EAR, "spread": "student_t"}, 1.14163 * math.sqrt(0.003 / 5), None),
        ({"readings": [Decimal("50.40")] * 3}, 0, 2),
        ({"readings": [1e9 + 0.1, 1e9 + 0.2, 1e9 + 0.3]}, 0.1 / math.sqrt(3), 2),
        ({"mean": 1, "s": 0.4, "n": 16}, 0.1, 15),
        ({"mean": 1, "s": 0.4, "n": 1, "dof": 30}, 0.4, 30),
        (NORMAL | {"expanded": 0.3, "k": 3, "dof": None}, 0.1, None),
        (NORMAL | {"value": -10, "standard": "5 ppm"}, 5e-5, None),
        (bounded("x", 1, unreliability=25), 3**-0.5, 8),
        (bounded("x", 1, "triangular"), 6**-0.5, None),
        (bounded("x", "1%", "arcsine", value=100), 2**-0.5, None),
        ({"value": 0, "resolution": 0.1}, 0.1 / math.sqrt(12), None),
    ],
)
def test_each_kind_of_input(stated, u, dof):
    [row] = result_of("x", {"name": "x"} | stated).contributions

    assert (row.u, row.dof) == (pytest.approx(u, rel=1e-5, abs=0), dof)


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ({}, "'value' is missing"),
        ({"value": True}, "not true"),
        ({"value": "1,000.5"}, "must be a number"),
        ({"value": "NaN"}, "must be a number"),
        (NORMAL | {"standard": "-1"}, "at least 0"),
        ({"value": math.nan}, "finite"),
        ({"value": 10**400}, "finite"),
        ({"value": 1, "halfwidth": 1}, "Did you mean 'half_width'?"),
        ({"value": 1, "half_width": 1}, "needs a 'distribution'"),
        ({"value": 1, "unit": "gramms"}, "unknown unit 'gramms'"),
        ({"readings": [1]}, "two readings"),
        ({"readings": [1, None, 2]}, "reading 2"),
        ({"readings": [1, 2], "value": 1}, "'value' contradicts 'readings'"),
        ({"readings": [1, 2], "n": 2}, "'n' contradicts"),
        ({"mean": 1, "s": 1, "n": 1}, "two readings"),
        ({"mean": 1, "s": 1, "n": 2.5}, "whole number"),
        (NORMAL, "needs 'standard'"),
        (NORMAL | {"standard": "-1%"}, "at least 0"),
        (NORMAL | {"expanded": 1}, "'k' is missing"),
        (NORMAL | {"expanded": 1, "k": 0}, "positive"),
        (NORMAL | {"standard": 1, "k": 2}, "'k' contradicts 'standard'"),
        (NORMAL | {"standard": 1, "dof": 0}, "'dof'"),
        (NORMAL | {"standard": 1, "dof": 3, "unreliability": 10}, "contradicts"),
        (NORMAL | {"resolution": 1}, "which is rectangular"),
        (NORMAL | {"distribution": "gauss"}, "one of normal"),
    ],
)
def test_a_bad_input_is_refused_by_name(stated, cause):
    message = refusal_of("mass", {"name": "mass"} | stated).message

    assert message.startswith("Input 'mass': ")
    assert cause in message


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"covrage": {}}, "Did you mean 'coverage'?"),
        ({"format": 2}, "'format' 1"),
        ({"unit": "parsnips"}, "unknown unit"),
        ({"inputs": []}, "at least one"),
        ({"inputs": [normal("a", 1, 1)] * 2}, "two inputs are named 'a'"),
        ({"inputs": [normal("a b", 1, 1)]}, "one word"),
        ({"inputs": [{}] * 1001}, "limit is 1000"),
        ({"coverage": {"k": 2, "probability": 0.95}}, "'probability' contradicts"),
        ({"coverage": {"probability": 95}}, "such as 0.95"),
        ({"coverage": {"method": "monte_carlo"}}, "'probability' is missing"),
        ({"coverage": {"probability": 0.95, "truncate_dof": 1}}, "true or false"),
        ({"rounding": {"digits": 0}}, "'digits'"),
        ({"monte_carlo": {"trials": 10**9}}, "to 10000000"),
        ({"monte_carlo": {"seed": -1}}, "'seed'"),
        ({"decision": {"rule": "simple"}}, "'lower' limit, an 'upper' limit"),
        ({"decision": {"rule": "simple", "lower": 1, "upper": -1}}, "must be below"),
        ({"decision": {"rule": "simple", "upper": 1, "r": 2}}, "'r' has no meaning"),
        ({"correlations": [{"a": "a", "b": "z", "r": 0}]}, "no input is named 'z'"),
        ({"correlations": [{"a": "a", "b": "a", "r": 1}]}, "with itself"),
        ({"correlations": [{"a": "a", "b": "b", "r": 1.01}]}, "from -1 to 1"),
        ({"correlations": [{"a": "a", "b": "b", "r": 1}, {"a": "b", "b": "a", "r": 0}]}, "twice"),
        ({"correlations": [{"a": "a", "b": x, "r": 0.9} for x in "bc"]}, "a, b, c are impossible"),
    ],
)
def test_a_bad_document_is_refused_by_key(more, cause):
    with pytest.raises(Refusal) as caught:
        evaluate({"model": "a", "inputs": [normal(name, 1, 1) for name in "abc"]} | more)

    assert cause in caught.value.message


def places(node):
    members = node.items() if isinstance(node, dict) else enumerate(node)
    for key, member in members:
        yield node, key
        if isinstance(member, dict | list):
            yield from places(member)


ODD = st.sampled_from(
    [0, -1, 1, 1e-320, 1e-149, 1e149, 1e-9, None, True, "", "1%", [], {}, "\ud800"]
)


@seeded(200)
@given(st.lists(st.tuples(st.integers(0, 999), ODD | st.floats()), min_size=1, max_size=3))
def test_any_damage_to_a_document_gives_finite_figures_or_a_refusal(changes):
    document = thermometer(
        cmc=0.01,
        coverage={"probability": 0.95},
        monte_carlo={"trials": 100},
        correlations=[{"a": "d_cal", "b": "d_res", "r": 0.5}],
        decision={"rule": "probability", "lower": -1, "upper": 1, "min_probability": 0.9},
    )
    spots = list(places(document))
    for choice, value in changes:
        node, key = spots[choice % len(spots)]
        node[key] = value
    try:
        answer = result_to_json(evaluate(document))
    except Refusal:
        return
    assert answer["U"] >= 0
    assert "NaN" not in json.dumps(answer)
