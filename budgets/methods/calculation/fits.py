"""The curves that a test fits to its points: one for each channel, function and range."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from budgets.engine.quantiles import coverage_factor, student_cdf
from budgets.methods.calculation.budget import LEAST_USUAL_PROBABILITY, USUAL_PROBABILITY
from budgets.methods.calculation.figures import located
from budgets.methods.calculation.record import MANY_DOF
from budgets.methods.calculation.scope import PointScope, RunScope, TestScope
from budgets.methods.calculation.tables import k_text
from budgets.methods.format import fit_schema
from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.fitting import Fit, fit_curve
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain, to_digits, to_place

# Rounding a coefficient moves a value by no more than this share of the smallest U.
_ROUNDING = 1e-3
# A bath that misses an outer point by less than this share of the span has still reached it.
_NEAR_ENOUGH = Decimal("0.005")


@dataclass(frozen=True)
class FittedCurve:
    """`points` are the pairs of x and y. They, and the curve's uncertainties, follow `places`."""

    curve: Curve
    fit: Fit
    places: list[PointScope]
    points: list[tuple[float, float]]


def fitted_curves(test: TestScope) -> Iterator[FittedCurve]:
    if test.test.fit is None:
        return
    groups: dict[object, list[PointScope]] = {}
    for place in test.points:
        groups.setdefault((place.channel, place.range_key.identity), []).append(place)
    for places in groups.values():
        yield _fitted(test.test.fit, places)


def record_curves(found: RunScope, final: RunScope) -> Iterator[Curve]:
    for name, test in final.tests.items():
        for before, after in zip(
            fitted_curves(found.tests[name]), fitted_curves(test), strict=True
        ):
            adjusted = after.places[0].set == "as_left"
            yield replace(after.curve, as_found=before.curve.coefficients if adjusted else {})


def _fitted(declared: fit_schema.Fit, places: list[PointScope]) -> FittedCurve:
    points = [_point(declared, place) for place in places]
    equation, degree = declared.equation, declared.degree or 1
    # The slopes turn each U into the unit of x, and that says how many digits are needed.
    slopes = fit_curve(equation, points, degree=degree, within=1e-12).slopes
    sizes = [_along_x(declared, *pair) for pair in zip(places, slopes, strict=True)]
    if not min(sizes):
        raise Refusal("A curve needs an uncertainty above zero at every point.")
    fit = fit_curve(equation, points, degree=degree, within=_ROUNDING * min(sizes))
    last = to_digits(min(sizes), 2).adjusted() - 1
    uncertainties = tuple(
        _uncertainty(place, to_place(x, last), U, fit)
        for place, (x, _), U in zip(places, points, sizes, strict=True)
    )
    low, high = _ends(declared, places, [Decimal(f"{x:.12g}") for x, _ in points], last)
    key = places[0].range_key
    curve = Curve(
        **vars(equation),
        coefficients=fit.coefficients,
        low=low,
        high=high,
        uncertainties=uncertainties,
        channel=places[0].channel,
        function=key.function,
        range=key.range,
        conditions=key.conditions,
    )
    curve.check()
    return FittedCurve(curve, fit, places, points)


def _point(declared: fit_schema.Fit, place: PointScope) -> tuple[float, float]:
    with located(place):
        return float(place.formulas.number(declared.x)), float(place.formulas.number(declared.y))


def _along_x(declared: fit_schema.Fit, place: PointScope, slope: float) -> float:
    """The U of the point's result, which is one of x or else of y."""
    U, unit = place.evaluated.result.U, place.result_unit
    if place.relative_to:
        U, unit = U / abs(float(place.to_result)), place.unit
    of_x, of_y = (units.convertible(unit, each) for each in (declared.x_unit, declared.y_unit))
    if not (of_x or of_y):
        raise Refusal("For a fit, the result must be in a unit of its x or of its y.")
    sizes = [units.convert_difference(U, unit, declared.x_unit)] if of_x else []
    if of_y:
        sizes.append(units.convert_difference(U, unit, declared.y_unit) / abs(slope))
    return max(sizes)


def _uncertainty(place: PointScope, at: Decimal, U: float, fit: Fit) -> CurveUncertainty:
    """The point's own and the scatter about the curve, by Welch-Satterthwaite."""
    result, probability = place.evaluated.result, place.evaluated.probability
    own, k = U / result.k, result.k
    u = math.hypot(own, fit.s)
    inverse = (own / u) ** 4 / (result.dof or math.inf) + (fit.s / u) ** 4 / (fit.dof or math.inf)
    dof = 1 / inverse if inverse * MANY_DOF > 1 else None
    shortfall = probability - (2 * student_cdf(k, dof) - 1)
    if fit.s and shortfall > USUAL_PROBABILITY - LEAST_USUAL_PROBABILITY:
        k = coverage_factor(probability, dof)
    budget = place.test.budget
    floor = place.evaluated.accredited_cmc * U / result.U
    below_floor = float(to_digits(k * u, 2)) < floor
    upwards = result.cmc_applied or below_floor or (budget and budget.rounding == "up")
    return CurveUncertainty(
        at=at,
        U=Decimal(f"{to_digits(k * u, 2, 'up' if upwards else 'nearest'):f}"),
        k=Decimal(k_text(k)),
        dof=Decimal(plain(dof, 3)) if dof else None,
    )


def _ends(
    declared: fit_schema.Fit, places: list[PointScope], xs: list[Decimal], last: int
) -> tuple[Decimal, Decimal]:
    """From the lowest point to the highest, or to nominal values that lie next to them."""
    low, high = min(xs), max(xs)
    near = _NEAR_ENOUGH * (high - low)
    ends = [to_place(low, last), to_place(high, last)]
    for place, x in zip(places, xs, strict=True):
        if units.convertible(place.unit, declared.x_unit):
            nominal = Decimal(plain(units.convert(place.nominal, place.unit, declared.x_unit)))
            ends += [nominal] if abs(nominal - x) <= near else []
    least, most = (Decimal(str(each)) for each in declared.equation.domain)
    return Decimal(plain(max(min(ends), least))), Decimal(plain(min(max(ends), most)))
