import random
from decimal import Decimal

import pytest

from budgets.methods.cells import Cell
from budgets.readings import outliers
from budgets.readings.history import outliers_of
from tests.support.runs import change_reading, sample_run


def verdict(value, others="", expected=None, scale="0"):
    expected = None if expected is None else Decimal(expected)
    return outliers.outlier_warning(
        Decimal(value), [*map(Decimal, others.split())], expected, Decimal(scale)
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (("504", "", "50"), "decimal mark"),
        (("5.04", "", "50"), "decimal mark"),
        (("1000002", "", "100"), "decimal mark"),
        (("19.6", "", "-20"), "sign"),
        (("2", "0.2 0.2", "0", "100"), "decimal mark"),
        (("100.0001", "", "0", "200"), "far from the point"),
        (("100.002", "100.0002 100.0001"), "digit missing"),
        (("54.0", "50.4 50.4 50.3", "50"), "far from the other readings"),
    ],
)
def test_outliers_are_flagged(case, words):
    assert words in verdict(*case)


@pytest.mark.parametrize(
    "case",
    [
        ("50.4", "", "50"),
        ("50.4", "504 50.4", "50"),
        ("7.1", "", "4", "4"),
        ("-0.1", "0.1 0.1 0.0", "0", "100"),
        ("0.3", "", "0"),
        ("50.2", "50.21 50.19"),
        ("0.0003", "0.0000 0.0000 0.0000", "0", "200"),
    ],
)
def test_ordinary_readings_are_not(case):
    assert verdict(*case) == ""


@pytest.mark.parametrize("n", [4, 10])
def test_normal_scatter_is_seldom_flagged(n):
    draw = random.Random(17025).gauss
    series = [[f"{draw(100, 0.05):.2f}" for _ in range(n)] for _ in range(500)]
    assert sum(bool(verdict(first, " ".join(rest), "100")) for first, *rest in series) <= 5


def test_single_readings_of_one_load_judge_each_other(technician, manager):
    run = sample_run(technician, manager, "balance", submit=False)
    point = next(p.key for p in run.chosen_points if p.test == "off_centre")
    change_reading(technician, run, Cell("off_centre", point, "left", 0), f"{point}.1000")
    (sentence,) = outliers_of(run)
    assert sentence.startswith(f"Off-centre loading, {point} g, Left 1 is {point}.1000. It is far")
