import io
from datetime import date
from decimal import Decimal

from openpyxl import load_workbook

from labcal.readers.records import read_table
from labcal.spreadsheets import csv_chunks, write_xlsx

TEXTS = [
    "=1+1",
    "+49 30 1234",
    "-20 °C",
    "@lab",
    "'=quoted",
    "{=A1}",
    "<r>x</r>",
    "007",
    'a,"b"\nc',
]
HEADER = ["Text", "Number", "Day"]
ROWS = [(text, Decimal("-0.50"), date(2026, 3, 4)) for text in TEXTS]


def xlsx():
    file = io.BytesIO()
    write_xlsx(HEADER, iter(ROWS), file)
    return file


def test_csv_guards_text_and_leaves_numbers():
    lines = b"".join(csv_chunks(HEADER, ROWS)).decode("utf-8-sig").splitlines()
    assert lines[1:3] == ["'=1+1,-0.50,2026-03-04", "'+49 30 1234,-0.50,2026-03-04"]


def test_csv_is_written_before_all_rows_are_read():
    rows = iter([("x" * 100,)] * 2000)
    next(csv_chunks(["Text"], rows))
    assert next(rows)


def test_xlsx_holds_text_as_text():
    rows = list(load_workbook(xlsx()).active.iter_rows(min_row=2))
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in TEXTS]
    assert (rows[0][1].value, rows[0][1].number_format) == (-0.5, "0.00")


def test_an_export_reads_back_unchanged():
    for content in (b"".join(csv_chunks(HEADER, ROWS)), xlsx().getvalue()):
        table = read_table(content)
        assert [row.cells for row in table.rows] == [[t, "-0.50", "2026-03-04"] for t in TEXTS]
