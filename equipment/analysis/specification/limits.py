"""What a specification allows at a reading."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple, Protocol

from equipment.analysis.specification.terms import Basis, Term, total
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import Number, compact

Sum = tuple[Term, ...]
# The greatest of these sums holds.
Sums = tuple[Sum, ...]


def negated(sums: Sums) -> Sums:
    return tuple(tuple(replace(term, size=0 - term.size) for term in terms) for terms in sums)


class Limits(NamedTuple):
    """The least and the greatest error that is allowed. None leaves that side open."""

    lower: Decimal | None
    upper: Decimal | None


class Scale(Protocol):
    """The range that a specification is stated for."""

    @property
    def unit(self) -> str: ...

    def size_of(self, basis: Basis) -> Decimal: ...


@dataclass(frozen=True)
class Band:
    """A line of a class's table: what holds from `start` to `end`, or why nothing does."""

    start: Decimal
    end: Decimal
    sums: Sums
    problem: str = ""


@dataclass(frozen=True)
class ClassTable:
    unit: str
    bands: tuple[Band, ...]
    validity: str


@dataclass(frozen=True)
class Specification:
    """Limits of error, with the text that they were read from."""

    text: str
    lower: Sums | None = None
    """With their sign: a symmetric specification has negative terms here."""
    upper: Sums | None = None
    table: ClassTable | None = None
    bare_ratio: str = ""
    """A % or ppm that does not say of what. It is of the reading, unless the unit is a ratio."""

    def __str__(self) -> str:
        return self.text

    @property
    def is_plain_sum(self) -> bool:
        """One sum of terms, the same on both sides."""
        return bool(self.upper and len(self.upper) == 1 and self.lower == negated(self.upper))

    def limits(self, reading: Number, unit: str, range: Scale | None = None) -> Limits:
        """The limits of error at a reading, in the reading's `unit`.

        Shares of the reading are taken in the range's unit: 1 % in °F is not 1 % in °C.
        """
        own = self.table.unit if self.table else range.unit if range else unit
        self._require_unit(own)
        value = units.convert(Decimal(str(reading)), unit, own)

        def size_of(basis: Basis) -> Decimal:
            return value if basis == "reading" else self._size(basis, range, own)

        def side(sums: Sums | None) -> Decimal | None:
            if sums is None:
                return None
            greatest = max((total(terms, size_of, own) for terms in sums), key=abs)
            return units.convert_difference(greatest, own, unit)

        if self.table:
            size = side(self._band(self.table, value).sums)
            return Limits(size and -size, size)
        return Limits(side(self.lower), side(self.upper))

    def check(self, range: Scale) -> None:
        """Refuse now what `limits` would refuse at every reading of the range."""
        self._require_unit(range.unit)
        for term in self._terms():
            if term.size and term.basis not in (None, "reading"):
                self._size(term.basis, range, range.unit)

    def _terms(self) -> list[Term]:
        sides = [band.sums for band in self.table.bands] if self.table else [self.lower, self.upper]
        return [term for sums in sides for terms in sums or () for term in terms]

    def _require_unit(self, unit: str) -> None:
        stated = {term.unit for term in self._terms()} | {self.table.unit if self.table else ""}
        for each in sorted(stated - {""}):
            if not units.convertible(each, unit):
                shown = units.unit_symbol(unit) or "no unit"
                raise Refusal(f"“{self}” is in {each}, which does not convert to {shown}.")
        symbol = units.unit_symbol(unit)
        if self.bare_ratio and symbol.startswith(self.bare_ratio):
            absolute = f"{symbol} absolute" if symbol == self.bare_ratio else symbol
            raise Refusal(
                f"“{self}” is unclear for readings in {symbol}. "
                f"Write “{absolute}” or “{self.bare_ratio} of reading”."
            )

    def _size(self, basis: Basis, range: Scale | None, unit: str) -> Decimal:
        if range is None:
            raise Refusal(f"“{self}” depends on the {basis.replace('_', ' ')}: name a range.")
        try:
            return units.convert_difference(range.size_of(basis), range.unit, unit)
        except Refusal as refusal:
            raise Refusal(f"“{self}”: {refusal.message}") from None

    def _band(self, table: ClassTable, value: Decimal) -> Band:
        band = next((band for band in table.bands if band.start <= value <= band.end), None)
        if band is None or band.problem:
            at = units.with_unit(compact(value), table.unit)
            why = band.problem if band else f"It holds {table.validity}."
            raise Refusal(f"“{self}” gives no limit at {at}. {why}")
        return band
