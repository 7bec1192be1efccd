"""A Pt100 compared with an SPRT that is read in ohms, and the curves of both."""

from decimal import Decimal

from equipment.analysis.curves import Curve, CurveUncertainty

PROCEDURE = """
format = 2
title = "Platinum thermometer by comparison"
unit = "degC"

[[roles]]
name = "ref"
label = "Reference thermometer"
signal_unit = "ohm"

[[tests]]
name = "comparison"
label = "Comparison"
points = [{ value = 0 }, { value = 50 }, { value = 100 }, { value = 150 }, { value = 200 }]
series = [{ name = "R_ref", unit = "ohm", least = 2 }, { name = "R", unit = "ohm", least = 2 }]
standards = [{ role = "ref", at = "R_ref" }]
figures = [
  { name = "t", formula = "ref.value", meaning = "reference", report = true },
  { name = "t_iec", formula = "cvd_temperature(mean(R))", meaning = "indication", report = true },
]

[tests.budget]
name = "error"
kind = "error"
model = "cvd_temperature(R_x) - (t_ref + certificate + drift)"
inputs = [
  { name = "R_x", unit = "ohm", readings = "R" },
  { name = "t_ref", readings = "ref.readings" },
  { name = "certificate", source = "ref.certificate" },
  { name = "drift", source = "ref.drift" },
]

[tests.fit]
kind = "callendar_van_dusen"
x = "ref.value"
y = "mean(R)"
y_unit = "ohm"
step = 25
"""

PT100 = {0: "100.012", 50: "119.411", 100: "138.523", 150: "157.343", 200: "175.878"}


def decimals(**numbers):
    return {name: Decimal(str(number)) for name, number in numbers.items()}


def sprt(Rtp="25.319871", U="0.004", **more):
    """The coefficients of a published certificate, by which 65.039218 Ω is 419.527 °C."""
    fields = {
        "kind": "its90",
        "sub_range": "zinc",
        "coefficients": decimals(Rtp=Rtp, a="-1.2134e-4", b="-9.9190e-6"),
        "uncertainties": (CurveUncertainty(U=Decimal(U)),),
    }
    return Curve(**fields | decimals(low=0, high="419.527") | more)


def ohms_at(t):
    return f"{sprt().signal_at(t):.8f}"
