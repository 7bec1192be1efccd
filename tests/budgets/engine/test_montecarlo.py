import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from budgets.engine import check_coverage, parse_budget
from budgets.engine.document import Simulation
from budgets.engine.montecarlo import coverage_intervals
from budgets.engine.trials import Trials
from tests.budgets.engine.builders import (
    bounded,
    budget,
    normal,
    refusal_of,
    result_of,
    thermometer,
)

TRIALS = {"monte_carlo": {"trials": 100_000}}
BY_SIMULATION = {"coverage": {"probability": 0.95, "method": "monte_carlo"}, **TRIALS}
SHAPES = {
    "normal": (normal("x", 0, 1), stats.norm()),
    "t1": (normal("x", 0, 1, dof=1), stats.t(1)),
    "t9": (normal("x", 0, 1, dof=9), stats.t(9)),
    "readings": ({"name": "x", "readings": [1, 2, 3]}, stats.t(2, 2, 3**-0.5)),
    "rectangular": (bounded("x", 1, dof=5), stats.uniform(-1, 2)),
    "triangular": (bounded("x", 1, "triangular"), stats.triang(0.5, -1, 2)),
    "arcsine": (bounded("x", 1, "arcsine"), stats.arcsine(-1, 2)),
}


def trials(document, seed=1, threads=None, count=50_001):
    return Trials(parse_budget(document)).run(Simulation(count, seed), threads)


@pytest.mark.parametrize("r", [0, 0.5])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_input_is_drawn_from_its_distribution_correlated_or_not(shape, r):
    quantity, distribution = SHAPES[shape]
    document = budget("x", quantity, normal("y", 0, 1), correlations=[{"a": "x", "b": "y", "r": r}])

    assert stats.kstest(trials(document, count=20_001), distribution.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("first", "second", "r"),
    [
        ("normal", "normal", -0.7),
        ("rectangular", "rectangular", 0.7),
        ("arcsine", "arcsine", 0.7),
        ("triangular", "t9", -0.7),
        ("t9", "t9", 0.7),
        ("rectangular", "rectangular", 1),
    ],
)
def test_drawn_values_have_the_stated_correlation(first, second, r):
    inputs = SHAPES[first][0], SHAPES[second][0] | {"name": "y"}
    x, y = (trials(budget(m, *inputs, correlations=[{"a": "x", "b": "y", "r": r}])) for m in "xy")

    assert np.corrcoef(x, y)[0, 1] == pytest.approx(r, abs=0.007)


def test_a_correlation_that_two_shapes_cannot_have_is_pointed_out():
    inputs = bounded("x", 1, "arcsine"), normal("y", 0, 1)

    result = result_of("x + y", *inputs, correlations=[{"a": "x", "b": "y", "r": 1}], **TRIALS)

    assert "cannot be correlated as strongly" in result.warnings[-1]


def test_trials_depend_on_the_seed_and_not_on_the_cores():
    one, three = (trials(thermometer(), threads=n, count=100_000) for n in (1, 3))

    assert np.array_equal(one, three)
    assert len(np.unique(one)) == len(one)
    assert not np.isin(trials(thermometer(), seed=2), one).any()


def test_a_repeated_name_is_one_quantity():
    simulated = result_of("x - x", normal("x", 1, 1), **TRIALS).monte_carlo

    assert (simulated.u, simulated.shortest, simulated.validates_gum) == (0, (0, 0), True)


def test_intervals_are_the_order_statistics_of_the_supplement():
    squares = np.random.default_rng(1).permutation(np.arange(1.0, 1001) ** 2)

    assert coverage_intervals(squares, 0.95) == ((25**2, 975**2), (1, 951**2))


def test_a_skewed_output_that_first_order_misses():
    """JCGM 101, 9.4: the sum of two squared normals is exponential."""
    inputs = normal("a", 0, 0.005), normal("b", 0, 0.005)

    result = result_of("a^2 + b^2", *inputs, **TRIALS)

    assert (result.u, result.monte_carlo.validates_gum) == (0, False)
    assert result.monte_carlo.u == pytest.approx(5e-5, rel=0.02)
    assert result.monte_carlo.shortest == pytest.approx((0, 5e-5 * math.log(20)), abs=3e-6)
    assert "no k can scale it" in refusal_of("a^2 + b^2", *inputs, **BY_SIMULATION).message


def test_k_from_simulation_with_and_without_a_cmc():
    plain = result_of("x", bounded("x", 1), **BY_SIMULATION)
    floored = result_of("x", bounded("x", 1), cmc=2, **BY_SIMULATION)

    assert plain.k == pytest.approx(0.95 * math.sqrt(3), abs=0.005)
    assert (floored.k, floored.U) == (plain.k, 2)


def test_the_gum_is_validated_at_95_percent_and_not_at_a_fixed_k():
    simulated = result_of("x", normal("x", 0, 2), coverage={"k": 3}, **TRIALS).monte_carlo

    assert simulated.gum_interval[1] == pytest.approx(3.919928)
    assert (simulated.tolerance, simulated.validates_gum) == (0.05, True)


def test_two_readings_have_an_interval_but_no_standard_deviation():
    result = result_of("x", {"name": "x", "readings": [-1, 1]}, **TRIALS)

    assert result.monte_carlo.symmetric[1] == pytest.approx(12.7, rel=0.05)
    assert "a fixed k covers much less" in result.warnings[0]
    assert "has no standard deviation" in result.warnings[1]


def test_a_few_undefined_trials_are_left_out_and_many_are_refused():
    assert "were left out" in result_of("sqrt(x)", normal("x", 3.6, 1), **TRIALS).warnings[0]
    assert "outside its domain" in refusal_of("sqrt(x)", normal("x", 1, 1), **TRIALS).message


def test_a_simulation_that_would_take_minutes_is_refused_at_once():
    model = "+".join(["sin(x)"] * 2000)

    assert "is limited to" in refusal_of(model, normal("x", 1, 1), monte_carlo={}).message


def test_memory_does_not_grow_with_the_inputs():
    names = [f"x{n}" for n in range(100)]
    tracemalloc.start()

    result_of(
        "+".join(names), *(bounded(name, 1) for name in names), monte_carlo={"trials": 200_000}
    )

    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 200_000 + 5e6


@pytest.mark.parametrize(
    ("document", "too_narrow", "ratio"),
    [
        (budget("x", normal("x", 0, 1)), False, 1.96 / 2),
        (budget("x", bounded("x", 1)), False, 0.95 * math.sqrt(3) / 2),
        (budget("x", normal("x", 0, 1, dof=20)), False, 2.086 / 2),
        (budget("x", normal("x", 0, 1, dof=12)), True, 2.179 / 2),
        (budget("x", normal("x", 0, 1, dof=4), cmc=3), False, 2.776 / 3),
        (budget("x", normal("x", 0, 1, dof=4), coverage={"probability": 0.95}), False, 1),
        (budget("x", normal("x", 0, 1, dof=9), coverage={"k": 3}), True, 4.024 / 3),
        (budget("x", normal("x", 0, 1), coverage={"k": 1}), False, 1),
        (budget("x^2", normal("x", 0, 1)), True, None),
        (budget("sqrt(x)", normal("x", 1, 1)), True, None),
    ],
)
def test_the_reviewer_is_warned_beyond_five_percent(document, too_narrow, ratio):
    check = check_coverage(document)

    assert (check.too_narrow, check.ratio) == (too_narrow, ratio and pytest.approx(ratio, rel=0.01))
    assert ("supports" in check.sentence) != too_narrow
