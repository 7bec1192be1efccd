"""The example of NASA-HDBK-8739.19-5, tables 7-2 to 7-7."""

import pytest

from equipment.analysis.variables import days_to_limit, fit_drift
from labcal.errors import Refusal

MODEL = fit_drift([70, 86, 104, 135, 167, 173], [0.1, 0.11, 0.251, 0.299, 0.403, 0.615], order=2)


def test_fit():
    assert (*MODEL.coefficients, MODEL.s) == pytest.approx((1.5740675e-4, 1.6737925e-5, 0.07082866))
    (var_b1, covariance), (_, var_b2) = MODEL.covariance
    assert (var_b1, var_b2, covariance) == pytest.approx(
        (1.0100506e-6, 4.549472e-11, -6.606829e-9), abs=0, rel=1e-6
    )


def test_intervals():
    start = {"y0": 10.03, "u0": 0.28}
    assert MODEL.u(327.15334, 0.28) == pytest.approx(0.5)
    assert days_to_limit(MODEL, **start, lower=9, upper=11) == pytest.approx(140.09098)
    assert days_to_limit(MODEL, **start, upper=11) == pytest.approx(171.747998)


def test_a_bound_already_beyond_the_limit_leaves_no_time():
    assert days_to_limit(MODEL, y0=9.03, u0=0.28, lower=9) == 0


def test_a_steady_item_never_reaches_its_limit():
    assert days_to_limit(fit_drift([365, 365], [0, 0]), y0=0, u0=0.01, lower=-1, upper=1) is None


def test_too_little_history_is_refused():
    with pytest.raises(Refusal, match="needs 2 changes"):
        fit_drift([365], [0.1])
