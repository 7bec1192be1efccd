"""A fictional calibrator, used by its certificate, and a meter, used by its specification."""

import datetime as dt
from decimal import Decimal

from equipment.analysis.history import Certificate, Point, Standard
from equipment.analysis.range_tables import read_ranges

_CALIBRATOR = """\
Function;Range;Frequency;Drift
DC voltage;1 V;;0.01 % + 0.01 mV
DC voltage;1000 V;;0.01 % + 1 mV
AC voltage;30 V;45 Hz to 10 kHz;0.03 % + 0.6 mV
DC current;3 A;;0.04 % + 40 µA
AC current;3 A;45 Hz to 1 kHz;0.06 % + 100 µA
Resistance;10 kΩ;;0.009 % + 0.2 Ω
"""
# Function, conditions, unit, setting, correction and U.
_CERTIFIED = (
    ("DC voltage", "", "V", "0.5", "0.000004", "0.000012"),
    ("DC voltage", "", "V", "5", "-0.00002", "0.00010"),
    ("DC voltage", "", "V", "100", "0.000", "0.002"),
    ("AC voltage", "50 Hz", "V", "5", "0.0002", "0.0006"),
    ("AC voltage", "2 kHz", "V", "5", "-0.0004", "0.0008"),
    ("DC current", "", "A", "1", "0.00003", "0.00008"),
    ("AC current", "50 Hz", "A", "1", "-0.0001", "0.0003"),
    ("Resistance", "", "kΩ", "5", "0.00002", "0.00006"),
)
_METER = """\
Function;Range;Resolution;Specification;Period
DC voltage;10 V;0.0001 V;0.015 % + 0.004 % of range;1 year
DC voltage;100 V;0.001 V;0.02 % + 0.006 % of range;1 year
DC current;3 A;0.0001 A;0.1 % + 0.02 % of range;1 year
"""


def electrical_standards(date: dt.date) -> tuple[Standard, Standard]:
    """Each with one certificate, of that date."""
    points = tuple(
        Point(
            function=function,
            conditions=conditions,
            unit="" if unit == "V" else unit,
            reading=Decimal(setting),
            correction=Decimal(correction),
            U=Decimal(U),
        )
        for function, conditions, unit, setting, correction, U in _CERTIFIED
    )
    certified = Certificate(number=f"EX-{date.year}-MC-01", date=date, unit="V", points=points)
    conforming = Certificate(
        number=f"EX-{date.year}-DM-01", date=date, unit="V", points=(), conforms=True
    )
    calibrator = Standard(
        tag="MC-01",
        name="Multifunction calibrator",
        unit="V",
        ranges=read_ranges(_CALIBRATOR),
        certificates=(certified,),
    )
    meter = Standard(
        tag="DM-01",
        name="Reference multimeter",
        unit="V",
        ranges=read_ranges(_METER),
        used_by="specification",
        certificates=(conforming,),
    )
    return calibrator, meter
