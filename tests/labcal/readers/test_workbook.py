import io
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

from labcal.errors import Refusal
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.readings import read_readings
from labcal.readers.records import read_table


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_readings_keep_the_zeros_that_the_sheet_shows_and_the_digits_that_it_hides():
    book = workbook(
        Notes=[["Checked on", 3]],
        Data=[["Mass (mg)", "Humidity"], [99.6, 0.45], [99.70999999999999, 0.5], [1.234, 0.5]],
    )
    for mass, humidity in book["Data"].iter_rows(min_row=2):
        mass.number_format, humidity.number_format = "#,##0.00", "0.0%"
    readings = read_readings(saved(book))
    assert [(column.name, column.unit, column.values) for column in readings.columns] == [
        ("Mass", "mg", ("99.60", "99.71", "1.234")),
        ("Humidity", "%", ("45.0", "50.0", "50.0")),
    ]
    assert not readings.warnings


def test_the_sheet_with_known_headings_is_the_list():
    book = workbook(
        Notes=[["Read me"]], Items=[[], [None, "Tag", "Due"], [None, 42, date(2026, 3, 4)]]
    )
    book["Items"]["B3"].number_format = "00000"
    table = read_table(saved(book), recognise=lambda heading: heading in ("Tag", "Due"))
    assert table.rows == ((3, ["", "00042", "2026-03-04"]),)


def test_errors_and_formulas_without_a_result_are_not_taken_for_empty_cells():
    book = workbook(Data=[["A", "B"], [1.5, "#DIV/0!"], [2.5, "=A3*2"], [3.5, 7], ["=A4"]])
    assert [row.cells for row in read_table(saved(book)).rows] == [
        ["1.5", "#DIV/0!"],
        ["2.5", "#UNCALCULATED"],
        ["3.5", "7"],
        ["#UNCALCULATED", ""],
    ]


def test_two_likely_sheets_are_asked_about():
    content = saved(workbook(Old=[["Tag"], ["T-1"]], New=[["Tag"], ["T-2"]]))
    with pytest.raises(Unclear, match="Which sheet"):
        read_table(content)
    assert read_table(content, ReadOptions(sheet="New")).rows[0].cells == ["T-2"]


def test_open_document():
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    row = (
        '<table:table-row><table:table-cell office:value-type="float" office:value="{}"/>'
        "</table:table-row>"
    )
    content = zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{row.format(20.125)}{row.format(20.25)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )
    assert read_readings(content).columns[0].values == ("20.125", "20.25")


@pytest.mark.parametrize("corner", ["XFD1048576", "Z150000"])
def test_a_huge_sparse_sheet_is_refused(corner):
    book = workbook(Data=[[1.5]])
    book["Data"][corner] = 2.5
    with pytest.raises(Refusal, match="what lies outside the data"):
        read_readings(saved(book))


def test_a_zip_bomb_is_refused_unopened():
    with pytest.raises(Refusal, match="unpacks to more than 200 MB"):
        read_readings(zipped({f"part{n}": bytes(2**20) for n in range(201)}))


@pytest.mark.parametrize(
    "content",
    [b"PK\x03\x04cut off", zipped({"a.txt": "1"}), b"\xd0\xcf\x11\xe0" + bytes(600)],
    ids=len,
)
def test_damaged_workbooks(content):
    with pytest.raises(Refusal, match="damaged"):
        read_readings(content)
