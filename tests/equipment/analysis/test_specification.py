from decimal import Decimal

import pytest

from equipment.analysis.specification import Tolerance

ALL_TERMS = Tolerance(absolute="0.1", percent_of_reading="0.5", percent_of_range="0.02", digits="3")


def test_the_terms_add_up_at_a_negative_reading():
    bases = {"reading": Decimal(-40), "span": Decimal(250), "resolution": Decimal("0.01")}
    # 0.1 + 0.2 + 0.05 + 0.03
    assert ALL_TERMS.at(bases.__getitem__) == Decimal("0.38")


def test_a_term_that_is_empty_or_zero_needs_no_basis():
    assert Tolerance(absolute="0.5", digits="0").at({}.__getitem__) == Decimal("0.5")


@pytest.mark.parametrize(
    ("tolerance", "text"),
    [
        (ALL_TERMS, "±(0.1 °C + 0.5 % of reading + 0.02 % of range + 3 digits)"),
        (Tolerance(absolute="0.50"), "±0.50 °C"),
        (Tolerance(digits="1"), "±1 digit"),
        (Tolerance(), ""),
    ],
)
def test_wording(tolerance, text):
    assert tolerance.text("degC") == text


def test_verbatim_wording_is_that_of_stored_agreements():
    tolerance = Tolerance(absolute="1.5E+3", digits="1")
    assert tolerance.text("g", verbatim=True) == "±(1.5E+3 g + 1 digits)"
