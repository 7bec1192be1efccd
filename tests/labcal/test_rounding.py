from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labcal.numbers import compact, fixed, significant
from labcal.rounding import (
    Reported,
    Rounding,
    brief,
    plain,
    report,
    round_significant,
    round_to_place,
)
from tests.budgets.engine.builders import result_of
from tests.budgets.engine.strategies import between, seeded

UP = Rounding(mode="up")


@pytest.mark.parametrize("show", [plain, round_significant, significant, compact])
@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        (Decimal("1.2345"), 4, "1.235"),
        (1.2345, 4, "1.235"),  # Stored as 1.23449999999999993.
        (0.125, 2, "0.13"),  # Stored exactly.
        (1000.145 - 1000, 2, "0.15"),  # Comes out as 0.14499999999998.
        (1.00000005, 8, "1.0000001"),
        (1.2344999, 4, "1.234"),
        (1.23456789014999, 11, "1.2345678901"),
    ],
)
def test_only_a_half_rounds_up_to_significant_digits(show, number, digits, text):
    assert show(number, digits) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [(2.675, "2.68"), (1.005, "1.01"), (1000.145 - 1000, "0.15"), (2.674999, "2.67")],
)
def test_only_a_half_rounds_up_to_a_place(number, text):
    assert round_to_place(number, -2) == fixed(number, 2) == text
    assert round_to_place(-number, -2) == f"-{text}"


def test_plain_text_has_no_exponent_or_signed_zero():
    assert [plain(x) for x in (1.5e-7, 2e13, -0.0)] == ["0.00000015", "20000000000000", "0"]


def test_a_message_rounds_by_the_same_rule():
    assert [brief(x) for x in (100000.5, 1e300)] == ["100001", "1e+300"]


@pytest.mark.parametrize(
    ("figures", "value", "expanded"),
    [
        ((1.23456, 0.0996), "1.23", "0.10"),
        ((50, 7.000000000000001, UP), "50.0", "7.0"),
        ((50, 7.0000001, UP), "50.0", "7.1"),
        ((50, 9.91, UP), "50", "10"),
        ((-0.004, 0.52), "0.00", "0.52"),
        ((2.675, 0.125), "2.68", "0.13"),
        ((-(1000.145 - 1000), 0.5), "-0.15", "0.50"),
        ((123456.7, 2345), "123500", "2300"),
        ((-20, 2345), "0", "2300"),
        ((1.5e-9, 2.5e-11), "0.000000001500", "0.000000000025"),
        ((1e22, 1e20), "10000000000000000000000", "100000000000000000000"),
        ((16.56, 0.0599, Rounding(1, "up")), "16.56", "0.06"),
        ((0.0, 0), "0", "0"),
        ((1200.0, 0), "1200", "0"),
    ],
)
def test_rounding(figures, value, expanded):
    assert report(*figures) == Reported(value, expanded)


def test_an_exact_result_shows_no_binary_noise():
    assert result_of("x - 1000", {"name": "x", "value": 1000.3}).reported == Reported("0.3", "0")


@seeded(300)
@given(
    between(-1e9, 1e9), between(1e-9, 1e6), st.integers(1, 3), st.sampled_from(["nearest", "up"])
)
def test_any_result_is_within_half_a_last_digit(value, expanded, digits, mode):
    reported = report(value, expanded, Rounding(digits, mode))

    printed = Decimal(reported.U)
    step = Decimal(1).scaleb(printed.adjusted() - digits + 1)
    excess, noise = (printed - Decimal(expanded)) / step, Decimal("1e-6")
    assert printed % step == 0
    assert -noise <= excess < 1 if mode == "up" else abs(excess) <= Decimal("0.5") + noise
    assert abs(Decimal(reported.value) - Decimal(repr(value))) / step <= Decimal("0.5") + noise
    assert len(reported.value.partition(".")[2]) == len(reported.U.partition(".")[2])
    assert "e" not in (reported.value + reported.U).lower()
    assert not (reported.value.startswith("-") and Decimal(reported.value) == 0)
