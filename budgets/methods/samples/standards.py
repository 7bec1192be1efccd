"""The fictional standards of the sample runs, with histories that end a few months before `day`."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from budgets.methods.samples.electrical import electrical_standards
from budgets.methods.samples.mass import mass_standards
from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.history import Certificate, Point, Standard, Study, StudyPoint

# Reading, correction, U; then k and the degrees of freedom if the certificate states them.
Rows = Sequence[str]

WEIGHTS: Rows = (
    "200 -0.00005 0.00008 1.99",
    "100 -0.00004 0.00005 1.98 100",
    "50 0.000012 0.000030 2",
    "20 -0.000013 0.000020 1.99",
    "10 0.000008 0.000016 2",
    "2 -0.000004 0.000008 2",
    "1 0.000003 0.000006 2.02",
    "0.1 -0.000004 0.000004 2",
    "0.05 0.000006 0.000003 2",
    "0.01 -0.000022 0.000002 2",
)
BLOCKS: Rows = (
    *(f"1.{tenths} {(tenths % 4 - 1) * 3}e-5 0.00006" for tenths in range(1, 10)),
    *(f"{length} {(length % 3 - 1) * 4}e-5 0.00006" for length in range(1, 11)),
    "20 0.00008 0.00007",
    "30 -0.00006 0.00008",
    "50 0.00011 0.00010",
    "100 -0.00018 0.00015",
)
PROBE_C: Rows = (
    "-80.16 0.23 0.02",
    "-20.07 0.19 0.01",
    "0.00 0.16 0.01",
    "21.99 0.13 0.02",
    "99.94 0.10 0.01",
)


def standards_on(day: dt.date) -> dict[str, Standard]:
    """By tag. The certificates are yearly, and all are in force on that day."""
    lab = _Lab(day)
    cold = ("-40 0.11 0.04", "-25 0.10 0.04", "-15 0.10 0.04", "0 0.08 0.04", "25 0.06 0.04")
    warm = ("-10 0.004 0.037", "0 0.002 0.037", "45 0 0.037", "55 0 0.037", "110 -0.012 0.037")
    glass = ("-10 0.0 0.1", "50 0.0 0.1", "110 0.1 0.1")
    micro = ("0 0.00 0.02 2 60", "200 0.00 0.02 2 60", "1100 0.01 0.03 2 60")
    bench = ("0 0.0002 0.0003", "50 0.0002 0.0003")
    clock = ("10 0.00 0.02", "3600 0.00 0.02")
    speeds = ("500 0 2", "5000 -1 3", "15000 -2 6")
    pressures = ("0 0 0.0004", "6 0 0.0012", "10 0.0004 0.0016")
    currents = ("3 0.000 0.001", "12 -0.001 0.002", "21 -0.001 0.002")
    torques = ("5 0 0.008", "11 0 0.015", "31 0.010 0.045", "55 0.020 0.075")
    bridge = ("10 0 0.0002", "100 0 0.0002")
    ohms = ("10 0 0.002", "400 0 0.004", "4000 0 0.04")
    millivolts = ("-10 0 0.001", "80 0 0.001")
    dew_points = ("-30 0 0.1", "40 0 0.1")
    standards = (
        lab.gauge(
            "RT-01", "Low-range reference thermometer", "degC", "0.01", cold, "-.05 -.02 -.03"
        ),
        lab.gauge("RT-02", "Reference thermometer", "degC", "0.01", warm, "-0.002"),
        lab.gauge("RT-03", "Glass reference thermometer", "degC", "0.1", glass, "-0.02"),
        lab.gauge("RT-04", "Pt100 probe", "degC", "0.01", ("30 0 0.005", "45 0 0.005"), "0.005"),
        lab.gauge("RT-05", "Pt100 indicator", "degC", "0.01", ("30 0 0.011", "45 0 0.011"), "0.01"),
        lab.gauge("RT-06", "Logger probe C", "degC", "0.01", PROBE_C, "-0.01"),
        lab.gauge("RG-01", "Room thermometer", "degC", "0.1", ("15 0.1 0.2", "30 0.0 0.2"), "0.1"),
        lab.gauge("SW-01", "Reference stopwatch", "s", "0.01", clock, "0.01"),
        lab.gauge("TA-01", "Optical tachometer", "rpm", "1", speeds, "1"),
        lab.gauge("MB-01", "Microbalance", "mg", "0.01", micro, "0.005"),
        lab.gauge("BM-01", "Bench micrometer", "mm", "0.0001", bench, "0.0001"),
        lab.gauge("RU-01", "Steel rule", "in", "0.03125", ("0 0 0.004", "24 0 0.004"), "0.001"),
        lab.gauge("WS-01", "Set of class E2 weights", "g", "", WEIGHTS, "0.000002"),
        lab.gauge("GB-01", "Set of gauge blocks", "mm", "", BLOCKS, "0.00002"),
        lab.gauge("PC-01", "Pressure controller", "bar", "0.0001", pressures, "0.0002"),
        lab.gauge("AM-01", "Loop ammeter", "mA", "0.001", currents, "0.001"),
        lab.gauge("TD-01", "Torque tester", "N*m", "0.001", torques, "0.002"),
        lab.bath("BA-01", "Alcohol bath", "0.15", "0.025", stability_is_standard=True),
        lab.bath("BA-02", "Oil bath", "0.04", "0.03"),
        lab.bath("BA-03", "Water bath with blackbody cavity", "0.03", "0.02"),
        lab.sprt("RT-07", "Standard platinum thermometer"),
        lab.gauge("RB-01", "Resistance bridge", "ohm", "0.00001", bridge, "0.00005"),
        lab.gauge("OM-01", "Resistance meter", "ohm", "0.001", ohms, "0.001"),
        lab.gauge("VM-01", "Microvoltmeter", "mV", "0.0001", millivolts, "0.0002"),
        lab.gauge("DP-01", "Dew-point mirror", "degC", "0.01", dew_points, "0.02"),
        lab.bath("CC-01", "Climatic chamber", "0.1", "0.05"),
        *electrical_standards(lab.newest),
        *mass_standards(lab.newest),
    )
    return {standard.tag: standard for standard in standards}


class _Lab:
    def __init__(self, day: dt.date) -> None:
        self.newest = day - dt.timedelta(days=120)

    def gauge(
        self, tag: str, name: str, unit: str, resolution: str, rows: Rows, earlier: str
    ) -> Standard:
        """`earlier` is by how much each older certificate's corrections differ, oldest first."""
        shifts = [*map(Decimal, earlier.split()), Decimal(0)]
        certificates = []
        for age, shift in zip(range(len(shifts) - 1, -1, -1), shifts, strict=True):
            date = self.newest - dt.timedelta(days=365 * age)
            points = tuple(_point(row, shift) for row in rows)
            number = f"EX-{date.year}-{tag}"
            certificates.append(Certificate(number=number, date=date, unit=unit, points=points))
        return Standard(
            tag=tag,
            name=name,
            unit=unit,
            resolution=Decimal(resolution) if resolution else None,
            certificates=tuple(certificates),
            discrete=not resolution,
        )

    def sprt(self, tag: str, name: str) -> Standard:
        """Certified by a curve. Its resistance rose by 0.2 mΩ in the last year."""
        certificates = []
        for age, Rtp in (1, "25.319671"), (0, "25.319871"):
            date = self.newest - dt.timedelta(days=365 * age)
            coefficients = {"Rtp": Rtp, "a": "-1.2134e-4", "b": "-9.9190e-6"}
            curve = Curve(
                kind="its90",
                sub_range="zinc",
                coefficients={key: Decimal(text) for key, text in coefficients.items()},
                low=Decimal(-1),
                high=Decimal(420),
                uncertainties=(CurveUncertainty(U=Decimal("0.004")),),
            )
            number = f"EX-{date.year}-{tag}"
            certificates.append(
                Certificate(number=number, date=date, unit="degC", points=(), curves=(curve,))
            )
        return Standard(tag=tag, name=name, unit="degC", certificates=tuple(certificates))

    def bath(
        self, tag: str, name: str, *sizes: str, stability_is_standard: bool = False
    ) -> Standard:
        studies = (
            Study(
                name=study,
                date=self.newest,
                unit="degC",
                points=(StudyPoint(value=Decimal(size)),),
                distribution="normal" if normal else "rectangular",
                valid_until=self.newest + dt.timedelta(days=730),
            )
            for study, size, normal in zip(
                ("uniformity", "stability"), sizes, (False, stability_is_standard), strict=True
            )
        )
        return Standard(tag=tag, name=name, unit="degC", studies=tuple(studies))


def _point(row: str, shift: Decimal) -> Point:
    reading, correction, U, *rest = map(Decimal, row.split())
    k, dof = (*rest, None, None)[:2]
    return Point(reading=reading, correction=correction + shift, U=U, k=k or Decimal(2), dof=dof)
