from datetime import date
from zoneinfo import ZoneInfo

import pytest

from labcal.errors import Refusal
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.records import read_table


def known(heading):
    return heading.lower() in ("tag", "name", "due")


def cells(table):
    return [row.cells for row in table.rows]


def dates(*texts, zone=None, **options):
    table = read_table("Due;Tag\n" + "\n".join(f"{t};x" for t in texts), ReadOptions(**options))
    reader = table.dates([0], zone)
    return [reader.read(row.cell(0)) for row in table.rows]


@pytest.mark.parametrize(
    "text",
    [
        "Tag,Name\nT-1,Probe\nT-2,Bath",
        "Register\n\nExported by;A. Tester;Version;two\nTag;Name;\nT-1;Probe;\n;;\nT-2;Bath;\n;;",
        'Tag\tName\r"T-1"\t Probe \r \rTag\tName\rT-2\tBath\0\rTotal\t2',
        "Tag | Name\n---|---\nT-1 | Probe\nT-2 | Bath",
    ],
)
def test_lists_as_people_save_them(text):
    table = read_table(text, recognise=known)
    assert table.headings[:2] == ("Tag", "Name")
    assert cells(table) == [["T-1", "Probe"], ["T-2", "Bath"]]


def test_rows_keep_their_numbers_and_units_join_their_headings():
    table = read_table("Probe C\n\nReading,Correction\n°C,K\n0.00,+0.16")
    assert table.headings == ("Reading (°C)", "Correction (K)")
    assert table.rows[0].number == 5


def test_pasted_points_without_headings():
    table = read_table("−80,16  +0,23  0,02\n0,000  +0,16  0,01")
    numbers = table.numbers([0, 1, 2])
    assert table.headings == ("", "", "")
    assert table.column_name(1) == "Column B"
    assert [numbers.read(row.cell(0), 0).text for row in table.rows] == ["-80.16", "0.000"]


def test_a_number_that_reads_two_ways_is_asked_about():
    text = "Tag\tMaximum\nB-1\t1.200"
    with pytest.raises(Unclear, match=r"Row 2 has “1\.200”"):
        read_table(text).numbers([1])
    grouped = read_table(text, ReadOptions(decimal="comma")).numbers([1])
    assert grouped.read("1.200", 1).text == "1200"


def test_a_code_page_is_asked_about_with_the_spellings():
    content = "Tag,Name\nT-1,Teploměr\n".encode("cp1250")
    with pytest.raises(Unclear) as unclear:
        read_table(content)
    labels = {choice.value: choice.label for choice in unclear.value.question.choices}
    assert labels["cp1250"] == "Central European: Teploměr"
    assert cells(read_table(content, ReadOptions(encoding="cp1250"))) == [["T-1", "Teploměr"]]


def test_a_stray_western_byte_in_unicode():
    content = "Tag,Name\nT-1,Ω-meter\n".encode() + b"T-2,K\xfchler"
    with pytest.raises(Unclear) as unclear:
        read_table(content)
    table = read_table(content, ReadOptions(encoding=unclear.value.question.choices[0].value))
    assert cells(table) == [["T-1", "Ω-meter"], ["T-2", "Kühler"]]


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-04",
        "2026/3/4",
        "20260304",
        "04.03.2026",
        "4 Mar 2026",
        "04-MAR-26",
        "Wednesday, March 4th, 2026",
        "4. März 2026",
        "4 de marzo de 2026",
        "2026年3月4日",
        "2026-03-04 23:30",
        "04.03.2026 11:30 PM",
        "46085",
    ],
)
def test_date_spellings(text):
    assert dates(text) == [date(2026, 3, 4)]


def test_one_date_settles_the_order_of_all():
    assert dates("03/04/2026", "25/04/2026")[0] == date(2026, 4, 3)
    assert dates("03/04/2026", "04/25/2026")[0] == date(2026, 3, 4)


def test_an_open_order_is_asked_about():
    with pytest.raises(Unclear) as unclear:
        dates("03/03/2026", "03/04/2026")
    assert "Row 3" in unclear.value.question.text
    assert [choice.label for choice in unclear.value.question.choices] == [
        "day first: 3 April 2026",
        "month first: 4 March 2026",
    ]
    assert dates("03/04/2026", date_order="mdy") == [date(2026, 3, 4)]


def test_mixed_orders_are_asked_about_and_then_refused_one_by_one():
    with pytest.raises(Unclear, match="not all written in one order"):
        dates("25/04/2026", "04/25/2026")
    with pytest.raises(Refusal, match="“04/25/2026” is not a date with the day first"):
        dates("25/04/2026", "04/25/2026", date_order="dmy")


def test_an_instant_counts_for_its_day_in_the_zone():
    assert dates("2026-03-04T23:30:00Z", zone=ZoneInfo("Asia/Tokyo")) == [date(2026, 3, 5)]


@pytest.mark.parametrize(
    "text", ["2026-02-30", "soon", "03/2026", "2026", "4 ju 2026", "0001-01-01"]
)
def test_what_is_not_a_date(text):
    with pytest.raises(Refusal, match="is not a date"):
        dates(text)
