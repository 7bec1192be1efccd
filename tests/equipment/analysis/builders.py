"""Short ways to write a standard's history."""

from datetime import date
from decimal import Decimal

from equipment.analysis.history import Certificate, Point, Standard
from equipment.analysis.ranges import RangeKey

DAY = date(2025, 9, 1)


def point(reading, correction, U="0.04", *, channel="", unit="", key=(), test="", **figures):
    figures |= {"reading": reading, "correction": correction, "U": U}
    decimals = {name: Decimal(str(figure)) for name, figure in figures.items()}
    return Point(channel=channel, unit=unit, test=test, **vars(RangeKey(*key)), **decimals)


def certificate(year, *points, unit="degC"):
    return Certificate(id=year, number=f"C-{year}", date=date(year, 3, 1), unit=unit, points=points)


def standard(*certificates, unit="degC", tag="REF-1", **options):
    return Standard(tag=tag, unit=unit, certificates=certificates, **options)


def yearly(*corrections, **options):
    """One point at 20 °C, each 1 March up to 2025."""
    first = 2026 - len(corrections)
    history = (certificate(first + i, point(20, each)) for i, each in enumerate(corrections))
    return standard(*history, **options)
