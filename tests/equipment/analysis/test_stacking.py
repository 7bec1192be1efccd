"""Gauge blocks, and the search for the fewest pieces."""

import random
from decimal import Decimal
from itertools import combinations

import pytest

from equipment.analysis.stacking import fewest
from equipment.analysis.weights import load_of
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, certificate, point, standard


def blocks(unit, *series):
    sizes = [
        Decimal(first) + n * Decimal(step) for first, step, count in series for n in range(count)
    ]
    points = (point(size, 0, "0.00005") for size in sizes)
    return standard(certificate(2025, *points, unit=unit), unit=unit, discrete=True)


METRIC = blocks(
    "mm",
    ("1.0005", 0, 1),
    ("1.001", "0.001", 9),
    ("1.01", "0.01", 49),
    ("0.5", "0.5", 49),
    (25, 25, 4),
)
INCH = blocks(
    "inch", ("0.1001", "0.0001", 9), ("0.101", "0.001", 49), ("0.05", "0.05", 19), (1, 1, 4)
)


@pytest.mark.parametrize(
    ("gauges", "size", "unit", "count"),
    [
        (METRIC, 100, "mm", 1),
        (METRIC, 41.125, "mm", 4),  # 1.005 + 1.12 + 14 + 25
        (METRIC, 187.3455, "mm", 6),  # 1.0005 + 1.005 + 1.34 + 9 + 75 + 100
        (METRIC, 1, "inch", 2),  # 24 + 1.4
        (INCH, 3.7834, "inch", 4),  # 0.1004 + 0.133 + 0.55 + 3
        (INCH, 96.09836, "mm", 4),  # The same.
    ],
)
def test_a_set_stacks_with_the_fewest_blocks(gauges, size, unit, count):
    stack = load_of([gauges], size, unit=unit, day=DAY)
    assert len(stack.pieces) == count
    assert stack.nominal == pytest.approx(size, abs=1e-9)


@pytest.mark.parametrize("size", [0.7, 2.0004, 50.00025, 1000])
def test_a_size_that_the_set_cannot_make_is_refused(size):
    with pytest.raises(Refusal, match="No pieces"):
        load_of([METRIC], size, unit="mm", day=DAY)


def test_the_choice_is_that_of_trying_every_combination_largest_first():
    chance = random.Random(1)
    for _ in range(200):
        sizes = [chance.choice([1, 2, 3, 5]) * 10 ** chance.randrange(3) for _ in range(9)]
        sizes.sort(reverse=True)
        target = sum(chance.sample(sizes, chance.randrange(6))) + chance.choice([0, 0, 1])
        every = (each for count in range(10) for each in combinations(range(9), count))
        expected = next((each for each in every if sum(sizes[i] for i in each) == target), None)
        assert fewest(sizes, target) == expected
