"""Curves and limited ranges, for which the DCC has no form, as LabCal writes them."""

from collections.abc import Iterator
from decimal import Decimal

from pydantic import TypeAdapter, ValidationError

from equipment.analysis.curves import Curve
from equipment.analysis.history import Limitation
from equipment.dcc.columns import numbers
from equipment.dcc.xml import Element, content, find_all, ref_types
from labcal.errors import Refusal

_CURVES = TypeAdapter(tuple[Curve, ...])
_LIMITATIONS = TypeAdapter(tuple[Limitation, ...])


def stated_curves(statements: list[Element]) -> tuple[Curve, ...]:
    try:
        return _CURVES.validate_python([_curve(each) for each in _lists(statements, "curve")])
    except ValidationError:
        raise Refusal("A curve in this DCC is incomplete.") from None


def stated_limitations(statements: list[Element]) -> tuple[Limitation, ...]:
    try:
        return _LIMITATIONS.validate_python([_fields(e) for e in _lists(statements, "limitation")])
    except ValidationError:
        raise Refusal("A limited range in this DCC cannot be read.") from None


def _lists(statements: list[Element], ref_type: str) -> Iterator[Element]:
    for statement in statements:
        yield from find_all(statement, "dcc:data/dcc:list", ref_type)


def _curve(holder: Element) -> dict[str, object]:
    def parts(ref_type: str) -> list[dict[str, object]]:
        return [_fields(each) for each in find_all(holder, "dcc:list", ref_type)]

    curve: dict[str, object] = {
        "unit": "",
        "signal_unit": "",
        "uncertainties": parts("uncertainty"),
    }
    for name in ("equation", "validity"):
        for fields in parts(name):
            curve |= fields
    return curve | {name: each for name in ("coefficients", "as_found") for each in parts(name)}


def _fields(holder: Element) -> dict[str, object]:
    return {
        mark: _value(quantity)
        for quantity in find_all(holder, "dcc:quantity")
        for mark in ref_types(quantity)
    }


def _value(quantity: Element) -> Decimal | str:
    """Of a hybrid, the last alternative is in the curve's own units."""
    reals = find_all(quantity, ".//si:real")
    found = numbers(reals[-1], "si:value") if reals else ()
    return found[0] if found else content(quantity, "dcc:noQuantity")
