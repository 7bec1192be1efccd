"""Curves and limited ranges as data, for which the DCC has no form of its own."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from certificates.dcc.quantities import Element, Series, dcc, quantity, text
from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.wording import coefficient_lines, equation_text
from equipment.analysis.history import Limitation

_EQUATION = (
    "kind", "sub_range", "thermocouple", "unit", "signal_unit",
    "channel", "function", "range", "conditions",
)  # fmt: skip


def limitation_list(limitation: Limitation) -> Element:
    return _in_words("limitation", vars(limitation))


def curve_statement(curve: Curve) -> Element:
    ends = {"low": curve.low, "high": curve.high}
    parts = dcc(
        "list",
        _in_words("equation", {name: getattr(curve, name) for name in _EQUATION}),
        _list("validity", *(_figure(name, end, curve.unit) for name, end in ends.items())),
        _coefficients("coefficients", curve),
        _coefficients("as_found", replace(curve, coefficients=curve.as_found))
        if curve.as_found
        else None,
        *(_uncertainty(each, curve.unit) for each in curve.uncertainties),
        ref_type="labcal_curve",
    )
    declaration = text("declaration", equation_text(curve))
    return dcc("statement", text("name", curve.title), declaration, dcc("data", parts))


def _coefficients(name: str, curve: Curve) -> Element:
    lines = coefficient_lines(curve)
    return _list(name, *(_figure(n, curve.coefficients[n], unit) for n, _, unit in lines))


def _uncertainty(stated: CurveUncertainty, unit: str) -> Element:
    return _list(
        "uncertainty",
        _figure("at", stated.at, unit),
        _figure("U", stated.U, unit, difference=True),
        _figure("k", stated.k, ""),
        _figure("dof", stated.dof, ""),
    )


def _figure(
    name: str, value: Decimal | None, unit: str, *, difference: bool = False
) -> Element | None:
    if value is None:
        return None
    return quantity(name, Series([str(value)], unit, difference), f"labcal_{name}")


def _in_words(name: str, fields: Mapping[str, str]) -> Element:
    quantities = (
        dcc("quantity", text("name", key), text("noQuantity", value), ref_type=f"labcal_{key}")
        for key, value in fields.items()
        if value
    )
    return _list(name, *quantities)


def _list(name: str, *quantities: Element | None) -> Element:
    return dcc("list", *quantities, ref_type=f"labcal_{name}")
