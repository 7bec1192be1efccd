"""Layouts that instruments and people write. All values are invented."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.errors import Refusal
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.readings import read_readings


def measured(content, **options):
    """The measured columns, each as its values in one line; a dash is a value not to be used."""
    columns = read_readings(content, ReadOptions(**options)).columns
    return [" ".join(v or "-" for v in column.values) for column in columns if column.measured]


LAYOUTS = {
    "commas": ("Ref,Item\n50.250,50.4\n50.249,50.5\n", ["50.250 50.249", "50.4 50.5"]),
    "semicolons": ("Bad 2;\n\nA;B\n50,250;50,4\n50,249;50,5\n;", ["50.250 50.249", "50.4 50.5"]),
    "declared separator": ("sep=|\nA|B\n1,5|2,5\n1,6|2,6", ["1.5 1.6", "2.5 2.6"]),
    "quoted decimal commas": ('A,B\n"1,50","2,5"\n"1,60","2,6"', ["1.50 1.60", "2.5 2.6"]),
    "pasted column": ("−20,11\n−20,10\n−20,14", ["-20.11 -20.10 -20.14"]),
    "column under a title with a comma": ("Bath 2, March\n20,11\n20,10", ["20.11 20.10"]),
    "column with its unit after a comma": ("t,°C\n20,11\n20,10", ["20.11 20.10"]),
    "two whole numbers": ("Set,Read\n3000,2987\n3000,2991", ["3000 3000", "2987 2991"]),
    "spaces and decimal commas": ("50,25  50,4\n50,26  50,5", ["50.25 50.26", "50.4 50.5"]),
    "aligned with spaces": (
        "Time      Probe 1   Probe 2\n--------  -------   -------\n"
        "10:00:00    20.10     20.20\n10:01:00    20.11     OVER\n10:02:00    20.12     20.22",
        ["20.10 20.11 20.12", "20.20 - 20.22"],
    ),
    "a hole among spaces": (
        "1.1 2.1 3.1\n1.2     3.2\n1.3 2.3 3.3",
        ["1.1 - 1.3", "2.1 - 2.3", "3.1 - 3.3"],
    ),
    "markdown": (
        "```\n| A | B |\n|---|---|\n| 1.5 | 2.5 |\n| 1.6 | 2.6 |\n```",
        ["1.5 1.6", "2.5 2.6"],
    ),
    "exponents": ("+2.30150E+01\n+9.90000E+37\n+2.30160E+01", ["23.0150 - 23.0160"]),
    "thousands commas": ('Speed\n"12,001.5"\n"12,002"\n"998.5"', ["12001.5 12002 998.5"]),
    "thousands points": ("p;t\n1.013,25;20\n1.013;21", ["1013.25 1013", "20 21"]),
    "thousands spaces": (
        "p;t\n1\xa0013,25;20,1\n1\xa0013,30;21,1",
        ["1013.25 1013.30", "20.1 21.1"],
    ),
    "settings above": (
        "Serial,1234567\nInterval,60\nVersion,1.02\nTime,Temp\n10:00,20.1\n10:01,20.2",
        ["20.1 20.2"],
    ),
    "settings above, no headings": (
        "Serial:,1234567\nOffset:,0.25\n\n10:00,20.1\n10:01,20.2",
        ["20.1 20.2"],
    ),
    "settings above labelled rows": (
        "Balance,42\nLoad,70.0\n\nPosition,Reading\ncentre,70.0001\nfront,70.0003\nrear,69.9998",
        ["70.0001 70.0003 69.9998"],
    ),
    "comments": (
        "# logger 7, firmware 2.10\n# rate: 1.0 s\nt\tT\n0.0\t20.1\n1.0\t20.2",
        ["0.0 1.0", "20.1 20.2"],
    ),
    "more channel settings than scans": (
        "Channel,Function,Gain,Offset\n101,Temp,1.0,0.0\n102,Temp,1.0,0.0\n103,Temp,1.0,0.0\n"
        "Scan,Time,101 (C),102 (C),103 (C)\n1,6/03/2026 12:07:15:285,19.9,20.1,20.2\n"
        "2,6/03/2026 12:07:19:285,19.8,-9.9E+37,20.3",
        ["19.9 19.8", "20.1 -", "20.2 20.3"],
    ),
    "channels headed by numbers": (
        "Time,101,102\n10:00,1.1,2.1\n10:01,1.2,2.2",
        ["1.1 1.2", "2.1 2.2"],
    ),
    "columns headed by settings": (
        "No.;10 µl;50 µl\n1;9,98;49,91\n2;9,97;49,95",
        ["9.98 9.97", "49.91 49.95"],
    ),
    "summary below": (
        "No.,Mass\n1,99.62\n2,99.70\n3,99.58\n\nMean,99.633\nStd. dev.,0.061\nn,3",
        ["99.62 99.70 99.58"],
    ),
    "summary above": (
        "Time,Temp\nMin,20.1\nMax,20.3\n10:00,20.1\n10:01,20.3",
        ["20.1 20.3"],
    ),
    "summary in a column of its own": (
        ",A,B\n,1.1,2.1\n,1.3,2.3\nAverage,1.2,2.2",
        ["1.1 1.3", "2.1 2.3"],
    ),
    "summary under labels": ("Run;Mass\nfirst;1,1\nsecond;1,3\nMittelwert;1,2", ["1.1 1.3"]),
    "summary in an unknown language": ("Nr;Masa\n1;1,1\n2;1,3\nŚrednia;1,2", ["1.1 1.3"]),
    "summary without a label": ("No.,Mass\n1,1.1\n2,1.3\n,1.2", ["1.1 1.3"]),
    "summary labelled on the right": ("Mass,\n1.1,\n1.3,\n1.2,mean", ["1.1 1.3"]),
    "summary under its label": ("Mass\n1.1\n1.3\nMean\n1.2\nSD\n0.14", ["1.1 1.3"]),
    "summary in a column": ("1.1\n1.3\n1.2\nMean: 1.2\ns = 0.1", ["1.1 1.3 1.2"]),
    "summary block": ("Time,T\n10:00,1.1\n10:01,1.3\n\nMin,Max,Avg\n1.1,1.3,1.2", ["1.1 1.3"]),
    "summary of a long block": (
        "Time,A,B\n10:00,1.1,2.1\n10:01,1.3,2.3\n\nChannel,Min,Max\nA,1.1,1.3\nB,2.1,2.3",
        ["1.1 1.3", "2.1 2.3"],
    ),
    "minimum and maximum as columns": (
        "Time,Min,Max\n10:00,1.1,1.3\n10:01,1.2,1.4",
        ["1.1 1.2", "1.3 1.4"],
    ),
    "headings on every page": (
        "Time,T\n10:00,1.1\n10:01,1.2\n\nPage 2\nTime,T\n10:02,1.3",
        ["1.1 1.2 1.3"],
    ),
    "sections": (
        "At 0 °C\nRef,Item\n0.01,0.1\n0.02,0.2\n\nAt 50 °C\nRef,Item\n50.01,50.1\n50.02,50.2",
        ["0.01 0.02", "0.1 0.2", "50.01 50.02", "50.1 50.2"],
    ),
    "sections of two shapes": (
        "No.,Load\n1,100.01\n2,100.02\n3,100.00\n\nPosition,Reading\ncentre,70.01\nfront,70.03",
        ["100.01 100.02 100.00", "70.01 70.03"],
    ),
    "events": (
        "#,Time,T,Event\n1,08/18/26 02:00:00  PM,40.970,Logged\n2,08/18/26 02:10:00  PM,,Door\n"
        "Logging resumed\n3,08/18/26 03:00:00  PM,40.940,",
        ["40.970 - 40.940"],
    ),
    "words for overload": (
        "A,B\nOL,OVLD\n1.1,NaN\n#DIV/0!,2.2\n>1370,2.3\n1.4,---\n-OL,2.5",
        ["- 1.1 - - 1.4 -", "- - 2.2 2.3 - 2.5"],
    ),
    "a word in the first row": (
        "A,B\nabout 1.1,2.1\n1.2,2.2\n1.3,2.3",
        ["- 1.2 1.3", "2.1 2.2 2.3"],
    ),
    "a word in a column": ("T\n1.1\nfailed\n1.3", ["1.1 - 1.3"]),
    "codes for faults": ("T\n20.1\n-9999\n3276.7\n+001.00E+9\n-999.9\n20.2", ["20.1 - - - - 20.2"]),
    "true values that look like codes": ("m\n9999.9\n10000.1\n9999.8", ["9999.9 10000.1 9999.8"]),
    "stability codes": (
        "S D  100.0312 g\nS S  100.0001 g\nS +\nS S  100.0000 g\nS I\nS S  -0.0001 g",
        ["- 100.0001 - 100.0000 - -0.0001"],
    ),
    "stability codes with commas": (
        "ST,+0100.0001  g\nUS,+0100.0312  g\nOL,+9999999E+19\nST,+0100.0000  g",
        ["100.0001 - - 100.0000"],
    ),
    "unit only when stable": (
        "N     + 100.0001 g  \nN     + 100.0312    \nN     -   0.0002 g  \nStat     High",
        ["100.0001 - -0.0002 -"],
    ),
    "question mark": (
        "  100.0001 g N\n  100.0312 g ? N\n  100.000[2] g N",
        ["100.0001 - 100.0002"],
    ),
    "marked before the value only when unstable": ("1.01 g\n? 1.31 g\n1.02 g", ["1.01 - 1.02"]),
    "printout": (
        "Date 12.03.2026\nSNR 1234567\n----------\nN 100,0001 g\nN 100,0003 g\nN 100,0002 g\n"
        "----------\nn 3\nx 100,00020 g\ns 0,00010 g\nSignature",
        ["100.0001 100.0003 100.0002"],
    ),
    "status of a row": ("A,B,Status\n1.1,2.1,OK\n1.2,2.2,unstable", ["1.1 -", "2.1 -"]),
    "status of each value": (
        "A,State A,B,State B\n1.1,OK,2.1,OK\n1.2,OK,2.2,Overload\n1.3,OK,2.3,OK",
        ["1.1 1.2 1.3", "2.1 - 2.3"],
    ),
    "position D": ("Position,T\nA,4.1\nB,4.2\nC,4.3\nD,4.4", ["4.1 4.2 4.3 4.4"]),
    "seconds beside each value": ("Value,Unit\n600.4,s\n599.7,s", ["600.4 599.7"]),
    "changing units": ("999.8 mV\n1.0002 V\n999.9 mV", ["999.8 - 999.9", "- 1.0002 -"]),
    "one decimal comma not in quotes": (
        "A,B\n1.1,2.1\n1,2,2.2\n1.3,2.3",
        ["1.1 - 1.3", "2.1 - 2.3"],
    ),
    "columns of unequal length": (
        "A,B,C\n1.1,2.1,3.1\n1.2,2.2,3.2\n1.3,,\n1.4,,",
        ["1.1 1.2 1.3 1.4", "2.1 2.2 - -", "3.1 3.2 - -"],
    ),
    "a channel that starts late": ("A,B\n,2.1\n1.2,2.2\n1.3,2.3", ["- 1.2 1.3", "2.1 2.2 2.3"]),
    "a word beside a running number": ("No.,m\n1,about 1.1\n2,1.2\n3,1.3", ["- 1.2 1.3"]),
    "points between semicolons": ("A;B\n40.970;41.143", ["40.970", "41.143"]),
    "loads named like statistics": (
        "Load,m\nMin,0.01\nHalf,100.01\nMax,200.02",
        ["0.01 100.01 200.02"],
    ),
    "statistics under other names": (
        "Sample,m\nA1,1.1\nA2,1.3\nMean of 2,1.2\nUncertainty,0.2",
        ["1.1 1.3"],
    ),
    "signs joined to the code": (
        "S+ 100.01g\nD+ 100.31g\nS- 0.01g\nS-0.02g",
        ["100.01 - -0.01 -0.02"],
    ),
    "signs in a column": ("N;+;100.01;g\nN;-;0.02;g\nN;+;100.02;g", ["100.01 -0.02 100.02"]),
    "names and values": ("T=20.11 RH=45.1\nT=20.12 RH=45.2", ["20.11 20.12", "45.1 45.2"]),
    "one line": ("+1.0010E+00,+9.9E+37,+1.0020E+00", ["1.0010 - 1.0020"]),
    "settings for each channel": (
        "Samples\t1\t1\nUnit\tV\tV\nX0\t0,0\t0,0\nDelta\t1,0\t1,0\nEnd\nX\tU0\tU1\n"
        "0,0\t1,25\t2,50\n1,0\t1,26\t2,51",
        ["0.0 1.0", "1.25 1.26", "2.50 2.51"],
    ),
    "a wide span between commas": ("A,B\n1.001,a\n100,b\n500,c", ["1.001 100 500"]),
    "a title that ends in a number": ("Bath 2\n\nT (°C)\n3,9\n4,0", ["3.9 4.0"]),
    "only the first weighing is stable": ("N + 3.96 g\nN + 4.06", ["3.96 -"]),
    "a unit typed once": ("3.96 g\n4.06", ["3.96 4.06"]),
    "mostly unstable": ("S S 3.96 g\nS D 4.06 g\nS D 4.01 g\nS D 4.00 g", ["3.96 - - -"]),
    "one value": ("20.10", ["20.10"]),
}


@pytest.mark.parametrize(("text", "columns"), LAYOUTS.values(), ids=LAYOUTS)
def test_layout(text, columns):
    assert measured(text) == columns


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings_that_show_themselves(encoding):
    readings = read_readings("Prüfling [°C]\r\n20,10\r\n20,11\r\n".encode(encoding))
    (column,) = readings.columns
    assert (column.name, column.unit, column.values) == ("Prüfling", "°C", ("20.10", "20.11"))
    assert not readings.warnings


def test_an_unknown_code_page_changes_no_value_and_gives_a_warning():
    readings = read_readings("Температура;Влажность\n20,1;45,2\n".encode("cp1251"))
    assert [column.values for column in readings.columns] == [("20.1",), ("45.2",)]
    assert "does not state its encoding" in readings.warnings[0]


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("Mass (mg),t / °C,p in hPa\n1.5,2.5,3.5", [("Mass", "mg"), ("t", "°C"), ("p", "hPa")]),
        ('"Temp, °F (S/N: 12)",Probe C\n1.5,2.5', [("Temp (S/N: 12)", "°F"), ("Probe C", None)]),
        ("Time,Mass,T\n,g,°C\n10:00,1.5,2.5", [("Mass", "g"), ("T", "°C")]),
        ("Humidity = %rh\n\nTime\tHumidity\n10:00\t41.5", [("Humidity", "%rh")]),
        ("Value;Unit\n1,5;mg\n1,6;mg", [("Value", "mg")]),
        ("Date Time Temp\n3/4/2026 1:00 PM 20,1", [("Temp", None)]),
        ("m,s\n1.5,2.5", [("m", None), ("s", None)]),
        ("Ref (°C) Item (°C)\n1.5 2.5", [("Ref", "°C"), ("Item", "°C")]),
        (
            "Bath,,Room,\nT,RH,T,RH\n1.5,2.5,3.5,4.5",
            [("Bath T", None), ("Bath RH", None), ("Room T", None), ("Room RH", None)],
        ),
    ],
)
def test_names_and_units(text, headings):
    assert [(column.name, column.unit) for column in read_readings(text).columns] == headings


def test_whatever_is_not_used_is_named_with_its_row():
    readings = read_readings("Time,T\n10:00,20.1\n10:01,9.9E+37\n10:02,OPEN\nMean,20.1")
    assert readings.columns[0].rows == (2, 3, 4)
    assert readings.columns[0].times == ("10:00", "10:01", "10:02")
    assert readings.warnings == (
        "T, row 3: 9.9E+37 is an instrument's code for an overload or a fault.",
        "T, row 4: “OPEN” is not a reading.",
        "Row 5 is not a reading and is left out: “Mean 20.1”.",
    )


def test_three_places_alone_are_decimal_with_a_warning():
    readings = read_readings("50,248\n50,253")
    assert readings.columns[0].values == ("50.248", "50.253")
    assert "thousands separator" in readings.warnings[0]


@pytest.mark.parametrize(
    ("text", "option", "answer", "columns"),
    [
        ("Speed\n998\n1,002\n999", "decimal", "point", ["998 1002 999"]),
        ('Speed,Run\n"12,001",a\n"12,003",b', "decimal", "point", ["12001 12003"]),
        ("T\n50.4\n50,5\n50,248", "decimal", "comma", ["50.4 50.5 50.248"]),
        ("T\n50.4\n50,248\n50.3", "decimal", "comma", ["50.4 50.248 50.3"]),
        ("1,2987\n2,2991\n3,2990", "separator", "comma", ["2987 2991 2990"]),
    ],
)
def test_a_doubt_that_changes_a_value_is_asked_about(text, option, answer, columns):
    with pytest.raises(Unclear) as unclear:
        read_readings(text)
    assert unclear.value.question.option == option
    assert answer in [choice.value for choice in unclear.value.question.choices]
    assert measured(text, **{option: answer}) == columns


def test_series_in_rows():
    readings = read_readings("Ref\t50.25\t50.26\nItem\t50.4\t50.5", across=True)
    assert [(column.name, column.values) for column in readings.columns] == [
        ("Ref", ("50.25", "50.26")),
        ("Item", ("50.4", "50.5")),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Time,Temp\n", "No readings"),
        (b"Channels:,3\nScan,Time,101 (C)\n", "No readings"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b'A,B\n1,"2\n3,4\n', "Line 2 has a quotation mark"),
        (b"1\n" * 200_001, "more than 200,000 rows"),
        (b"1.5," * 1001, "more than 1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_readings(content)


PIECES = [
    "1",
    "2,5",
    "3.125",
    "-",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\n",
    '"',
    "g",
    "Mean",
    "OL",
    "10:00",
]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join) | st.binary(max_size=40))
def test_any_content_gives_readings_or_a_refusal(content):
    try:
        columns = read_readings(content).columns
    except Refusal:
        return
    assert all(len(column.values) == len(column.rows) > 0 for column in columns)
