"""A fitted curve as tables of results: its residuals with its coefficients, and its values."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from budgets.methods.calculation.accredited_scope import covering
from budgets.methods.calculation.fits import FittedCurve, fitted_curves
from budgets.methods.calculation.scope import TestScope
from budgets.methods.outcome import Figure, OutcomeColumn, PointOutcome, ScopeMatch, TestOutcome
from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.wording import coefficient_lines, equation_text, per, step_unit
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import written
from labcal.rounding import plain, round_significant, round_to_place, to_digits
from labcal.sentences import Quantity, Sentence, compose, worded

MOST_ROWS = 500


def fit_tables(test: TestScope) -> Iterator[TestOutcome]:
    """As left, only the curves of what was read again."""
    for number, fitted in enumerate(fitted_curves(test), 1):
        first, curve = fitted.places[0], fitted.curve
        if first.set != test.run.set:
            continue
        title = ", ".join(filter(None, (test.test.title, curve.channel, str(curve.key))))
        name = f"{test.test.name}.{number}"
        residuals = _table(f"{name}.fit", f"{title}: fitted curve", curve, *_residuals(fitted))
        residuals = _marked(residuals, fitted, [place.nominal for place in fitted.places])
        notes = _notes(fitted)
        yield replace(
            residuals,
            figures=tuple(
                Figure(name, f"Coefficient {name}", unit, float(text), text)
                for name, text, unit in coefficient_lines(curve)
            ),
            notes=tuple(map(worded, notes)),
            marked_notes=notes,
        )
        if test.test.fit and test.test.fit.step:
            values = _values(curve, first.formulas.number(test.test.fit.step))
            table = _table(f"{name}.table", f"{title}: table of the curve", curve, *values)
            yield _marked(table, fitted)


def _marked(
    table: TestOutcome, fitted: FittedCurve, nominals: Sequence[Decimal] = ()
) -> TestOutcome:
    """Each row with its match in the scope. A measured point goes by its nominal value."""
    if not units.convertible(fitted.places[0].unit, fitted.curve.unit):
        nominals = ()
    unit = fitted.places[0].unit if nominals else fitted.curve.unit
    values = nominals or [Decimal(point.nominal) for point in table.points]
    points = (
        replace(point, accredited_scope=_match(fitted, value, unit, Decimal(point.cells[-2])))
        for point, value in zip(table.points, values, strict=True)
    )
    return replace(table, points=tuple(points))


def _match(fitted: FittedCurve, value: Decimal, unit: str, U: Decimal) -> ScopeMatch | None:
    curve, lines = fitted.curve, fitted.places[0].run.facts.accredited_scope
    if lines is None:
        return None
    if not all(place.evaluated.accredited_cmc for place in fitted.places):
        return ScopeMatch(why_outside="The curve rests on a point that is outside.")
    try:
        line, size = covering(lines, value, unit, curve.key)
    except Refusal as refusal:
        return ScopeMatch(why_outside=refusal.message)
    cmc = float(f"{units.convert_difference(size, unit, curve.unit):.12g}")
    if float(U) < cmc:
        return ScopeMatch(why_outside=f"The curve's U is below the CMC for {line.range}.")
    return ScopeMatch(line, cmc)


def _table(
    name: str, label: str, curve: Curve, columns: list[OutcomeColumn], rows: Iterable[Sequence[str]]
) -> TestOutcome:
    points = tuple(
        PointOutcome(
            point=str(index),
            nominal=cells[0],
            label="",
            channel=curve.channel,
            title=units.with_unit(written(cells[0]), curve.unit),
            figures=(),
            result=None,
            checks=(),
            verdict=None,
            cells=tuple(cells),
        )
        for index, cells in enumerate(rows)
    )
    return TestOutcome(name, label, curve.unit, None, tuple(columns), points, marked_notes=())


def _labels(curve: Curve) -> tuple[str, str]:
    if not curve.is_thermometer:
        return "Reference value x", "Signal y"
    return "Temperature t", "Emf E" if curve.thermocouple else "Resistance R"


def _columns(curve: Curve, *between: OutcomeColumn) -> list[OutcomeColumn]:
    x, y = _labels(curve)
    return [
        OutcomeColumn("x", x, curve.unit, "reference"),
        OutcomeColumn("y", y, curve.signal_unit, "indication"),
        *between,
        OutcomeColumn("U", "Expanded uncertainty U", step_unit(curve.unit), "other"),
        OutcomeColumn("k", "Coverage factor k", "", "other"),
    ]


def _stated(uncertainty: CurveUncertainty) -> tuple[str, str]:
    return f"{uncertainty.U:f}", f"{uncertainty.k:f}"


def _places(curve: Curve) -> tuple[int, int]:
    """The last digit of x and of y: the second of the smallest U."""
    least = min(float(each.U) for each in curve.uncertainties)
    flattest = min(abs(curve.slope_at(float(end))) for end in (curve.low, curve.high))
    return to_digits(least, 2).adjusted() - 1, to_digits(least * flattest, 2).adjusted() - 1


def _residuals(fitted: FittedCurve) -> tuple[list[OutcomeColumn], list[Sequence[str]]]:
    curve, fit = fitted.curve, fitted.fit
    x_place, y_place = _places(curve)
    columns = _columns(
        curve,
        OutcomeColumn("residual", "Residual", step_unit(curve.signal_unit), "other"),
        OutcomeColumn("equivalent", "Its equivalent", step_unit(curve.unit), "other"),
    )
    rows = zip(fitted.points, fit.residuals, fit.slopes, curve.uncertainties, strict=True)
    return columns, [
        (
            round_to_place(x, x_place),
            round_to_place(y, y_place),
            round_to_place(residual, y_place),
            round_to_place(residual / slope, x_place),
            *_stated(uncertainty),
        )
        for (x, y), residual, slope, uncertainty in rows
    ]


def _values(curve: Curve, step: Decimal) -> tuple[list[OutcomeColumn], list[Sequence[str]]]:
    if step <= 0 or (curve.high - curve.low) / step > MOST_ROWS:
        raise Refusal(
            f"The step of a curve's table is above zero and gives at most {MOST_ROWS} rows."
        )
    _, y_place = _places(curve)
    multiples = range(math.ceil(curve.low / step), math.floor(curve.high / step) + 1)
    xs = [n * step for n in multiples] if len(multiples) > 1 else [curve.low, curve.high]
    slope = OutcomeColumn("slope", "Slope", per(curve.signal_unit, curve.unit), "other")
    return _columns(curve, slope), [
        (
            plain(x),
            round_to_place(curve.signal_at(float(x)), y_place),
            round_significant(curve.slope_at(float(x)), 5),
            *_stated(curve.uncertainty_at(float(x))),
        )
        for x in xs
    ]


def _notes(fitted: FittedCurve) -> tuple[Sentence, ...]:
    curve, fit = fitted.curve, fitted.fit
    unit, step = (units.unit_symbol(each) for each in (curve.unit, step_unit(curve.unit)))
    probability = min(place.evaluated.probability for place in fitted.places)
    holds = compose(
        "The curve holds from {low} to {high}. {U} is that of a value found from it, for a "
        "coverage probability of about {p}; between two points the larger one applies.",
        p=Quantity(plain(100 * probability, 2 if probability < 0.99 else 3), "%"),
        low=Quantity(f"{curve.low:f}", unit),
        high=Quantity(f"{curve.high:f}", unit),
    )
    scatter: Sentence = ("No point is spare, so the residuals do not test the equation.",)
    if fit.dof:
        scatter = compose(
            "The fit is by unweighted least squares, and a residual is measured − fitted. {U} "
            "includes their standard deviation, {s}.",
            s=Quantity(round_significant(fit.s, 2), step),
        )
    return (equation_text(curve),), holds, scatter
