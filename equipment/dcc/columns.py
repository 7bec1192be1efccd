"""One quantity of a DCC as a column of figures, whichever D-SI form it takes."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from equipment.dcc.xml import Element, find_all, text
from labcal import units
from labcal.errors import Refusal
from labcal.units.dsi import unit_from_dsi

_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?0*[0-3]?[0-9])?")


@dataclass(frozen=True, kw_only=True)
class DccColumn:
    values: tuple[Decimal, ...]
    unit: str
    U: tuple[Decimal, ...] = ()
    k: tuple[Decimal, ...] = ()

    def into(self, unit: str, *, difference: bool = False) -> "DccColumn":
        """The column in another unit. Errors and uncertainties are differences."""
        if unit == self.unit:
            return self
        if not units.convertible(self.unit, unit):
            shown = [units.unit_symbol(each) or "a plain number" for each in (self.unit, unit)]
            raise Refusal(f"it mixes {shown[0]} with {shown[1]}")
        convert = units.convert_difference if difference else units.convert
        values = tuple(convert(value, self.unit, unit) for value in self.values)
        U = tuple(units.convert_difference(size, self.unit, unit) for size in self.U)
        return replace(self, values=values, unit=unit, U=U)


def read_column(
    quantity: Element, *, unit: str | None = None, difference: bool = False
) -> DccColumn:
    """Of a hybrid's alternatives, the one in `unit`, or else the last: the first is plain SI.

    The uncertainty is taken from another alternative if this one has none.
    """
    columns, refusal = [], Refusal("a quantity holds no real numbers")
    for element in _alternatives(quantity):
        try:
            columns.append(_column(element))
        except UnknownUnit as unknown:
            refusal = unknown
    if not columns:
        raise refusal
    chosen = next((column for column in columns if column.unit == unit), columns[-1])
    uncertain = next((column for column in columns if column.U), None)
    if uncertain and not chosen.U:
        if len(uncertain.values) != len(chosen.values):
            raise Refusal("the alternatives of a quantity differ in length")
        chosen = replace(chosen, U=uncertain.into(chosen.unit).U, k=uncertain.k)
    return chosen if unit is None else chosen.into(unit, difference=difference)


class UnknownUnit(Refusal):
    """Another alternative of the same quantity may still be usable."""


def _alternatives(quantity: Element) -> list[Element]:
    holder = next(iter(find_all(quantity, "si:hybrid")), quantity)
    return [each for each in find_all(holder, "si:*") if _form(each) in ("real", "realListXMLList")]


def _form(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _column(element: Element) -> DccColumn:
    suffix = "XMLList" if _form(element) == "realListXMLList" else ""
    values = _numbers(element, f"si:value{suffix}")
    if not values:
        raise Refusal(f"the quantity on line {element.sourceline} has no values")
    written = set(text(element, f"si:unit{suffix}").split())
    if len(written) != 1:
        raise Refusal(f"the quantity on line {element.sourceline} does not have one unit")
    try:
        unit = unit_from_dsi(written.pop())
    except Refusal as refusal:
        raise UnknownUnit(refusal.message) from None
    U, k = _uncertainty(element, suffix, len(values))
    return DccColumn(values=values, unit=unit, U=U, k=k)


def _uncertainty(
    element: Element, suffix: str, count: int
) -> tuple[tuple[Decimal, ...], tuple[Decimal, ...]]:
    def listed(*names: str) -> tuple[Decimal, ...]:
        numbers = tuple(n for name in names for n in _numbers(element, f".//si:{name}{suffix}"))
        if len(numbers) not in (0, 1, count):
            raise Refusal(f"{count} values have {len(numbers)} uncertainties or coverage factors")
        return numbers * count if len(numbers) == 1 else numbers

    if expanded := listed("uncertainty", "valueExpandedMU"):
        if not (k := listed("coverageFactor")):
            raise Refusal("an expanded uncertainty has no coverage factor")
        return expanded, k
    standard = listed("standardUnc", "valueStandardMU")
    return standard, (Decimal(1),) * len(standard)


def _numbers(element: Element, path: str) -> tuple[Decimal, ...]:
    words = text(element, path).split()
    for word in words:
        if not _NUMBER.fullmatch(word):
            line = find_all(element, path)[0].sourceline
            raise Refusal(f"“{word[:40]}” on line {line} is not a number as a DCC writes it")
    return tuple(map(Decimal, words))
