"""The sum of terms behind every specification, and the four terms that the register stores.

>>> tolerance = Tolerance(percent_of_reading="0.5", digits="2")
>>> tolerance.text("V")
'±(0.5 % of reading + 2 digits)'
>>> tolerance.at({"reading": Decimal(-10), "resolution": Decimal("0.01")}.__getitem__)
Decimal('0.070')
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Self

from labcal.numbers import decimal_text, written
from labcal.units import convert_difference, with_unit

Basis = Literal["reading", "span", "resolution", "range", "full_scale", "maximum"]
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


@dataclass(frozen=True)
class Term:
    """So many `parts` of a basis or, without a basis, an amount in `unit`."""

    size: Decimal
    basis: Basis | None = None
    parts: int = 1
    unit: str = ""
    """Empty for the unit of the sum."""


def total(terms: Iterable[Term], bases: Bases, unit: str = "") -> Decimal:
    """The terms add up linearly, in `unit`."""
    result = Decimal(0)
    for term in terms:
        if term.basis is None:
            result += convert_difference(term.size, term.unit or unit, unit)
        elif term.size:
            result += term.size / term.parts * abs(bases(term.basis))
    return result


def sum_of_terms(sizes: Mapping[str, Decimal], bases: Bases) -> Decimal:
    """The half-width that terms add up to. `sizes` has the names of `Tolerance`."""
    relative = (Term(sizes[n], t.basis, t.parts) for n, t in RELATIVE_TERMS.items() if n in sizes)
    return total((Term(sizes.get("absolute", Decimal(0))), *relative), bases)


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
