"""Figures as D-SI quantities, with the digits that the certificate prints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from certificates.dcc.elements import Element, dcc, si, text
from certificates.snapshot.base import Figure
from labcal import units
from labcal.units.dsi import dsi_unit, foreign_unit, in_base_units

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


def quantity(label: str, series: Series, ref_type: str = "") -> Element:
    return dcc("quantity", text("name", label), _figures(series), ref_type=ref_type)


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
