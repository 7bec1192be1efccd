"""Fictional weights with the figures of EURAMET cg-18, example H1, and of EA-4/02, example S2."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from equipment.analysis.history import Certificate, Point, Standard
from equipment.analysis.ranges import Range

# Nominal value, deviation, U, and the change since the year before, in g.
_SET = (
    "10 0.000010 0.000020 0.000025",
    "20 0.000000 0.000024 0.000030",
    "50 0.000000 0.000030 0.0000375",
    "100 -0.000100 0.000050 0.0000625",
    "200 0.000100 0.000100 0.000125",
)


def mass_standards(date: dt.date) -> tuple[Standard, Standard]:
    """Each with a certificate of that date, and one of the year before."""
    return (
        _weights("WS-02", "Set of class E2 weights, 10 g to 200 g", "E2", _SET, date),
        _weights("WS-03", "Class F2 weight of 10 kg", "F2", ["10000 0.005 0.045 0.015"], date),
    )


def _weights(tag: str, name: str, grade: str, rows: Sequence[str], date: dt.date) -> Standard:
    pieces = [tuple(map(Decimal, row.split())) for row in rows]
    certificates = []
    for age in 1, 0:
        day = date - dt.timedelta(days=365 * age)
        points = tuple(
            Point(reading=nominal, correction=deviation - age * change, U=U)
            for nominal, deviation, U, change in pieces
        )
        number = f"EX-{day.year}-{tag}"
        certificates.append(Certificate(number=number, date=day, unit="g", points=points))
    return Standard(
        tag=tag,
        name=name,
        unit="g",
        discrete=True,
        ranges=(Range(unit="g", specification=f"OIML R111 {grade}"),),
        certificates=tuple(certificates),
    )
