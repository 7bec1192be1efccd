from decimal import Decimal

import pytest

from equipment.analysis.ranges import Range
from equipment.analysis.specification import parse_specification
from labcal.errors import Refusal

METER = Range(name="10 V", unit="V", minimum="-12", maximum="12", resolution="0.001")
GAUGE = Range(unit="bar", minimum="0", maximum="10")
COMPOUND = Range(unit="bar", minimum="-1", maximum="9")


@pytest.mark.parametrize(
    ("text", "reading", "unit", "scale", "size"),
    [
        ("0.09 % + 2 digits", -5, "V", METER, "0.0065"),
        ("±(0,5 % rdg + 3 dgt)", 2000, "mV", METER, "13"),
        ("10 ppm + 20 µV", 10, "V", None, "0.00012"),  # The 5522A's verification limit.
        ("10 µV/V + 20 µV", 10, "V", None, "0.00012"),
        ("0.0035 % of reading + 0.0005 % of range", 10, "V", METER, "0.0004"),
        ("0.25 % FS", 1, "bar", GAUGE, "0.025"),
        ("+/-0.1 % of span", 1, "bar", COMPOUND, "0.01"),
        ("0.1 % of maximum", 1, "bar", COMPOUND, "0.009"),
        ("0.5 °C or 0.4 %, whichever is greater", 100, "°C", None, "0.5"),
        ("±0.5 °C or ±0.4 % (whichever is greater)", 300, "°C", None, "1.2"),
        ("0.5 °C", 212, "°F", None, "0.9"),
        ("2 %rh", 50, "%rh", None, "2"),
        ("2 % of reading", 50, "%rh", None, "1"),
        ("2 % absolute", 50, "%", None, "2"),
        ("OIML R111 F1", 200, "g", None, "0.001"),
        ("OIML R 111-1 class M1", 10, "kg", None, "0.0005"),
        ("IEC 60751 A", 100, "°C", None, "0.35"),
        ("DIN EN 60751 class A wire-wound", "673.15", "K", None, "0.95"),
        ("IEC 60584 K 1", 300, "°C", None, "1.5"),
        ("IEC 60584-1 type K, class 1", 1000, "°C", None, "4"),
        ("IEC 60584 S 1", 1000, "°C", None, "1"),
        ("IEC 60584 S 1", 1600, "°C", None, "2.5"),
        ("EN 837 1,6", 5, "bar", COMPOUND, "0.16"),
        ("ISO 3650 grade 1", 25, "mm", None, "0.0003"),
        ("ISO 3650 grade 1", 30, "mm", None, "0.0004"),
    ],
)
def test_symmetric_limits(text, reading, unit, scale, size):
    assert parse_specification(text).limits(reading, unit, scale) == (-Decimal(size), Decimal(size))


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("+0.2/−0.1 mm", "-0.1", "0.2"),
        ("-10 µm / +0.2 mm", "-0.01", "0.2"),
        ("+0.2/-0 mm", "0", "0.2"),
        ("0/-0.2 mm", "-0.2", "0"),
        ("+0.3/+0.1 mm", "0.1", "0.3"),
        ("+4/-2 %", "-0.5", "1"),
        ("max +0.2 mm", None, "0.2"),
        ("≥ −0.1 mm", "-0.1", None),
    ],
)
def test_unequal_and_open_sides(text, lower, upper):
    expected = tuple(limit and Decimal(limit) for limit in (lower, upper))
    assert parse_specification(text).limits(25, "mm") == expected


@pytest.mark.parametrize(
    ("text", "reading", "unit", "scale", "cause"),
    [
        ("2 %", 50, "%rh", None, "“%rh” or “% of reading”"),
        ("1 % of range", 1, "bar", COMPOUND, "span or the upper end"),
        ("0.09 % + 2", 1, "V", METER, "say what 2 is"),
        ("0.0035 % + 0.0005 %", 1, "V", METER, "what each term is a share of"),
        ("1 % + 2 wibbles", 1, "V", METER, "“wibbles”"),
        ("1 V or 2 %", 1, "V", METER, "whichever is greater"),
        ("1 V or 2 %, whichever is less", 1, "V", METER, "whichever is greater"),
        ("≤ 0.5 %", 1, "V", METER, "one side of the error or both"),
        ("1,000 ppm", 1, "V", METER, "1000 or 1.000"),
        ("2 digits", 1, "bar", GAUGE, "resolution"),
        ("2 mA", 1, "V", METER, "does not convert"),
        ("OIML R111 F1", 75, "g", None, "no limit at 75 g"),
        ("OIML R111 M3", 100, "mg", None, "no limit"),
        ("OIML R111 F3", 1, "g", None, "E1, E2"),
        ("IEC 60751 A", 400, "°C", None, "wire-wound"),
        ("IEC 60751 A film", 400, "°C", None, "from −30 to 300 °C"),
        ("IEC 60584 K 1", 1100, "°C", None, "from −40 to 1000 °C"),
    ],
)
def test_what_is_unclear_is_refused_by_name(text, reading, unit, scale, cause):
    with pytest.raises(Refusal, match=cause):
        parse_specification(text).limits(reading, unit, scale)
