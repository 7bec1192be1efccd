"""Numbers as people type and read them.

A typed number stays decimal text until it is calculated with, because its trailing zeros say how
finely it was read. The display helpers round by `labcal.rounding`.
"""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from labcal.errors import Refusal
from labcal.rounding import EXACT, to_digits, to_place
from labcal.rounding import Number as Number

MINUS = "−"
MAX_LENGTH = 60
MAX_EXPONENT = 40

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# The SI groups digits in threes with a space, on both sides of the decimal mark.
_SPACED = re.compile(r"[+-]?([0-9]{1,3}( [0-9]{3})+|[0-9]+)([.,]([0-9]{3} )*[0-9]+)?")


def plain_characters(text: str) -> str:
    """The text with its typographic dashes, spaces and full-width digits made ordinary."""
    return (text if text.isascii() else "".join(map(_ordinary, text))).strip()


@lru_cache(maxsize=1000)
def _ordinary(character: str) -> str:
    if unicodedata.category(character) == "Cf":
        return ""
    # Only these classes: full normalisation would turn 10² into 102.
    form = unicodedata.decomposition(character)
    if character.isspace() or form.startswith(("<wide>", "<noBreak>")):
        character = unicodedata.normalize("NFKC", character)
    return "-" if character in "−‐‒–" else character


def decimal_text(typed: str, *, field: str | None = None) -> str:
    """One typed number as text that `Decimal` and `float` accept, with its written digits.

    A single comma or point is always the decimal mark.

    >>> decimal_text(" −0,50 "), decimal_text("+2.30E-02"), decimal_text("1 000.000 2")
    ('-0.50', '0.0230', '1000.0002')
    """
    if len(typed.strip()) > MAX_LENGTH:
        raise Refusal(f"A number has at most {MAX_LENGTH} characters.", field=field)
    text = re.sub(r"^([+-]) +", r"\1", plain_characters(typed))
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "")
    if not _NUMBER.fullmatch(text):
        raise Refusal(_why_not_a_number(text), field=field)
    exponent = text.lower().partition("e")[2]
    if len(exponent) > 6 or abs(Decimal(text.replace(",", ".")).adjusted()) > MAX_EXPONENT:
        raise Refusal(
            f"“{text}” is out of range: numbers lie between "
            f"1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT}.",
            field=field,
        )
    return exact_text(Decimal(text.replace(",", ".")))


def exact_text(value: Decimal) -> str:
    """The number with just its own digits, and an exponent only where they need one."""
    # Writing 1.5e3 out as 1500 would claim two digits that were never read.
    text = str(value)
    return f"{value:f}" if "E-" in text else text


def _why_not_a_number(text: str) -> str:
    if not text:
        return "Enter a number."
    if re.fullmatch(r"[+-]?[0-9.,']+", text) and re.search(r"[0-9]", text):
        return f"“{text}” is unclear: write one decimal point or comma, and no thousands separator."
    return f"“{text}” is not a number."


def true_minus(text: str) -> str:
    """The text of a number, with the minus sign in place of the hyphen."""
    return text.replace("-", MINUS)


def written(value: Number, *, signed: bool = False) -> str:
    """A number with just the digits that it has.

    >>> written("-0.50"), written(1e-7), written("0.10", signed=True)
    ('−0.50', '0.0000001', '+0.10')
    """
    return _shown(Decimal(str(value)), signed)


def fixed(value: Number, places: int, *, signed: bool = False) -> str:
    """A number to so many decimal places.

    >>> fixed(2.675, 2), fixed(-0.004, 2), fixed(1234, -2)
    ('2.68', '0.00', '1200')
    """
    return _shown(to_place(value, -places), signed)


def significant(value: Number, digits: int = 3, *, signed: bool = False) -> str:
    """A number to so many significant digits, trailing zeros included.

    >>> significant(0.09, 2), significant(-3.2904e-5), significant(0.0996, 2)
    ('0.090', '−0.0000329', '0.10')
    """
    return _shown(to_digits(value, digits), signed)


def compact(value: Number, digits: int = 12, *, signed: bool = False) -> str:
    """A calculated number to at most so many significant digits, without trailing zeros.

    >>> compact(0.1 + 0.2), compact(50.0), compact(-1.0828871275e-11, 4)
    ('0.3', '50', '−1.083 × 10⁻¹¹')
    """
    return _shown(to_digits(value, digits).normalize(EXACT), signed)


def _shown(number: Decimal, signed: bool) -> str:
    if number.is_nan():
        raise ValueError("NaN cannot be shown as a figure.")
    sign = MINUS if number < 0 else "+" if signed and number > 0 else ""
    size = number.copy_abs()
    if size.is_infinite():
        return f"{sign}∞"
    if not size or -9 <= size.adjusted() < 12:
        return f"{sign}{size:f}"
    mantissa, _, exponent = f"{size:e}".partition("e")
    power = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{sign}{mantissa} × 10{power}"
