from decimal import Decimal

import pytest

from equipment.analysis.proposal import propose_datasheet
from equipment.analysis.range_tables import (
    DATASHEET_COLUMNS,
    RANGE_COLUMNS,
    as_text,
    read_datasheet,
    read_ranges,
)
from equipment.analysis.ranges import DatasheetRow, Range, RangeKey, UnclearRange, range_at
from labcal.errors import Refusal
from tests.support.instruments import METER_TABLE

METER = read_ranges(METER_TABLE)
CALIBRATOR = [
    Range(unit="V", maximum="33", specification="10 ppm + 20 µV", period="90 days"),
    Range(unit="V", maximum="33", specification="12 ppm + 20 µV", period="1 year"),
]


@pytest.mark.parametrize(
    ("value", "unit", "key", "limit"),
    [
        (5, "V", RangeKey("DCV"), "0.0065"),
        (-5, "V", RangeKey("v dc"), "0.0065"),
        (5, "V", RangeKey("VDC", "60V"), "0.0245"),
        (0.5, "V", RangeKey("DC voltage", "0.6 V"), "0.00065"),
        (5, "V", RangeKey("ACV", "", "1 kHz"), "0.053"),
        (5, "V", RangeKey("ACV", "", "1001 Hz"), "0.103"),
        (5000, "ohm", RangeKey(), "46"),
    ],
)
def test_a_point_is_judged_by_its_own_range(value, unit, key, limit):
    assert range_at(METER, value, unit, key).limits(value, unit).upper == Decimal(limit)


@pytest.mark.parametrize(
    ("value", "key", "cause"),
    [
        (61, RangeKey("DCV"), "No range covers 61 V"),
        (7, RangeKey("DCV", "6 V"), "No range covers 7 V"),
        (5, RangeKey("DCV", "20 V"), "No range of that name"),
        (5, RangeKey("ACV", "", "20 kHz"), "20 kHz"),
        (5, RangeKey("Diode"), "Diode"),
    ],
)
def test_an_uncovered_point_is_refused_by_name(value, key, cause):
    with pytest.raises(Refusal, match=cause):
        range_at(METER, value, "V", key)


@pytest.mark.parametrize(
    ("key", "part"), [(RangeKey(), "function"), (RangeKey("ACV"), "conditions")]
)
def test_an_unclear_point_is_asked_about(key, part):
    with pytest.raises(UnclearRange) as asked:
        range_at(METER, 5, "V", key)
    assert asked.value.field == part


@pytest.mark.parametrize(("days", "period"), [(90, "90 days"), (91, "1 year"), (None, "1 year")])
def test_the_shortest_period_that_covers_the_days_holds(days, period):
    assert range_at(CALIBRATOR, 10, "V", RangeKey(), days).period == period


def test_no_specification_holds_after_its_last_period():
    with pytest.raises(Refusal, match="367 days after calibration"):
        range_at(CALIBRATOR, 10, "V", RangeKey(), 367)


def test_a_range_with_only_an_upper_end_does_not_hold_larger_negative_values():
    with pytest.raises(Refusal, match="No range covers"):
        range_at(CALIBRATOR, -100, "V")


def test_a_level_of_confidence_gives_the_normal_divisor():
    assert Range(confidence="99 %").coverage_factor == pytest.approx(2.5758, abs=1e-4)


def test_a_name_gives_the_ends_and_the_unit():
    [row] = read_ranges("Range;Resolution;Accuracy\n-50 to 150 °C;0,1;0,5 °C")
    assert (row.minimum, row.maximum, row.unit, row.resolution) == ("-50", "150", "°C", "0.1")


@pytest.mark.parametrize(
    ("heading", "cell", "microvolts"),
    [
        ("Accuracy ±(% of reading + % of range)", "0.0035 + 0.0005", 70 + 50),
        ("Accuracy ±(% of reading + % of range)", "±(0,0035 % + 0,0005 %)", 70 + 50),
        ("Accuracy ±([% of Reading] + [Counts])", "0.09 % + 2", 1800 + 20),
        ("1 year (ppm of output + µV)", "12 + 20", 24 + 20),
        ("Accuracy (ppm of output + µV)", "12 + 0.1 mV", 24 + 100),
        ("Accuracy [% of range]", "0.05 %", 5000),
        ("Accuracy (%FS)", "0.05", 5000),
        ("Accuracy (1 year)", "0.01 % of input", 200),
        ("Accuracy (%)", "0.01 % + 2 digits", 200 + 20),
    ],
)
def test_a_heading_says_what_the_figures_under_it_are(heading, cell, microvolts):
    [row] = read_ranges(f"Range\tResolution\t{heading}\n10 V\t10 µV\t{cell}")
    assert row.limits(2, "V").upper * 10**6 == microvolts


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Accuracy (% of reading + % of range)\n10 V\t0.05", "not have the terms of its heading"),
        ("1 year\n10 V\t0.05", "Say what “0.05” is"),
        ("1 year\t12 months\n10 V\t1 %\t2 %", "its own period"),
        ("1 year\tPeriod\n10 V\t1 %\t90 days", "not in both"),
        ("Accuracy (typical only)\n10 V\t1 %", "no known heading"),
    ],
)
def test_a_heading_that_leaves_the_specification_unclear_is_refused(table, cause):
    with pytest.raises(Refusal, match=cause):
        read_ranges(f"Range\t{table}")


def test_a_column_for_each_period_gives_a_range_for_each():
    rows = read_ranges("Range\t24 hour\t90 day\t1 year\n10 V\t15 ppm\t20 ppm\t35 ppm")
    found = [range_at(rows, 1, "V", days_since_calibration=days) for days in (1, 90, 91)]
    assert [row.specification for row in found] == ["15 ppm", "20 ppm", "35 ppm"]


@pytest.mark.parametrize(
    ("name", "ends"),
    [
        ("0 to ±330 V", [("-330", "330")]),
        ("±(0 to 330) V", [("-330", "330")]),
        ("±30 V to ±330 V", [("30", "330"), ("-330", "-30")]),
        ("±(300 mV to 3 V)", [("0.3", "3"), ("-3", "-0.3")]),
        ("> 30 V to 330 V", [("30", "330")]),
    ],
)
def test_the_signs_in_a_name_are_kept_in_its_ends(name, ends):
    rows = read_ranges(f"Range\tUnit\tAccuracy\n{name}\tV\t1 %")
    assert [row.ends for row in rows] == [tuple(map(Decimal, each)) for each in ends]
    assert read_ranges(as_text(rows, RANGE_COLUMNS)) == rows


def test_a_resolution_in_another_unit_gains_no_digits():
    [row] = read_ranges("Range;Resolution\n100 V;100 µV")
    assert row.resolution == "0.0001"


def test_every_row_at_fault_is_named():
    with pytest.raises(Refusal, match=r"(?s)Row 2, Specification.*Row 4: An earlier row"):
        read_ranges("Range\tSpecification\n6 V\t1 % + 2\n60 V\t1 %\n60 V\t2 %")


def test_a_column_that_would_be_lost_is_refused():
    with pytest.raises(Refusal, match="“Colour” has no known heading"):
        read_ranges("Range\tAccuracy\tColour\n6 V\t1 %\tred")


@pytest.mark.parametrize(
    "table",
    [
        "Function\tNominal\nDCV\t600 mV",
        "Function,Nominal,Unit\nDCV,600,mV",
        "Function;Test point (mV)\nDCV;600",
    ],
)
def test_the_unit_is_in_the_cell_in_a_column_or_in_the_heading(table):
    assert read_datasheet(table, METER) == (DatasheetRow("DCV", "", "600", "mV"),)


def test_a_pasted_point_outside_the_ranges_is_refused():
    with pytest.raises(Refusal, match="Row 3: No range covers 600 V"):
        read_datasheet("Function\tNominal\nDCV\t5 V\nDCV\t600 V", METER)


def test_tables_read_back_as_they_are_written():
    points = (*propose_datasheet(METER), DatasheetRow("DCV", "", "1.005", "V", label='=a "b"'))
    assert read_ranges(as_text(METER, RANGE_COLUMNS)) == METER
    assert read_datasheet(as_text(points, DATASHEET_COLUMNS), METER) == points


def test_the_points_proposed_for_a_meter():
    points = propose_datasheet(METER)
    direct = [p.nominal for p in points if (p.function, p.range) == ("DC voltage", "6 V")]
    assert direct == ["0", "0.6", "1.8", "3", "4.2", "5.4", "-5.4"]
    assert {p.conditions for p in points} == {"", "50 Hz", "1 kHz", "5 kHz"}


def test_a_single_range_gets_five_points_from_end_to_end():
    points = propose_datasheet([Range(unit="°C", minimum="-50", maximum="150")])
    assert [point.nominal for point in points] == ["-50", "0", "50", "100", "150"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("hello", "Put headings above"),
        ("Function\tRange\nDCV\t6 V\n\t60 V", "Row 3, Function"),
        ("Range\tFrequency\n6 V\t45 to 500 Hz\n\t500 to 1000 Hz", "Row 3, Range"),
        ("Range\tAccuracy\n6 Vxy\t1 %", "“Vxy” is not the range's unit"),
        ("Function\tRange\nDCV\t600 VAC", "range of AC voltage, but the row's function is DCV"),
        ("Function\tRange\nDC voltage\t10 ADC", "range of DC current, but"),
        ("Function\tRange\nDC output\t6 V AC", "range of AC voltage, but"),
    ],
)
def test_a_table_that_would_be_read_short_is_refused(table, cause):
    with pytest.raises(Refusal, match=cause):
        read_ranges(table)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("600 VAC", ("AC voltage", "V", "", "600")),
        ("6 V DC", ("DC voltage", "V", "", "6")),
        ("10 ADC", ("DC current", "A", "", "10")),
        ("60 mA AC", ("AC current", "mA", "", "60")),
        ("±600mVdc", ("DC voltage", "mV", "-600", "600")),
        ("30 to 330 V (AC)", ("AC voltage", "V", "30", "330")),
    ],
)
def test_a_makers_range_name_gives_function_unit_and_ends(name, expected):
    (row,) = read_ranges(f"Range\tAccuracy\n{name}\t1 %")
    assert (row.function, row.unit, row.minimum, row.maximum) == expected


@pytest.mark.parametrize("key", [RangeKey("ACV", "6 V"), RangeKey(range="6 V AC")])
def test_a_range_is_found_with_or_without_its_suffix(key):
    ranges = read_ranges("Range\tAccuracy\n6 VDC\t1 % of range\n6 VAC\t2 % of range")
    assert range_at(ranges, 5, "V", key).limits(5, "V").upper == Decimal("0.12")


def test_a_range_of_resistance_may_be_called_by_its_test_voltage():
    (row,) = read_ranges("Function\tRange\tUnit\tTo\nResistance\t500 VDC\tMΩ\t200")
    assert (row.function, row.maximum) == ("Resistance", "200")


def test_a_direct_voltage_is_proposed_in_both_signs():
    points = propose_datasheet(read_ranges("Function\tRange\nDCV\t10 V"))
    assert [point.nominal for point in points] == ["0", "1", "3", "5", "7", "9", "-9"]
