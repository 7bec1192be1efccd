from decimal import Decimal

import pytest

from labcal.errors import Refusal
from labcal.readers.cells import spelling
from labcal.units import convert, convert_difference, convertible, is_unit, unit_symbol
from labcal.units.dsi import dsi_unit

SPELLINGS = {
    "°C": ["degC", "deg C", "ºC", "℃", "Celsius", "° C", "degrees Celsius", "delta_degC"],
    "µl": ["ul", "uL", "µl", "\u03bcL", "microliter"],
    "%rh": ["%RH", "% rh", "%r.h."],
    "rpm": ["RPM", "r/min"],
    "kg/m³": ["kg/m3", "kg/m^3", "kg m-3", "kg·m⁻³"],
    "1/K": ["/K", "K^-1", "K-1"],
    "kΩ": ["kohm", "kOhm", "k\u2126"],
    "N·m": ["Nm", "N m", "N*m"],
    "J/(kg·K)": ["J/kg/K"],
    "inH2O": ["in H2O", "inH₂O", "inWC"],
    "mmH2O": ["mm H2O"],
    "mmHg": ["mm Hg"],
    "mN·m": ["mNm", "mN.m"],
    "cN·m": ["cNm"],
    "N·cm": ["Ncm"],
    "lbf·ft": ["lbf ft", "ft-lb", "lb-ft", "ft·lbf", "ft lbs"],
    "lbf·in": ["in-lb", "lbf.in"],
    "ozf·in": ["oz-in", "in·ozf"],
    "Torr": ["torr"],
    "mil": ["mils", "thou"],
    "µin": ["uin", "microinch"],
    "MΩ": ["MOhm", "Mohm"],
    "mA": ["ma"],
    "ms": ["milliseconds"],
    "h": ["hr", "hrs"],
    "s": ["sec", "secs"],
}


@pytest.mark.parametrize("symbol", SPELLINGS)
def test_spellings_print_as_the_true_symbol(symbol):
    assert {unit_symbol(text) for text in [symbol, *SPELLINGS[symbol]]} == {symbol}


@pytest.mark.parametrize(
    "text",
    [
        "digits",
        "2 m",
        "m**9**9**9",
        "9**9**9",
        "((((Ym^9)^9*m)^9*m)^9*m)^9",
        "Ym^9",
        "m+s",
        "dBm",
        "pcs",
        "ppt",
        "(m",
        "nan",
    ],
)
def test_other_text_is_no_unit_and_prints_as_typed(text):
    assert not is_unit(text)
    assert unit_symbol(text) == text


def test_temperatures_and_differences_convert_differently():
    assert (convert(0.05, "°C", "K"), convert_difference(0.05, "°C", "K")) == (273.2, 0.05)
    assert (convert(-40.0, "°F", "°C"), convert_difference(9.0, "°F", "°C")) == (-40, 5)


@pytest.mark.parametrize(
    ("typed", "source", "target", "converted"),
    [
        ("1500", "mg", "g", "1.500"),
        ("99.620", "mg", "g", "0.099620"),
        ("20.10", "°C", "K", "293.25"),
        ("1.000", "in", "mm", "25.40"),
        ("3000", "rpm", "Hz", "50.00"),
    ],
)
def test_decimals_convert_exactly_and_keep_their_resolution(typed, source, target, converted):
    assert str(convert(Decimal(typed), source, target)) == converted


@pytest.mark.parametrize(
    ("source", "target"), [("g", "mm"), ("rpm", "rad/s"), ("pH", "H"), ("dB", "%")]
)
def test_unlike_units_are_not_converted(source, target):
    assert not convertible(source, target)
    with pytest.raises(Refusal, match="cannot be converted"):
        convert(1.0, source, target)


@pytest.mark.parametrize(
    ("unit", "si", "factor"),
    [  # NIST SP 811, appendix B.
        ("µin", "m", 2.54e-8),
        ("mils", "m", 2.54e-5),
        ("cNm", "N·m", 0.01),
        ("kNm", "N·m", 1000),
        ("ft-lb", "N·m", 1.355818),
        ("lbf·in", "N·m", 0.1129848),
        ("ozf·in", "N·m", 7.061552e-3),
        ("kgf·cm", "N·m", 0.0980665),
        ("Torr", "Pa", 133.3224),
        ("mTorr", "Pa", 0.1333224),
        ("inH2O", "Pa", 249.0889),
        ("mmH2O", "Pa", 9.80665),
        ("mmHg", "Pa", 133.3224),
        ("KΩ", "ohm", 1000),
    ],
)
def test_trade_units_are_found_in_files_and_have_their_published_size(unit, si, factor):
    assert convert(1.0, spelling(f"5 {unit}").unit, si) == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "dsi"), [("mNm", r"\milli\newton\metre"), ("MOhm", r"\mega\ohm"), ("lbf·ft", None)]
)
def test_trade_units_in_dsi(unit, dsi):
    assert dsi_unit(unit) == dsi
