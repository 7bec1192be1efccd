import pytest

from certificates.dcc.quantities import Series, quantity
from labcal.units.dsi import dsi_unit


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("", r"\one"),
        ("uL", r"\micro\litre"),
        ("um", r"\micro\metre"),
        ("kg", r"\kilogram"),
        ("kohm", r"\kilo\ohm"),
        ("hPa", r"\hecto\pascal"),
        ("%RH", r"\percent"),
        ("rpm", r"\minute\tothe{-1}"),
        ("K/min", r"\kelvin\minute\tothe{-1}"),
        ("kg/m^3", r"\kilogram\metre\tothe{-3}"),
        ("mmHg", None),
        ("digits", None),
    ],
)
def test_units_in_dsi(unit, written):
    assert dsi_unit(unit) == written


@pytest.mark.parametrize(
    ("series", "texts"),
    [
        (Series(["68"], "degF", False), ["293.15", r"\kelvin", "68", "|°F"]),
        (Series(["0.9"], "degF", True), ["0.5", r"\kelvin", "0.9", "|°F"]),
        # It could be either, so no conversion is better than a wrong one.
        (Series(["0.9"], "degF"), ["0.9", "|°F"]),
        (
            Series(["1"], "psi"),
            ["6894.75729317", r"\metre\tothe{-1}\kilogram\second\tothe{-2}", "1", "|psi"],
        ),
        (Series(["7.00", ""], "pH"), ["7.00 NaN", "|pH"]),
        (Series(["1e-7"], "counts per tip"), ["0.0000001", "|countspertip"]),
    ],
)
def test_a_unit_outside_dsi_comes_with_its_si_value_where_that_is_certain(series, texts):
    assert list(quantity("", series).itertext()) == texts
