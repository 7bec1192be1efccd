"""A curve's equation and coefficients as they are printed."""

from decimal import Decimal

from equipment.analysis.curves.curve import Curve
from equipment.analysis.curves.equations import SUB_RANGES
from labcal import units

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_POWERS = {"A": 1, "B": 2, "C": 4}


def step_unit(unit: str) -> str:
    """The unit of a difference: K for °C."""
    if not units.parse_unit(unit).offset:
        return unit
    return "K" if units.parse_unit(unit).factor == 1 else "delta_degF"


def per(unit: str, of: str, power: int = 1) -> str:
    """The unit of a slope, or of a polynomial's coefficient."""
    above, below = (step_unit(u) if units.parse_unit(u).powers else "" for u in (unit, of))
    return f"{f'({above})' if above else 1}/({below})^{power}" if below else above


def equation_text(curve: Curve) -> str:
    x_unit, y_unit = (units.unit_symbol(each) or "1" for each in (curve.unit, curve.signal_unit))
    if curve.sub_range:
        return (
            f"W − Wr(t) = {SUB_RANGES[curve.sub_range].deviation}, where W = R / Rtp, Rtp is the "
            "resistance at the triple point of water, and Wr is the ITS-90 reference function."
        )
    if curve.kind == "callendar_van_dusen" and "C" in curve.coefficients:
        return "R = R0 (1 + A t + B t² + C (t − 100) t³), with t in °C, and C only below 0 °C."
    if curve.kind == "callendar_van_dusen":
        return "R = R0 (1 + A t + B t²), with t in °C."
    x = "t" if curve.thermocouple else "x"
    higher = (f"c{n} {x}{str(n).translate(_RAISED)}" for n in range(2, len(curve.coefficients)))
    terms = " + ".join(("c0", f"c1 {x}", *higher))
    if curve.thermocouple:
        return (
            f"E = Er(t) + {terms}, with t in °C and E in {y_unit} against a junction at 0 °C. "
            f"Er is the reference function of type {curve.thermocouple} (IEC 60584-1)."
        )
    return f"y = {terms}, with x in {x_unit} and y in {y_unit}."


def coefficient_lines(curve: Curve) -> list[tuple[str, str, str]]:
    """The name, text and unit of each."""
    return [(name, coefficient_text(value), _unit(curve, name)) for name, value in curve.listed()]


def coefficient_text(value: Decimal) -> str:
    """
    >>> [coefficient_text(Decimal(each)) for each in ("100.012029", "-0.000000577073", "0E-9")]
    ['100.012029', '-5.77073E-7', '0']
    """
    if not value:
        return "0"
    return f"{value:E}" if value.adjusted() < -2 else f"{value:f}"


def _unit(curve: Curve, name: str) -> str:
    if name in ("R0", "Rtp", "c0"):
        return curve.signal_unit
    if curve.kind == "polynomial":
        return per(curve.signal_unit, curve.unit, int(name[1:]))
    return per("1", curve.unit, _POWERS[name]) if name in _POWERS else ""
