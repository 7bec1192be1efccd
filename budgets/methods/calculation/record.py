"""What a run leaves behind for later ones: the item's calibration record, and kept figures."""

from collections.abc import Iterator
from decimal import Decimal

from budgets.methods.calculation.digits import place_in, place_of
from budgets.methods.calculation.figures import figure_of, figures_defined
from budgets.methods.calculation.scope import PointScope, RunScope, Scope
from budgets.methods.calculation.tables import k_text
from budgets.methods.outcome import Kept, RecordPoint
from labcal import units
from labcal.rounding import plain, round_to_place, to_digits

# As good as infinite.
MANY_DOF = 1000


def record_points(found: RunScope, final: RunScope) -> Iterator[RecordPoint]:
    """Corrections as the certificate prints them, so that record and certificate agree."""
    for name, test in final.tests.items():
        if not (test.test.budget and test.test.record):
            continue
        # A centrifuge's timer is not a point on its scale of speed.
        on_scale = test.test.by_function or units.convertible(test.unit, final.run_values.unit)
        scale = "" if on_scale else test.test.title
        for before, after in zip(found.tests[name].points, test.points, strict=True):
            adjusted = after.set == "as_left"
            result = after.evaluated.result
            measured = test.test.budget.kind == "value"
            indication = after.nominal if measured else after.meaning("indication")
            yield RecordPoint(
                test=name,
                channel=" ".join(filter(None, (scale, after.channel, after.point.label))),
                scale=scale,
                unit=after.unit,
                nominal=f"{after.nominal:f}",
                indication=_like_result(indication, after),
                as_found=_correction(before),
                as_left=_correction(after) if adjusted else None,
                U=_uncertainty(after),
                k=k_text(result.k),
                as_found_U=_uncertainty(before) if adjusted else None,
                dof=plain(result.dof, 3) if result.dof and result.dof < MANY_DOF else None,
                **vars(after.range_key),
            )


def kept_figures(final: RunScope) -> Iterator[Kept]:
    scopes: list[Scope] = [final, *(test for test in final.tests.values() if test.points)]
    for scope in scopes:
        for defined in figures_defined(scope):
            if defined.keep and (figure := figure_of(scope, defined)):
                yield Kept(figure.name, figure.value, figure.unit)


def _as_read(text: str, place: PointScope) -> str:
    """A figure of the result in the unit of the readings, to which corrections are added."""
    return f"{units.convert_difference(Decimal(text), place.result_unit, place.unit):f}"


def _uncertainty(place: PointScope) -> str:
    text = place.evaluated.result.reported.U
    if not place.relative_to:
        return _as_read(text, place)
    # One digit more than was printed, so that rounding twice takes nothing off.
    U = Decimal(text) / abs(place.to_result)
    rounded = round_to_place(float(U), U.adjusted() - 2)
    if float(Decimal(rounded) * abs(place.to_result)) < place.evaluated.accredited_cmc:
        return f"{to_digits(float(U), 3, 'up'):f}"
    return rounded


def _value(place: PointScope) -> str:
    result = place.evaluated.result
    if not place.relative_to:
        return _as_read(result.reported.value, place)
    return round_to_place(result.value / float(place.to_result), place_of(_uncertainty(place)))


def _like_result(number: Decimal, place: PointScope) -> str:
    if number == place.nominal:
        return f"{place.nominal:f}"
    if place.relative_to:
        return round_to_place(float(number), place_of(_uncertainty(place)) + 1)
    printed = place.evaluated.result.reported.value
    return round_to_place(float(number), place_in(printed, place.result_unit, place.unit))


def _correction(place: PointScope) -> str:
    value = Decimal(_value(place))
    kind = place.test.budget.kind if place.test.budget else "correction"
    correction = {"error": -value, "correction": value, "value": value - place.nominal}[kind]
    return f"{correction or abs(correction):f}"
