"""A tolerance as makers state it: a sum of terms, its size at a reading, and its wording.

>>> tolerance = Tolerance(percent_of_reading="0.5", digits="2")
>>> tolerance.text("V")
'±(0.5 % of reading + 2 digits)'
>>> tolerance.at({"reading": Decimal(-10), "resolution": Decimal("0.01")}.__getitem__)
Decimal('0.070')
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Self

from labcal.numbers import decimal_text, written
from labcal.units import with_unit

Basis = Literal["reading", "span", "resolution"]
# Gives a basis in the tolerance's unit, or raises. It is asked only for those that a term needs.
Bases = Callable[[Basis], Decimal]


@dataclass(frozen=True)
class RelativeTerm:
    """A kind of term that counts so many parts of a basis."""

    basis: Basis
    parts: int
    words: str


RELATIVE_TERMS = {
    "percent_of_reading": RelativeTerm("reading", 100, "% of reading"),
    "percent_of_range": RelativeTerm("span", 100, "% of range"),
    "digits": RelativeTerm("resolution", 1, "digits"),
}
# The fields in which an item or an agreement stores each term.
FIELDS = {
    "absolute": "tolerance",
    "percent_of_reading": "tolerance_of_reading",
    "percent_of_range": "tolerance_of_range",
    "digits": "tolerance_digits",
}


def sum_of_terms(sizes: Mapping[str, Decimal], bases: Bases) -> Decimal:
    """The half-width that terms add up to. `sizes` has the names of `Tolerance`."""
    total = sizes.get("absolute", Decimal(0))
    for name, term in RELATIVE_TERMS.items():
        if size := sizes.get(name):
            total += size / term.parts * abs(bases(term.basis))
    return total


@dataclass(frozen=True, kw_only=True)
class Tolerance:
    """A symmetric tolerance: the sum of the terms that are given, as decimal text."""

    absolute: str = ""
    percent_of_reading: str = ""
    percent_of_range: str = ""
    digits: str = ""

    @classmethod
    def of(cls, record: object) -> Self:
        return cls(**{name: getattr(record, field) for name, field in FIELDS.items()})

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def terms(self) -> dict[str, str]:
        return {name: size for name, size in vars(self).items() if size}

    def at(self, bases: Bases) -> Decimal:
        """Summed in the unit that it was stated in: 1 % of a reading in °F is not 1 % in °C."""
        return sum_of_terms({n: Decimal(decimal_text(s)) for n, s in self.terms.items()}, bases)

    def text(self, unit: str, *, verbatim: bool = False) -> str:
        """`verbatim` leaves each size as it is stored and "digits" in the plural."""
        terms = []
        for name, size in self.terms.items():
            figure = size if verbatim else written(size)
            if name == "absolute":
                terms.append(with_unit(figure, unit))
            elif name == "digits" and size == "1" and not verbatim:
                terms.append("1 digit")
            else:
                terms.append(f"{figure} {RELATIVE_TERMS[name].words}")
        return f"±({' + '.join(terms)})" if len(terms) > 1 else "".join(f"±{t}" for t in terms)
