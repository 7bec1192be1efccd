"""One quantity of a DCC as a column of a table, whichever D-SI form it takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from equipment.dcc.xml import Element, content, find_all, local_name, ref_types, text, words
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import written
from labcal.units.dsi import unit_from_dsi

_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?0*[0-3]?[0-9])?")
_LISTS = ("list", "realList", "realListXMLList")
_FORMS = ("real", "constant", *_LISTS)


@dataclass(frozen=True)
class DccFigure:
    value: Decimal
    unit: str
    U: Decimal | None = None
    """In the figure's unit."""
    k: Decimal | None = None

    def __str__(self) -> str:
        spread = "" if self.U is None else f" ± {written(self.U)}"
        return units.with_unit(written(self.value) + spread, self.unit)


Figures = tuple[DccFigure, ...]


@dataclass(frozen=True, kw_only=True)
class DccColumn:
    name: str
    marks: tuple[str, ...] = ()
    """Its refTypes, without their prefixes."""
    alternatives: tuple[Figures, ...] = ()
    """The same figures in several units. The first is plain SI, and the last as it was read."""
    texts: tuple[str, ...] = ()
    fault: str = ""
    """Why its figures cannot be read, which matters only if they are needed."""

    @property
    def cells(self) -> tuple[str, ...]:
        return tuple(map(str, self.figures())) if self.alternatives else self.texts

    @property
    def length(self) -> int:
        return len(self.alternatives[0] if self.alternatives else self.texts)

    @property
    def unit(self) -> str:
        return self.alternatives[-1][0].unit if self.alternatives else ""

    @property
    def has_uncertainty(self) -> bool:
        return any(figure.U is not None for each in self.alternatives for figure in each)

    def figures(self, unit: str | None = None) -> Figures:
        """The alternative in `unit`, or else the last, with the uncertainty that any gives."""
        if not self.alternatives:
            raise Refusal(self.fault or f"“{self.name}” holds no real numbers")
        rows = zip(*self.alternatives, strict=True)
        return tuple(_chosen(row, unit) for row in rows)

    def stretched(self, length: int) -> "DccColumn":
        """What is stated once holds for every row."""
        times = length if self.length == 1 else 1
        alternatives = tuple(each * times for each in self.alternatives)
        return replace(self, alternatives=alternatives, texts=self.texts * times)

    def followed_by(self, other: "DccColumn") -> "DccColumn":
        pairs = zip(self.alternatives, other.alternatives, strict=True)
        return replace(
            self, alternatives=tuple(a + b for a, b in pairs), texts=self.texts + other.texts
        )


def _chosen(forms: Sequence[DccFigure], unit: str | None) -> DccFigure:
    chosen = next((each for each in forms if each.unit == unit), forms[-1])
    for other in forms if chosen.U is None else ():
        if other.U is not None and units.convertible(other.unit, chosen.unit):
            U = units.convert_difference(other.U, other.unit, chosen.unit)
            return replace(chosen, U=U, k=other.k)
    return chosen


def read_columns(quantity: Element) -> list[DccColumn]:
    """One, unless it holds a list of lists, which is a table in itself."""
    holder = next(iter(find_all(quantity, "si:hybrid")), quantity)
    forms, marks = _children(holder, _FORMS), ref_types(quantity)
    if len(forms) == 1 and len(inner := _children(forms[0], _LISTS)) > 1:
        return [_column(DccColumn(name=_label(each)), [each], quantity) for each in inner]
    name = content(quantity, "dcc:name") or next(filter(None, map(_label, forms)), "")
    name = name or text(quantity, "dcc:description/dcc:formula/dcc:latex")
    column = DccColumn(name=name, marks=tuple(marks))
    if forms:
        return [_column(column, forms, quantity)]
    cells = find_all(quantity, "dcc:noQuantity/dcc:content")
    if len({cell.get("lang") for cell in cells}) > 1:
        return [replace(column, texts=(content(quantity, "dcc:noQuantity"),))]
    return [
        replace(column, texts=(*map(words, cells), *text(quantity, "dcc:charsXMLList").split()))
    ]


class UnknownUnit(Refusal):
    """Another alternative of the same quantity may still be usable."""


def _column(column: DccColumn, forms: list[Element], quantity: Element) -> DccColumn:
    alternatives, fault = [], ""
    try:
        for form in forms:
            try:
                alternatives.append(_with_relative_uncertainty(_figures(form), quantity))
            except UnknownUnit as unknown:
                fault = unknown.message
        if len({len(each) for each in alternatives}) > 1:
            raise Refusal("the alternatives of a quantity differ in length")
    except Refusal as refusal:
        return replace(column, fault=refusal.message)
    return replace(column, alternatives=tuple(alternatives), fault="" if alternatives else fault)


def _children(element: Element, names: Sequence[str]) -> list[Element]:
    return [each for each in element if local_name(each) in names]


def _label(form: Element) -> str:
    return text(form, "si:label") or text(form, "si:labelXMLList")


def _figures(form: Element, unit: str = "", shared: Element | None = None) -> Figures:
    """A list may state one `unit` and one `shared` uncertainty for its members."""
    if members := _children(form, _FORMS):
        unit = text(form, "si:listUnit") or unit
        stated = _children(form, ("listUnivariateUnc", "listMeasurementUncertaintyUnivariate"))
        shared = stated[0] if stated else shared
        return tuple(figure for each in members for figure in _figures(each, unit, shared))
    suffix = "XMLList" if local_name(form) == "realListXMLList" else ""
    values = numbers(form, f"si:value{suffix}")
    if not values:
        raise Refusal(f"the quantity on line {form.sourceline} has no values")
    names = text(form, "si:unitXMLList").split() or [text(form, "si:unit") or unit]
    if len(names) not in (1, len(values)) or not names[0]:
        raise Refusal(f"the quantity on line {form.sourceline} does not have a unit for each value")
    try:
        own = [unit_from_dsi(name) for name in names * (len(values) // len(names))]
    except Refusal as refusal:
        raise UnknownUnit(refusal.message) from None
    U, k = _uncertainty(form, suffix, len(values))
    if not U and shared is not None:
        U, k = _uncertainty(shared, "", len(values))
    return tuple(map(DccFigure, values, own, U, k) if U else map(DccFigure, values, own))


def _for_each(figures: tuple[Decimal, ...], count: int) -> tuple[Decimal, ...]:
    if len(figures) not in (0, 1, count):
        raise Refusal(f"{count} values have {len(figures)} uncertainties or coverage factors")
    return figures * count if len(figures) == 1 else figures


def _uncertainty(
    element: Element, suffix: str, count: int
) -> tuple[tuple[Decimal, ...], tuple[Decimal, ...]]:
    def listed(*names: str) -> tuple[Decimal, ...]:
        found = (n for name in names for n in numbers(element, f".//si:{name}{suffix}"))
        return _for_each(tuple(found), count)

    # The uncertainty of a constant is a standard one.
    if local_name(element) != "constant" and (expanded := listed("uncertainty", "valueExpandedMU")):
        if not (k := listed("coverageFactor")):
            raise Refusal("an expanded uncertainty has no coverage factor")
        return expanded, k
    standard = listed("standardUnc", "valueStandardMU", "uncertainty")
    return standard, (Decimal(1),) * len(standard)


def _with_relative_uncertainty(figures: Figures, quantity: Element) -> Figures:
    """It counts where there is no absolute one, and only if it comes with a coverage factor."""
    stated = find_all(quantity, "dcc:relativeUncertainty/*")
    if not stated or figures[0].U is not None:
        return figures
    suffix = "XMLList" if find_all(stated[0], "si:valueXMLList") else ""
    unit = unit_from_dsi(text(stated[0], f"si:unit{suffix}").partition(" ")[0])
    shares = _for_each(numbers(stated[0], f"si:value{suffix}"), len(figures))
    factors = _for_each(numbers(stated[0], f".//si:coverageFactor{suffix}"), len(figures))
    if not (shares and factors):
        return figures
    return tuple(
        replace(figure, U=abs(figure.value) * units.convert_difference(share, unit, ""), k=k)
        for figure, share, k in zip(figures, shares, factors, strict=True)
    )


def numbers(element: Element, path: str) -> tuple[Decimal, ...]:
    spelt = text(element, path).split()
    for word in spelt:
        if not _NUMBER.fullmatch(word):
            line = find_all(element, path)[0].sourceline
            raise Refusal(f"“{word[:40]}” on line {line} is not a number as a DCC writes it")
    return tuple(map(Decimal, spelt))
