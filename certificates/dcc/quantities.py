"""The elements of a DCC, and figures as D-SI quantities with the digits that are printed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from lxml import etree

from certificates.snapshot.base import Figure
from labcal import units
from labcal.units.dsi import dsi_unit, foreign_unit, in_base_units

Element = etree._Element
Child = Element | str | None

NAMESPACES = {
    "dcc": "https://ptb.de/dcc",
    "si": "https://ptb.de/si",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def dcc(tag: str, *children: Child, ref_type: str = "") -> Element:
    element = _element("dcc", tag, children)
    if ref_type:
        element.set("refType", ref_type)
    return element


def si(tag: str, *children: Child) -> Element:
    return _element("si", tag, children)


def optional(tag: str, *children: Child) -> Element | None:
    """The element, unless it would be empty: the schema allows no empty lists or strings."""
    element = dcc(tag, *children)
    return element if len(element) or element.text else None


def text(tag: str, *paragraphs: str) -> Element | None:
    """An element of text content, unless there is none."""
    return optional(tag, *(optional("content", paragraph) for paragraph in paragraphs))


def _element(prefix: str, tag: str, children: tuple[Child, ...]) -> Element:
    element = etree.Element(f"{{{NAMESPACES[prefix]}}}{tag}", nsmap=NAMESPACES)
    for child in children:
        if isinstance(child, str):
            element.text = _NOT_IN_XML.sub(" ", child).strip()
        elif child is not None:
            element.append(child)
    return element


MISSING = "NaN"


@dataclass(frozen=True)
class Series:
    """Figures in one unit. `difference` is None where the snapshot does not say whether they are
    points on a scale or differences, which matters for a unit such as °F."""

    values: Sequence[str]
    unit: str
    difference: bool | None = None
    U: Sequence[str] = ()
    k: Sequence[str] = ()
    probability: Sequence[str] = ()


def quantity(label: str, series: Series, ref_type: str = "", definition: str = "") -> Element:
    described = text("description", definition)
    return dcc("quantity", text("name", label), described, _figures(series), ref_type=ref_type)


def single(figure: Figure, ref_type: str = "") -> Element:
    return quantity(figure.label, Series([figure.text], figure.unit), ref_type)


def _figures(series: Series) -> Element:
    if unit := dsi_unit(series.unit, difference=bool(series.difference)):
        return _reals(series, unit)
    own = _reals(series, foreign_unit(series.unit))
    base = in_base_units(series.unit)
    if not base or (series.difference is None and units.parse_unit(series.unit).offset):
        return own
    return si("hybrid", _reals(_converted(series, base), dsi_unit(base) or ""), own)


def _converted(series: Series, unit: str) -> Series:
    def each(figures: Sequence[str], difference: bool) -> list[str]:
        convert = units.convert_difference if difference else units.convert
        return [f and f"{convert(float(f), series.unit, unit):.12g}" for f in figures]

    values, U = each(series.values, bool(series.difference)), each(series.U, True)
    return Series(values, unit, series.difference, U, series.k, series.probability)


def _reals(series: Series, unit: str) -> Element:
    form = "" if len(series.values) == 1 else "XMLList"
    reals = si(
        "realListXMLList" if form else "real",
        si(f"value{form}", _listed(series.values)),
        si(f"unit{form}", unit),
    )
    if series.U:
        # D-SI has no coverage factor below 1.
        factors = [k if k and Decimal(k) >= 1 else "" for k in series.k]
        expanded = si(
            f"expandedMU{form}",
            si(f"valueExpandedMU{form}", _listed(series.U)),
            si(f"coverageFactor{form}", _listed(factors)),
            si(f"coverageProbability{form}", _listed(series.probability)),
        )
        reals.append(si(f"measurementUncertaintyUnivariate{form}", expanded))
    return reals


def _listed(figures: Iterable[str]) -> str:
    return " ".join(f"{Decimal(figure):f}" if figure else MISSING for figure in figures)
