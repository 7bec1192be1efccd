from dataclasses import replace
from decimal import Decimal

import pytest
from thermocouple_its90 import TypeK

from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.equations import Equation
from equipment.analysis.curves.fitting import fit_curve
from labcal.errors import Refusal
from tests.support.curves import PT100, decimals, sprt

CALLENDAR = Equation(kind="callendar_van_dusen")
# ITS-90, table 1.
FIXED_POINTS = {
    -189.3442: 0.21585975,
    -38.8344: 0.84414211,
    0.01: 1.0,
    29.7646: 1.11813889,
    156.5985: 1.60980185,
    231.928: 1.89279768,
    419.527: 2.56891730,
    660.323: 3.37600860,
    961.78: 4.28642053,
}


def curve_from(equation, fit, low, high):
    U = (CurveUncertainty(U=Decimal(1)),)
    ends = decimals(low=low, high=high)
    return Curve(**vars(equation), coefficients=fit.coefficients, uncertainties=U, **ends)


def test_an_sprt_is_read_as_its_certificate_says():
    assert sprt().value_at(65.039218) == pytest.approx(419.527, abs=5e-5)
    assert sprt().signal_at(419.527) == pytest.approx(65.039218, abs=2e-6)


def test_a_pt100_fit_gives_the_worked_coefficients():
    fit = fit_curve(CALLENDAR, [(t, float(R)) for t, R in PT100.items()], within=1e-5)

    found = {name: float(value) for name, value in fit.coefficients.items()}
    assert found == pytest.approx(
        {"R0": 100.012029, "A": 3.908238e-3, "B": -5.77073e-7}, rel=1e-6, abs=0
    )
    assert fit.dof == 2


@pytest.mark.parametrize(
    ("sub_range", "temperatures"),
    [
        ("argon", [-189.3442, -38.8344, 0.01]),
        ("mercury_gallium", [-38.8344, 0.01, 29.7646]),
        ("gallium", [0.01, 29.7646]),
        ("indium", [0.01, 156.5985]),
        ("tin", [0.01, 156.5985, 231.928]),
        ("zinc", [0.01, 231.928, 419.527]),
        ("aluminium", [0.01, 231.928, 419.527, 660.323]),
        ("silver", [0.01, 231.928, 419.527, 660.323, 961.78]),
    ],
)
def test_a_sub_range_passes_through_its_fixed_points(sub_range, temperatures):
    """The thermometer has only a = −2e-4, for which W = (Wr − a) / (1 − a)."""
    equation = Equation(kind="its90", sub_range=sub_range)
    points = [(t, 25 * (FIXED_POINTS[t] + 2e-4) / (1 + 2e-4)) for t in temperatures]

    fit = fit_curve(equation, points, within=1e-7)

    curve = curve_from(equation, fit, temperatures[0], temperatures[-1])
    assert float(fit.coefficients["a"]) == pytest.approx(-2e-4, abs=3e-7)
    assert [curve.value_at(R) for _, R in points] == pytest.approx(temperatures, abs=1e-5)


def test_the_silver_term_acts_only_above_aluminium():
    coefficients = decimals(Rtp=1, a=0, b=0, c=0, d="1e-4")
    curve = sprt(sub_range="silver", coefficients=coefficients, high=Decimal("961.78"))

    W = curve.signal_at(961.78)

    assert curve.signal_at(419.527) == pytest.approx(2.56891730, abs=1e-8)
    assert pytest.approx(1e-4 * (W - 3.37600860) ** 2, abs=1e-8) == W - 4.28642053


def test_a_thermocouple_is_fitted_as_its_deviation():
    equation = Equation(kind="polynomial", thermocouple="K", signal_unit="µV")
    points = [(t, 1000 * TypeK.emf(t) + 3 + 0.02 * t) for t in (0, 200, 400, 600)]

    fit = fit_curve(equation, points, degree=1, within=1e-5)

    assert fit.coefficients == decimals(c0=3, c1="0.02")
    assert curve_from(equation, fit, 0, 600).value_at(1000 * TypeK.emf(300) + 9) == pytest.approx(
        300
    )


def test_a_falling_polynomial_is_inverted():
    equation = Equation(kind="polynomial", unit="bar", signal_unit="mA")
    fit = fit_curve(equation, [(x, 20 - x * x) for x in (1, 2, 3, 4)], degree=2, within=1e-8)

    assert curve_from(equation, fit, 1, 4).value_at(13.75) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("equation", "points", "message"),
    [
        (CALLENDAR, [(0, 100), (0.01, 100.004), (100, 138.5)], "3 different points or more, not 2"),
        (CALLENDAR, [(-50, 80.3), (0, 100), (100, 138.5)], "4 different points"),
        (Equation(kind="its90", sub_range="indium"), [(30, 28), (156, 40)], "triple point"),
        (Equation(kind="its90", sub_range="indium"), [(0, 25), (231, 47)], "231 °C is outside"),
        (Equation(kind="polynomial"), [(0, 1), (1, 1)], "rise or fall"),
    ],
)
def test_points_that_give_no_curve_are_refused(equation, points, message):
    with pytest.raises(Refusal, match=message):
        fit_curve(equation, points, within=1e-5)


def test_a_signal_beyond_the_range_needs_a_margin():
    with pytest.raises(Refusal, match=r"65\.1 Ω is outside the curve"):
        sprt().value_at(65.1)
    assert sprt().value_at(65.1, margin=1) == pytest.approx(420.214, abs=2e-3)


@pytest.mark.parametrize(("t", "U"), [(0, 1), (50, 3), (100, 3), (150, 3), (200, 2), (400, 2)])
def test_between_two_uncertainties_the_larger_holds(t, U):
    stated = [CurveUncertainty(**decimals(at=at, U=U)) for at, U in [(200, 2), (0, 1), (100, 3)]]

    assert sprt(uncertainties=tuple(stated)).uncertainty_at(t).U == U


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"coefficients": decimals(Rtp=25, a=0)}, "Rtp, a, b, not Rtp, a"),
        ({"coefficients": decimals(Rtp=25, a=-1.2, b=0)}, "not that of a platinum"),
        ({"high": Decimal(660)}, "beyond its equation"),
        ({"uncertainties": ()}, "uncertainty"),
        ({"signal_unit": "mV"}, "such as Ω"),
        ({"unit": "K"}, "in °C"),
    ],
)
def test_a_curve_with_a_slip_is_refused(changes, message):
    with pytest.raises(Refusal, match=message):
        replace(sprt(), **changes).check()
