"""Exports that announce their format, unit columns and fault codes. All values are invented."""

import pytest

from labcal.errors import Refusal
from labcal.readers.readings import read_readings


def columns(text):
    return [
        (column.name, column.unit, " ".join(value or "-" for value in column.values))
        for column in read_readings(text).columns
    ]


def lvm(*segments, separator="\t"):
    header = "LabVIEW Measurement|\nWriter_Version|2\nTime|08:00:00.5\n***End_of_Header***|\n|\n"
    return (header + "|\n".join(segments)).replace("|", separator)


def segment(units, table):
    header = f"Channels|2|\nSamples|2|2\nY_Unit_Label|{units}\nDelta_X|0.25|0.25\n"
    return f"{header}***End_of_Header***||\n{table}\n"


TWO_CHANNELS = [("U", "Volts", "1.250 1.251"), ("F", "N", "7.500 7.501")]
TOA5 = (
    '"TOA5","Shed","CR6","9","OS 1","CPU:a.CR6","5","Fast"\n"TIMESTAMP","RECORD","Air","Sun"\n'
    '"TS","RN","Deg C","W/m^2"\n"","","Avg","Smp"\n'
    '"2026-01-05 08:00:00",7,4.51,"NAN"\n"2026-01-05 08:01:00",8,-7999,80.5\n'
)
EXPORTS = {
    "LabVIEW without X": (
        lvm(segment("Volts|N", "X_Value|U|F|Comment\n|1.250|7.500|12.5\n|1.251|7.501")),
        TWO_CHANNELS,
    ),
    "LabVIEW with commas between": (
        lvm(segment("Volts|N", "X_Value|U|F\n0.0|1.250|7.500\n0.5|1.251|7.501"), separator=","),
        TWO_CHANNELS,
    ),
    "LabVIEW with an X for each channel and decimal commas": (
        lvm(segment("Volts||N", "X_Value|U|X_Value|F\n0,0|1,250|0,0|7,500\n0,5|1,251|0,5|7,501")),
        TWO_CHANNELS,
    ),
    "LabVIEW with a header over each sample": (
        lvm(*(segment("Volts|N", f"X_Value|U|F\n|1.25{n}|7.50{n}") for n in "01")),
        TWO_CHANNELS,
    ),
    "LabVIEW segments": (
        lvm(segment("V", "X_Value|Out\n|1.1\n|1.2"), segment("A", "X_Value|Out\n|2.1\n|NaN")),
        [("Segment 1: Out", "V", "1.1 1.2"), ("Segment 2: Out", "A", "2.1 -")],
    ),
    "TOA5": (TOA5, [("Air", "Deg C", "4.51 -"), ("Sun", "W/m^2", "- 80.5")]),
    "TOA5 collected twice": (
        TOA5 * 2,
        [("Air", "Deg C", "4.51 - 4.51 -"), ("Sun", "W/m^2", "- 80.5 - 80.5")],
    ),
    "names, units and processing": (
        "Time,Air,Sun\nTS,Deg C,W/m^2\n,Avg,Smp\n08:00,4.51,80.4\n08:01,4.52,80.5",
        [("Air", "Deg C", "4.51 4.52"), ("Sun", "W/m^2", "80.4 80.5")],
    ),
    "unknown units in brackets": (
        "Haze,Dose\n(NTU),(mSv)\n1.5,2.5",
        [("Haze", "NTU", "1.5"), ("Dose", "mSv", "2.5")],
    ),
    "a meter's buffer": (
        "Style,Standard\nCount,3\nReading,Unit,Range Digits,Channel\n"
        "2.01,Volt DC,10,101\n0.31,Amp DC,1,102\n2.02,Volt DC,10,101",
        [
            ("Channel 101: Reading", "Volt DC", "2.01 2.02"),
            ("Channel 102: Reading", "Amp DC", "0.31"),
        ],
    ),
    "a unit column before its values": (
        "Unit,Value\nV,2.01\nA,0.31\nV,2.02",
        [("Value", "V", "2.01 - 2.02"), ("Value", "A", "- 0.31 -")],
    ),
    "a unit column with an unknown unit": (
        "Force,Unit\n2.01,N\n2.02,N\n0.31,kN\n4.5,kp",
        [
            ("Force", "N", "2.01 2.02 - -"),
            ("Force", "kN", "- - 0.31 -"),
            ("Force", "kp", "- - - 4.5"),
        ],
    ),
    "units under test": ("Unit,T\nA,4.1\nB,4.2", [("T", None, "4.1 4.2")]),
    "gross, tare and net": (
        "Sample 1\nGross: 30.02 g\nTare: 10.01 g\nNet: 20.01 g\n\n"
        "Sample 2\nGross: 30.04 g\nTare: 10.01 g\nNet: 20.03 g",
        [("Gross", "g", "30.02 30.04"), ("Tare", "g", "10.01 10.01"), ("Net", "g", "20.01 20.03")],
    ),
    "marks after the weight": (
        "10.01 g T\n20.01 g N\n20.31 g ? N\n20.03 g N",
        [("Tare", "g", "10.01"), ("Net", "g", "20.01 - 20.03")],
    ),
    "marks beside a status": (
        "ST,GS,+0030.02 kg\nST,NT,+0020.01 kg\nUS,NT,+0020.31 kg",
        [("Gross", "kg", "30.02"), ("Net", "kg", "20.01 -")],
    ),
    "a tare among unmarked weighings": (
        "T S 10.01 g\nS S 20.01 g\nS D 20.31 g",
        [("Tare", "g", "10.01"), ("Weight", "g", "20.01 -")],
    ),
    "a comparison with a test weight": (
        "S 20.01 g\nT 20.03 g\nT 20.04 g\nS 20.02 g",
        [("Column B", "g", "20.01 20.03 20.04 20.02")],
    ),
    "gauge channels": (
        "01A+0012.002\r02A-0000.010\r911\r01A+0012.000\r",
        [("Channel 1", None, "12.002 - 12.000"), ("Channel 2", None, "-0.010")],
    ),
    "gauge lines with units": (
        "03 MW +0012,002 mm\n03 TO 999999,99 mm\n03 MW -0000,001 mm",
        [("Channel 3", "mm", "12.002 - -0.001")],
    ),
    "gauge lines after a time": (
        "08:00:01 01A+0012.002\n08:00:02 02A+0003.001",
        [("Channel 1", None, "12.002"), ("Channel 2", None, "3.001")],
    ),
    "a total below a meter's buffer": (
        "Index,Reading,Unit,Range Digits\n1,2.01,Volt DC,10\n2,2.02,Volt DC,10\nTotal,4.03",
        [("Reading", "Volt DC", "2.01 2.02")],
    ),
    "a wireless gauge": ("DT10002+00000012.34M", [("Channel 2", "mm", "12.34")]),
}


@pytest.mark.parametrize(("text", "expected"), EXPORTS.values(), ids=EXPORTS)
def test_export(text, expected):
    assert columns(text) == expected


def test_labview_times_stay_beside_their_readings():
    (column,) = read_readings(lvm(segment("V", "X_Value|U\n0.0|1.1\n0.5|1.2"))).columns
    assert column.times == ("0.0", "0.5")


def test_joined_logger_tables_with_other_columns_are_refused():
    with pytest.raises(Refusal, match="different columns"):
        read_readings(TOA5 + TOA5.replace("Air", "Soil"))


def test_a_garbled_gauge_line_is_named():
    (warning,) = read_readings("01A+0012.002\n01A+0012.001\n01A+00?2").warnings
    assert warning.startswith("Row 3 is not a reading")


@pytest.mark.parametrize("code", ["-100", "-127", "-99.9", "-7999", "-9999", "9.9E37", "NAN"])
def test_a_fault_value_is_left_empty_with_a_warning(code):
    readings = read_readings(f"T\n-18.2\n{code}\n-18.4")
    assert readings.columns[0].values == ("-18.2", None, "-18.4")
    assert readings.warnings[0].startswith("T, row 3:")


@pytest.mark.parametrize(
    "values", ["-100 -50 0 50 100", "0 -100 100", "-99.98 -100 -100.01", "-200 -100 0 100"]
)
def test_a_true_value_that_looks_like_a_code_is_kept(values):
    readings = read_readings("\n".join(values.split()))
    assert (readings.columns[0].values, readings.warnings) == (tuple(values.split()), ())


@pytest.mark.parametrize("values", ["-100 -10 -1", "0 -100 0", "-100 -100", "2.5 -100 31.5"])
def test_a_doubtful_value_is_kept_with_a_warning(values):
    readings = read_readings("\n".join(values.split()))
    assert readings.columns[0].values == tuple(values.split())
    assert "-100 is kept" in readings.warnings[0]


def test_an_overload_among_few_weighings_does_not_displace_them():
    text = "ST,GS,+  2.500kg\nST,GS,-  0.020kg\nOL,GS,+999.999kg\nOL,GS,+999.999kg\n"
    assert columns(text) == [("Column C", "kg", "2.500 -0.020 - -")]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("ST,GS,-,  2.500,kg\nST,GS,-,  0.020,kg", "-2.500 -0.020"),
        ("ST,NT,-,  2.500,kg\nST,NT, ,  0.020,kg", "-2.500 0.020"),
        ("Sign;Mass\n-;2.50\n-;0.02", "-2.50 -0.02"),
        ("Sign;Mass\n-;2.50\n-;0.02\n;0.03", "-2.50 -0.02 0.03"),
        ("Probe 1;Probe 2\n-;2.50\n-;0.02", "2.50 0.02"),
    ],
)
def test_a_sign_in_its_own_cell_needs_no_plus_in_the_file(text, values):
    assert columns(text)[-1][2] == values


def test_dashes_that_may_be_signs_are_warned_of():
    assert "not read as minus signs" in " ".join(read_readings("-;2.50\n-;0.02").warnings)


def test_a_meters_setting_before_the_unit_is_no_reading():
    text = "Style,Standard\nIndex,Range Digits,Unit,Reading\n1,10,Volt DC,2.51\n2,10,Volt DC,2.52"
    assert columns(text) == [("Reading", "Volt DC", "2.51 2.52")]
