import pytest

from equipment.analysis.curves.callendar import fit_callendar
from labcal.errors import Refusal

FIXED_POINTS = [
    (419.527, 253.8647),
    (231.928, 187.5820),
    (156.599, 159.8259),
    (29.7646, 111.5954),
    (0.0100, 100.0096),
    (-38.8344, 84.7125),
    (-80.0817, 68.2113),
]


def test_fixed_point_calibration():
    fit = fit_callendar(FIXED_POINTS)
    expected = (100.002441845, 3.9108314864e-3, -5.8025110277e-7, -1.0828871275e-11)
    assert pytest.approx(expected, rel=1e-8, abs=0) == (fit.R0, fit.A, fit.B, fit.C)
    assert max(abs(each.ohms) for each in fit.residuals) == pytest.approx(0.0058, abs=5e-5)
    assert max(abs(each.kelvins) for each in fit.residuals) == pytest.approx(0.015, abs=5e-4)


def test_iec_60751_comes_back_and_an_ice_point_does_not_fit_c():
    fit = fit_callendar(
        [(t, 100 * (1 + 3.9083e-3 * t - 5.775e-7 * t**2)) for t in (-0.01, 50, 200)]
    )
    assert pytest.approx((100, 3.9083e-3, -5.775e-7, 0)) == (fit.R0, fit.A, fit.B, fit.C)
    assert fit.s is None


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (FIXED_POINTS[:2], "3 different"),
        (FIXED_POINTS[:2] * 2, "3 different"),
        (FIXED_POINTS[-3:], "4 different"),
        ([(0, 100), (10, 90), (20, 80)], "must rise"),
        ([(0, 100), (10, 104), (2000, 800)], "Point 3"),
    ],
)
def test_points_that_give_no_curve_are_refused(points, message):
    with pytest.raises(Refusal, match=message):
        fit_callendar(points)
