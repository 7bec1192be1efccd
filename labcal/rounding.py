"""The one rule for rounding a figure (docs/mathematics.md): decimally, halves away from zero.

Binary noise never decides a digit. 2.675 is stored just below the half and still rounds to 2.68,
and 7.000000000000001 rounded up to two digits is 7.0. Text from here is for storing and parsing;
`labcal.numbers` sets the same figures with a true minus sign.
"""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Literal

Number = Decimal | float | int | str
RoundingMode = Literal["nearest", "up"]

# Wide enough to write any float to any place.
EXACT = Context(prec=1000)
_GUARD_PLACES = 7


@dataclass(frozen=True, slots=True)
class Rounding:
    digits: int = 2
    mode: RoundingMode = "nearest"


@dataclass(frozen=True, slots=True)
class Reported:
    """Rounded text, without exponent or negative zero."""

    value: str
    U: str


TWO_DIGITS = Rounding()


def to_place(number: Number, place: int) -> Decimal:
    """To a multiple of 10**place."""
    return _quantised(_quantised(Decimal(str(number)), place - _GUARD_PLACES), place)


def to_digits(number: Number, digits: int, mode: RoundingMode = "nearest") -> Decimal:
    """To so many significant digits, trailing zeros included."""
    exact = _denoised(number) if digits <= 6 else Decimal(str(number))
    if not exact:
        return Decimal(0)
    place = exact.adjusted() - digits + 1
    rounded = _quantised(exact, place, ROUND_UP if mode == "up" else ROUND_HALF_UP)
    carried = rounded.adjusted() > exact.adjusted()
    return _quantised(rounded, place + 1) if carried else rounded


def round_to_place(number: Number, place: int) -> str:
    """`round_to_place(0.1475, -3)` is "0.148"."""
    return f"{to_place(number, place):f}"


def round_significant(number: Number, digits: int, mode: RoundingMode = "nearest") -> str:
    """`round_significant(0.0996, 2)` is "0.10"."""
    return f"{to_digits(number, digits, mode):f}"


def plain(number: Number, digits: int = 12) -> str:
    """At most so many significant digits, without exponent or trailing zeros."""
    return f"{to_digits(number, digits).normalize(EXACT):f}"


def brief(number: Number) -> str:
    """Six digits for a message, with an exponent if the number is very large or small."""
    return f"{float(to_digits(number, 6)):g}"


def report(
    value: float,
    expanded: float,
    rounding: Rounding = TWO_DIGITS,
    *,
    floor: float = 0.0,
    noise: float = 0.0,
) -> Reported:
    """A result as printed (GUM 7.2.6): U to significant digits, the value to the same place.

    U never rounds to below `floor`, the laboratory's CMC. With U = 0 the value keeps its digits
    down to `noise`, the rounding error of its computation.

    >>> report(7.08758, 0.016)
    Reported(value='7.088', U='0.016')
    """
    if expanded == 0:
        place = Decimal(noise or abs(value) * 1e-16).adjusted() + 2 if value else 0
        return Reported(f"{_quantised(Decimal(str(value)), place).normalize(EXACT):f}", "0")
    U = to_digits(expanded, rounding.digits, rounding.mode)
    if _denoised(floor) > U:
        U = to_digits(floor, rounding.digits, "up")
    return Reported(round_to_place(value, U.adjusted() - rounding.digits + 1), f"{U:f}")


def _denoised(number: Number) -> Decimal:
    return Decimal(format(number if isinstance(number, float) else Decimal(str(number)), ".11e"))


def _quantised(number: Decimal, place: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    if not number.is_finite():
        return number
    rounded = number.quantize(Decimal(f"1e{place}"), rounding, EXACT)
    return rounded or rounded.copy_abs()
