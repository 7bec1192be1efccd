"""Drift from a history that is shorter than the interval, or than the time in use."""

from datetime import timedelta
from decimal import Decimal

import pytest

from equipment.analysis.history import Certificate
from equipment.analysis.standard import drift_at
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, point, standard


def drift(corrections, declared="0.05", U="0.04", **options):
    """`corrections` at 20 °C, by how many days before the use they were found."""
    history = (
        Certificate(
            number=f"C-{days}", date=DAY - timedelta(days), unit="degC", points=(point(20, c, U),)
        )
        for days, c in corrections.items()
    )
    options = {"interval_days": 365, "declared_drift": declared and Decimal(declared)} | options
    return drift_at(standard(*history, **options), 20, unit="degC", day=DAY)


@pytest.mark.parametrize(
    ("corrections", "size"),
    [
        ({210: "0.10", 200: "0.10"}, 0.05),
        ({210: "0.10", 200: "0.11"}, 0.01 * 200 / 10),
        ({15: "0.10", 5: "0.11"}, 0.05),
        ({565: "0.10", 200: "0.11"}, 0.01),
        # Steps of 0.01 in 100 days add up over 300 days in use.
        ({700: "0", 600: "0.01", 500: "0.02", 400: "0.03", 300: "0.04"}, 0.03),
    ],
)
def test_the_evidence_is_scaled_and_the_declaration_is_its_floor(corrections, size):
    assert drift(corrections).size == pytest.approx(size)


@pytest.mark.parametrize(("second", "size"), [("0.11", 0.05), ("0.18", 0.08)])
def test_two_certificates_of_one_day_give_a_step_and_no_rate(second, size):
    history = (
        Certificate(
            number=c, date=DAY - timedelta(200), unit="degC", points=(point(20, c, "0.04"),)
        )
        for c in ("0.10", second)
    )
    reference = standard(*history, interval_days=365, declared_drift=Decimal("0.05"))
    assert drift_at(reference, 20, unit="degC", day=DAY).size == pytest.approx(size)


def test_the_floor_holds_for_a_line():
    found = drift({25: "0.1", 15: "0.1", 5: "0.1"}, U="0.002", drift_method="line")
    assert found.u == pytest.approx(0.05 / 3**0.5)


def test_the_floor_holds_for_a_weight():
    assert drift({210: "0.10", 200: "0.10"}, discrete=True).size == 0.05


def test_no_change_in_a_short_history_needs_a_declaration():
    with pytest.raises(Refusal, match=r"Declare the drift of REF-1. .* span 10 days"):
        drift({210: "0.10", 200: "0.10"}, declared=None)


def test_a_result_stored_without_an_interval_recomputes_as_it_was():
    assert drift({210: "0.10", 200: "0.11"}, interval_days=None).size == pytest.approx(0.01)
