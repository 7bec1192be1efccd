import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from budgets.engine import evaluate, parse_budget, result_from_json, result_to_json
from budgets.engine.functions import FUNCTIONS
from budgets.engine.quantiles import coverage_factor
from tests.budgets.engine.builders import bounded, normal, refusal_of, result_of, thermometer
from tests.budgets.engine.strategies import between, seeded

AT_95 = {"coverage": {"probability": 0.95}}
ARGUMENTS = {
    "acosh": [2],
    "arccosh": [2],
    "air_density": [20, 100_000, 50],
    "z_factor": [20, 100_000, 50, 22],
    "water_density": [20],
    "vapour_pressure_ice": [-10],
    "type_b_emf": [600],
    "cvd_resistance": [-80, 100, 3.9e-3, -5.8e-7, -4e-11],
    "cvd_temperature": [40, 100, 3.9e-3, -5.8e-7, -4e-11],
    "sakuma_hattori": [42, 11, 6],
    "sakuma_hattori_slope": [42, 11, 6],
    "sakuma_hattori_inverse": [0.01, 11, 6],
}


def correlated(a, b, r):
    return {"a": a, "b": b, "r": r}


def assert_sensitivities_match_differences(model, values):
    def at(values):
        return result_of(model, *(normal(f"x{n}", x, 1) for n, x in enumerate(values)))

    for place, row in enumerate(at(values).contributions):
        step = values[place] * 1e-5
        above, below = (
            at([x + sign * step * (n == place) for n, x in enumerate(values)]).value
            for sign in (1, -1)
        )
        noise = 1e-14 * max(1, abs(above)) / abs(step)
        assert row.sensitivity == pytest.approx((above - below) / (2 * step), rel=1e-5, abs=noise)


@pytest.mark.parametrize("name", FUNCTIONS)
@seeded(3)
@given(between(0.9, 1.1))
def test_every_function_has_its_true_derivative(name, scale):
    values = [x * scale for x in ARGUMENTS.get(name, [0.4, 0.7][: FUNCTIONS[name].least])]
    arguments = ", ".join(f"x{n}" for n in range(len(values)))

    assert_sensitivities_match_differences(f"{name}({arguments})", values)


@seeded(60)
@given(
    st.recursive(
        st.sampled_from(["x0", "x1", "1.5"]),
        lambda part: st.builds(
            str.format,
            st.sampled_from(
                ["({}+{})", "({}-{})", "({}*{})", "({}/(2+cos({})))", "(2+sin({}))^atan({})"]
            ),
            part,
            part,
        ),
        max_leaves=6,
    ),
    st.lists(between(0.5, 1.5), min_size=2, max_size=2),
)
def test_the_chain_rule_holds_through_any_model(model, values):
    assert_sensitivities_match_differences(model, values)


def test_sensitivities_are_exact_where_differences_would_lose_them():
    result = result_of("big + 1e-9*x^3", normal("big", 1e12, 0), normal("x", -2, 1e-9))

    assert [row.sensitivity for row in result.contributions] == [1, pytest.approx(1.2e-8, 1e-15)]


def test_a_constant_needs_no_derivative():
    result = result_of("x^n + sqrt(c)", normal("x", -3, 0.1), normal("n", 2, 0), normal("c", 0, 0))

    assert result.u == pytest.approx(0.6)
    assert [row.sensitivity for row in result.contributions] == [-6, None, None]


@pytest.mark.parametrize("model", ["sqrt(x)", "sqrt(x^2)", "x^0.5", "acos(1 - x)", "hypot(x, 0)"])
def test_an_infinite_or_undefined_slope_is_refused(model):
    assert "derivative with respect to 'x'" in refusal_of(model, normal("x", 0, 1)).message


@pytest.mark.parametrize(("model", "u"), [("abs(x)", 1), ("max(x, 0)", 0.5), ("max(0, x)", 0.5)])
def test_a_corner_keeps_an_uncertainty_and_warns(model, u):
    result = result_of(model, normal("x", 0, 1))

    assert result.u == u
    assert "corner" in result.warnings[0]


@pytest.mark.parametrize("size", [1e-140, 1e140])
def test_extreme_sizes_neither_underflow_nor_overflow(size):
    result = result_of("a + b", normal("a", 0, 3 * size, dof=4), normal("b", 0, 4 * size))

    assert (result.u / size, result.dof) == pytest.approx((5, 4 * (5 / 3) ** 4))


@pytest.mark.parametrize(
    ("model", "r", "u"), [("a + b", 1, 0.6), ("a - b", 1, 0), ("a + b", -0.5, 0.3)]
)
def test_correlation_enters_the_variance(model, r, u):
    inputs = normal("a", 1, 0.1 + 0.2), normal("b", 1, 0.3)

    result = result_of(model, *inputs, correlations=[correlated("a", "b", r)])

    assert result.u == pytest.approx(u, abs=1e-15)
    assert sum(row.share for row in result.contributions) == pytest.approx(1 if u else 0)


def test_a_small_correlated_term_does_not_drag_the_degrees_of_freedom_down():
    inputs = normal("a", 0, 0.1, dof=4), normal("b", 0, 1)

    barely = result_of("a + b", *inputs, correlations=[correlated("a", "b", 1e-9)])

    assert barely.dof == pytest.approx(result_of("a + b", *inputs).dof)
    assert "finite degrees of freedom (a)" in barely.warnings[0]


@pytest.mark.parametrize(
    ("dof", "k"), [(1, 212.2), (2, 18.22), (3, 8.89), (9, 4.02), (20, 3.38), (100, 3.04)]
)
def test_coverage_factors_at_99_7_percent(dof, k):
    assert coverage_factor(0.997, dof) == pytest.approx(k, abs=0.005 * (10 if dof == 1 else 1))


@pytest.mark.parametrize("count", range(2, 12))
def test_truncation_is_not_fooled_by_binary_noise(count):
    inputs = [normal(f"x{n}", 0, 0.1, dof=3) for n in range(count)]

    result = result_of("+".join(each["name"] for each in inputs), *inputs, **AT_95)

    assert result.k == coverage_factor(0.95, 3 * count, truncate=False)


def test_less_than_one_degree_of_freedom_is_not_truncated_to_none():
    result = result_of("x", normal("x", 0, 1, unreliability=100), **AT_95)

    assert (result.dof, result.k) == (0.5, pytest.approx(164.5577, rel=1e-6))


def test_the_scale_thermometer_has_54_degrees_of_freedom():
    reference = {"name": "s", "value": 0, "distribution": "normal", "expanded": 0.1, "k": 2}
    inputs = (
        bounded("w", 0.5, unreliability=10),
        bounded("r", 0.05, dof=50),
        reference | {"dof": 60},
    )

    result = result_of("w + r + s", *inputs, **AT_95)

    assert (result.u, result.dof) == pytest.approx((0.29439203, 54.034071))


@pytest.mark.parametrize(
    ("model", "inputs", "words"),
    [
        ("a", [normal("a", 1, 1), normal("b", 1, 1)], "b is not used"),
        ("a*b", [normal("a", 0, 1), normal("b", 1, 1)], "b is uncertain but has zero sensitivity"),
        ("a + b", [bounded("a", 1), normal("b", 0, 0.1)], "from a (rectangular), is not normal"),
        ("a", [normal("a", 0, "1%")], "uncertainty is zero"),
        ("a", [normal("a", 1e10, 1e-6)], "16 digits"),
        ("water_density(a)", [normal("a", 60, 1)], "meant for 0 to 40 °C"),
    ],
)
def test_warnings(model, inputs, words):
    assert any(words in warning for warning in result_of(model, *inputs).warnings)


def test_the_cmc_raises_u_and_the_decision_follows():
    rule = {"rule": "probability", "upper": 1}

    result = result_of("x", normal("x", 0.8, 0.01), cmc=0.4, decision=rule)

    assert (result.u, result.k, result.U, result.cmc_applied) == (0.01, 2, 0.4, True)
    assert result.decision.p_conform == pytest.approx((1 + math.erf(math.sqrt(0.5))) / 2)
    assert result.decision.verdict == "fail"
    assert "CMC of 0.4" in result.warnings[0]


@pytest.mark.parametrize(("standard", "applied"), [(0.01, True), (0.0622, False)])
def test_the_printed_u_is_never_below_the_cmc(standard, applied):
    result = result_of("x", normal("x", 1, standard), cmc=0.124)

    assert (result.reported.U, result.cmc_applied) == ("0.13", applied)


def test_an_answer_survives_storage_and_a_parsed_budget_can_be_reused():
    budget = parse_budget(thermometer(monte_carlo={"trials": 1000}))

    assert result_from_json(result_to_json(evaluate(budget))) == evaluate(budget)


def test_readings_take_stated_degrees_of_freedom_like_any_input():
    inputs = [{"name": "x", "readings": [1, 2, 3], "dof": 50}]

    assert evaluate({"model": "x", "inputs": inputs}).dof == pytest.approx(50)
