"""Lists written as CSV or XLSX, a row at a time. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING, BinaryIO

from labcal.errors import Refusal

if TYPE_CHECKING:
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

CHUNK_SIZE = 64 * 1024
SHEET_ROWS = 1_048_576
SHEET_DIGITS = 15

# Text that already starts with apostrophes gains one more, so that reading can always undo it.
_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")


def guarded(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The reverse of `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """UTF-8 CSV, with the byte-order mark by which Excel knows the encoding."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow([_csv_cell(value) for value in row])
        if buffer.tell() >= CHUNK_SIZE:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def write_xlsx(header: Sequence[str], rows: Iterable[Sequence[object]], file: BinaryIO) -> None:
    """One sheet. Times are written as their own zone's clock shows them: a sheet has no zones."""
    from xlsxwriter import Workbook

    with Workbook(file, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True})
        patterns = ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", *("0." + "0" * n for n in range(1, 16))]
        formats = {pattern: book.add_format({"num_format": pattern}) for pattern in patterns}
        for column, heading in enumerate(header):
            sheet.set_column(column, column, max(18, len(heading) + 4))
            sheet.write_string(0, column, heading, bold)
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows, start=1):
            if number >= SHEET_ROWS:
                raise Refusal(f"A sheet holds {SHEET_ROWS:,} rows. Export this list as CSV.")
            for column, value in enumerate(row):
                _write_cell(sheet, number, column, value, formats)


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return value.isoformat(" ", "seconds")
        case Decimal():
            return f"{value:f}"
    return str(value)


def _csv_cell(value: object) -> str:
    return _text(value) if isinstance(value, int | float | Decimal) else guarded(_text(value))


def _write_cell(
    sheet: "Worksheet", row: int, column: int, value: object, formats: "dict[str, Format]"
) -> None:
    if isinstance(value, date) and value.year >= 1900:
        pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
        sheet.write_datetime(row, column, value, formats[pattern])
    elif _fits_a_number_cell(value):
        places = len(_text(value).partition(".")[2]) if isinstance(value, Decimal) else 0
        sheet.write_number(row, column, value, formats.get("0." + "0" * places))
    elif text := _text(value):
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as rich-text markup.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(row, column, text)


def _fits_a_number_cell(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return False
    number = Decimal(value)
    return number.is_finite() and (
        isinstance(value, float) or len(number.as_tuple().digits) <= SHEET_DIGITS
    )
