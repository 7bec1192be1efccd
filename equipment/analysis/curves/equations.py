"""The equations that a curve can have. Each gives the signal y at x, which for all but the plain
polynomial is a temperature in °C. Arguments may be arrays, and complex for a derivative."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact
from labcal.thermometry import its90
from labcal.thermometry.reference import Values, polynomial, real
from labcal.thermometry.thermocouples import THERMOCOUPLES

Kind = Literal["polynomial", "callendar_van_dusen", "its90"]
SubRangeName = Literal[
    "", "argon", "mercury_gallium", "gallium", "indium", "tin", "zinc", "aluminium", "silver"
]
ThermocoupleType = Literal["", "B", "E", "J", "K", "N", "R", "S", "T"]
Coefficients = Mapping[str, float]

HIGHEST_DEGREE = 9
CALLENDAR_RANGE = (-200.0, 962.0)
# A reading just below the ice point says nothing about C, which would then only fit its noise.
C_NEEDS_BELOW = -5.0
# Kelvins by which a bath or furnace may miss the fixed point that it stands in for.
NEAR_FIXED_POINT = 2.0


@dataclass(frozen=True)
class SubRange:
    low: float
    high: float
    coefficients: str
    deviation: str


_LINE = "a (W − 1)"
_SQUARE = f"{_LINE} + b (W − 1)²"
_CUBE = f"{_SQUARE} + c (W − 1)³"
SUB_RANGES = {
    "argon": SubRange(its90.ARGON, its90.WATER, "ab", f"{_LINE} + b (W − 1) ln W"),
    "mercury_gallium": SubRange(its90.MERCURY, its90.GALLIUM, "ab", _SQUARE),
    "gallium": SubRange(0, its90.GALLIUM, "a", _LINE),
    "indium": SubRange(0, its90.INDIUM, "a", _LINE),
    "tin": SubRange(0, its90.TIN, "ab", _SQUARE),
    "zinc": SubRange(0, its90.ZINC, "ab", _SQUARE),
    "aluminium": SubRange(0, its90.ALUMINIUM, "abc", _CUBE),
    "silver": SubRange(
        0, its90.SILVER, "abcd", f"{_CUBE} + d (W − W(Al))², with d only above 660.323 °C"
    ),
}


@dataclass(frozen=True, kw_only=True)
class Equation:
    """A curve without its numbers. `unit` is that of x, and `signal_unit` that of y.

    With `thermocouple`, a polynomial is the deviation from that type's reference function.
    """

    kind: Kind
    sub_range: SubRangeName = ""
    thermocouple: ThermocoupleType = ""
    unit: str = "degC"
    signal_unit: str = "ohm"

    @property
    def is_thermometer(self) -> bool:
        return self.kind != "polynomial" or bool(self.thermocouple)

    @property
    def title(self) -> str:
        if self.sub_range:
            ends = SUB_RANGES[self.sub_range]
            return f"ITS-90, {compact(ends.low)} °C to {compact(ends.high)} °C"
        if self.thermocouple:
            return f"Deviation of a type {self.thermocouple} thermocouple"
        return "Polynomial" if self.kind == "polynomial" else "Callendar-Van Dusen"

    @property
    def domain(self) -> tuple[float, float]:
        if self.sub_range:
            ends = SUB_RANGES[self.sub_range]
            return ends.low - NEAR_FIXED_POINT, ends.high + NEAR_FIXED_POINT
        if self.thermocouple:
            return THERMOCOUPLES[self.thermocouple].low, THERMOCOUPLES[self.thermocouple].high
        return (-math.inf, math.inf) if self.kind == "polynomial" else CALLENDAR_RANGE

    def check_equation(self) -> None:
        if bool(self.sub_range) != (self.kind == "its90"):
            raise Refusal("An ITS-90 curve, and no other, has a sub-range.", field="sub_range")
        if self.thermocouple and self.kind != "polynomial":
            raise Refusal("A thermocouple's deviation is a polynomial.", field="thermocouple")
        unit, _ = map(units.parse_unit, (self.unit, self.signal_unit))
        if self.is_thermometer and unit != units.parse_unit("degC"):
            raise Refusal("This equation takes temperatures in °C.", field="unit")
        usual = "mV" if self.thermocouple else "ohm"
        if self.is_thermometer and not units.convertible(self.signal_unit, usual):
            raise Refusal(
                f"This equation gives a signal in a unit such as {units.unit_symbol(usual)}.",
                field="signal_unit",
            )

    def names(self, degree: int) -> list[str]:
        """Of its coefficients. Only a polynomial has a degree."""
        if self.kind == "polynomial":
            return [f"c{power}" for power in range(degree + 1)]
        if self.sub_range:
            return ["Rtp", *SUB_RANGES[self.sub_range].coefficients]
        return ["R0", "A", "B", "C"]

    def signal_with(self, coefficients: Coefficients, x: Values) -> Values:
        c = coefficients
        if self.kind == "polynomial":
            return self.reference_emf(x) + polynomial(
                x, tuple(c[n] for n in self.names(len(c) - 1))
            )
        if self.kind == "its90":
            return c["Rtp"] * self._ratio(c, its90.REFERENCE_RATIO(x))
        cold = np.where(real(x) < 0, c.get("C", 0.0), 0.0)
        return c["R0"] * (1 + x * (c["A"] + x * (c["B"] + cold * (x - 100) * x)))

    def reference_emf(self, t: Values) -> Values:
        if not self.thermocouple:
            return 0.0
        return THERMOCOUPLES[self.thermocouple](t) * units.convert(1.0, "mV", self.signal_unit)

    def deviation_terms(self, coefficients: Coefficients, ratio: Values) -> list[Values]:
        """What the ITS-90 coefficients multiply. Only d's term depends on the others."""
        rise = ratio - 1
        if self.sub_range == "argon":
            return [rise, rise * np.log(ratio)]
        terms = [rise, rise * rise, rise * rise * rise]
        if self.sub_range == "silver":
            below = Equation(kind="its90", sub_range="aluminium")
            beyond = ratio - below._ratio(coefficients, its90.REFERENCE_RATIO(its90.ALUMINIUM))
            terms.append(np.where(real(beyond) > 0, beyond * beyond, 0.0))
        return terms[: len(SUB_RANGES[self.sub_range].coefficients)]

    def _ratio(self, coefficients: Coefficients, reference: Values) -> Values:
        """The deviation is a function of W itself, and so small that repeating it settles W."""
        ratio = reference
        for _ in range(12):
            terms = zip("abcd", self.deviation_terms(coefficients, ratio), strict=False)
            ratio = reference + sum(coefficients[name] * term for name, term in terms)
        return ratio
