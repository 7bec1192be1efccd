"""Another laboratory's coefficients as a curve.

Their names suggest the equation. It is taken only if it reproduces the certificate's own table,
which also settles the units and the direction of a polynomial, and gives the uncertainty.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import cast

from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.equations import (
    HIGHEST_DEGREE,
    NEAR_FIXED_POINT,
    SUB_RANGES,
    SubRangeName,
)
from equipment.analysis.history import rounding_of
from equipment.dcc.columns import DccColumn, DccFigure, Figures
from equipment.dcc.tables import DccTable
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact

_SYMBOL = re.compile(r"R0|Rtp|[A-Da-dKk][0-9]{0,2}")
_TRIPLE_POINT = re.compile(r"r\(?(tpw?|wtp|0[.,]01(°c)?|273[.,]16k?)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Signals:
    """A table of what a sensor gave, in another unit than that of the values applied."""

    values: Figures
    signals: Figures


def coefficients_in(table: DccTable) -> dict[str, DccFigure]:
    """Nothing, unless the table is one of coefficients."""
    named = [(_symbol(c), c) for c in table.columns if c.alternatives and c.length == 1]
    found = {symbol: column.figures()[0] for symbol, column in named if symbol}
    return found if len(found) >= 2 and len(found) == sum(bool(s) for s, _ in named) else {}


def _symbol(column: DccColumn) -> str:
    for name in (column.name, *column.name.split()[-1:], *column.marks):
        bare = re.sub(r"(?i:coefficient|koeffizient)|[\s_{}$]", "", name).replace("₀", "0")
        if _TRIPLE_POINT.fullmatch(bare):
            return "Rtp"
        if _SYMBOL.fullmatch(bare) and bare not in ("k", "K"):
            return bare
    return ""


def curve_from(
    coefficients: dict[str, DccFigure], table: Signals, valid: Sequence[DccFigure]
) -> Curve:
    """Raises a refusal whose message completes the sentence "It was not used: ..."."""
    is_platinum = bool({"R0", "Rtp"} & coefficients.keys())
    unit, signal_unit = (
        ("degC", "ohm") if is_platinum else (table.values[0].unit, table.signals[0].unit)
    )
    values = [_converted(each, unit) for each in table.values]
    signals = [_converted(each, signal_unit) for each in table.signals]
    ends = [_converted(end, unit) for end in valid if units.convertible(end.unit, unit)] or values
    blank = Curve(
        kind="polynomial",
        unit=unit,
        signal_unit=signal_unit,
        coefficients={},
        low=min(end.value for end in ends),
        high=max(end.value for end in ends),
        uncertainties=(CurveUncertainty(U=Decimal(1)),),
    )
    fault = Refusal("its coefficients are of no equation that LabCal knows")
    for curve in _candidates(coefficients, blank):
        try:
            curve.check()
            return replace(curve, uncertainties=tuple(_uncertainties(curve, values, signals)))
        except Refusal as refusal:
            fault = refusal
    raise fault


def _converted(figure: DccFigure, unit: str) -> DccFigure:
    U = None if figure.U is None else units.convert_difference(figure.U, figure.unit, unit)
    return DccFigure(units.convert(figure.value, figure.unit, unit), unit, U, figure.k)


def _candidates(stated: dict[str, DccFigure], blank: Curve) -> Iterator[Curve]:
    given = {name: figure.value for name, figure in stated.items()}
    for name in given.keys() & {"R0", "Rtp"}:
        if units.convertible(stated[name].unit, "ohm"):
            given[name] = _converted(stated[name], "ohm").value
    if "R0" in given:
        coefficients = {name.upper(): value for name, value in given.items()}
        yield replace(blank, kind="callendar_van_dusen", coefficients=coefficients)
    elif "Rtp" in given:
        # A number after the letter, as in a8, is that of the sub-range.
        coefficients = {n if n == "Rtp" else n[0].lower(): value for n, value in given.items()}
        for name, each in SUB_RANGES.items() if len(coefficients) == len(given) else ():
            reaches = (
                each.low - NEAR_FIXED_POINT <= blank.low
                and blank.high <= each.high + NEAR_FIXED_POINT
            )
            if reaches and {"Rtp", *each.coefficients} == coefficients.keys():
                sub_range = cast(SubRangeName, name)
                yield replace(blank, kind="its90", sub_range=sub_range, coefficients=coefficients)
    else:
        for powers in _powers(given):
            if len(powers) == len(given) and max(powers) <= HIGHEST_DEGREE:
                terms = {f"c{n}": powers.get(n, Decimal(0)) for n in range(max(powers) + 1)}
                yield replace(blank, coefficients=terms)


def _powers(given: dict[str, Decimal]) -> Iterator[dict[int, Decimal]]:
    """Letters may count up from the constant or the linear term, or down to either."""
    if all(name[1:] for name in given):
        yield {int(name[1:]): value for name, value in given.items()}
    elif not any(name[1:] for name in given):
        in_order = [given[name] for name in sorted(given, key=str.lower)]
        for terms in (in_order, in_order[::-1]):
            yield dict(enumerate(terms))
            yield dict(enumerate(terms, 1))


def _uncertainties(
    curve: Curve, values: list[DccFigure], signals: list[DccFigure]
) -> Iterator[CurveUncertainty]:
    margin = float(curve.high - curve.low) / 50
    rows = [
        (x, y) for x, y in zip(values, signals, strict=True) if curve.covers(float(x.value), margin)
    ]
    if len(rows) < 2:
        raise Refusal("the table has too few points in the curve's range to check it")
    for value, signal in rows:
        at = float(value.value)
        slope = abs(curve.slope_at(at, margin))
        sizes = [
            (float(f.U) / per, f.k) for f, per in ((value, 1.0), (signal, slope)) if f.U and per
        ]
        U, k = max(sizes, key=lambda size: size[0], default=(0.0, None))
        if not (U and k):
            if at == 0:
                continue
            raise Refusal("its table states no uncertainty")
        allowed = (U + float(rounding_of(value.value))) * slope + float(rounding_of(signal.value))
        if abs(curve.signal_at(at, margin) - float(signal.value)) > allowed:
            raise Refusal(f"its coefficients do not give {signal} at {value}, as the table does")
        yield CurveUncertainty(at=value.value, U=Decimal(compact(U, 3)), k=k)
