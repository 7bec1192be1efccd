from decimal import Decimal

import numpy as np
import pytest

from equipment.analysis.standard import correction_at, drift_at, track_of
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, certificate, point, standard, yearly

HISTORY = ("0.05", "0.08", "0.07", "0.10")


def drift(of, value=20, unit="degC"):
    return drift_at(of, value, unit=unit, day=DAY)


def test_drift_is_the_largest_change_as_a_half_width():
    answer = drift(yearly(*HISTORY))
    assert (answer.size, answer.u) == pytest.approx((0.03, 0.0173), abs=5e-5)
    assert answer.distribution == "rectangular"


def test_an_adjustment_is_not_drift():
    adjusted = standard(
        certificate(2023, point(20, "0.50")),
        certificate(2024, point(20, "0.00", as_found="0.52")),
        certificate(2025, point(20, "-0.01")),
    )
    assert drift(adjusted).size == pytest.approx(0.02)


def test_certificates_with_other_points_and_units_are_compared_at_the_value():
    mixed = standard(
        certificate(2023, point(0, "0.10"), point(100, "0.20")),
        certificate(2024, point(200, 5)),
        certificate(2025, point("283.15", "0.15"), point("303.15", "0.19"), unit="K"),
    )
    assert drift(mixed).size == pytest.approx(0.17 - 0.12)


def test_nothing_is_compared_across_an_adjustment_made_at_other_points():
    cut = standard(
        certificate(2023, point(20, "0.9")),
        certificate(2024, point(200, 0, as_found=1)),
        certificate(2025, point(20, 0)),
    )
    with pytest.raises(Refusal, match="no two certificates show it at 20 °C"):
        drift(cut)


def test_drift_is_never_silently_zero():
    with pytest.raises(Refusal, match="Declare the drift of REF-1"):
        drift(yearly("0.05"))
    assert "show no change" in drift(yearly("0.05", "0.05")).source


@pytest.mark.parametrize(
    ("basis", "size"), [("unit", 0.5), ("percent", 0.1), ("ppm", 1e-5), ("certificate", 0.02)]
)
def test_declared_drift_serves_until_there_is_a_history(basis, size):
    declared = {"declared_drift": Decimal("0.5"), "drift_basis": basis}
    assert drift(yearly("0.05", **declared), 68, "degF").size == pytest.approx(1.8 * size)
    assert drift(yearly(*HISTORY, **declared)).size == pytest.approx(0.03)
    assert drift(yearly(*HISTORY, drift_method="declared", **declared)).size == pytest.approx(size)


def test_weighted_line_predicts_the_correction():
    trending = yearly(*HISTORY, drift_method="line")
    assert track_of(trending, 20, unit="degC", day=DAY).line.per_year == pytest.approx(
        0.01399, abs=5e-6
    )
    assert correction_at(trending, 20, unit="degC", day=DAY).value == pytest.approx(
        0.1030, abs=5e-5
    )
    assert (drift(trending).u, drift(trending).distribution) == (
        pytest.approx(0.0205, abs=5e-5),
        "normal",
    )


def test_line_agrees_with_numpy_under_unequal_weights_scatter_and_an_adjustment():
    rows = [(2021, 0.0, 0.02), (2022, 0.2, 0.04), (2023, 0.1, 0.01), (2025, 0.5, 0.06)]
    history = [certificate(year, point(20, value, U)) for year, value, U in rows[:3]]
    history.append(certificate(2025, point(20, 0, 0.06, as_found=0.5)))
    days = [(each.date - DAY).days for each in history]
    fit, covariance = np.polyfit(
        days, [r[1] for r in rows], 1, w=[2 / r[2] for r in rows], cov=True
    )
    trending = standard(*history, drift_method="line")
    assert correction_at(trending, 20, unit="degC", day=DAY).value == pytest.approx(fit[1] - 0.5)
    assert drift(trending).u == pytest.approx(covariance[1, 1] ** 0.5)


def test_line_falls_back_on_the_largest_change_and_says_so():
    answer = drift(yearly("0.05", "0.08", drift_method="line"))
    assert answer.size == pytest.approx(0.03)
    assert "a line needs certificates from three dates" in answer.source


def test_a_probe_left_off_the_newest_certificate_follows_its_own():
    history = (
        certificate(2024, point(20, 0, channel="A"), point(20, 0, channel="B")),
        certificate(2025, point(20, 0, channel="A")),
    )
    found = correction_at(standard(*history), 20, unit="degC", day=DAY, channel="B")
    assert found.certificate_ids == (2024,)
