"""XLSX, XLSB, XLS and ODS workbooks to rows of cells.

calamine lays a sheet out in full, so two cells in opposite corners make it ask for more memory than
there is, which can abort the process. It therefore runs in one of its own, with a memory limit.
"""

import io
import json
import subprocess
import sys
import zipfile

from labcal.errors import Refusal
from labcal.readers.cells import Stored
from labcal.readers.decoding import tidy
from labcal.readers.options import MAX_UNPACKED_BYTES

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
TIME_LIMIT = 60
UNREADABLE = "The file is damaged, or is not a workbook. Save it again as XLSX or CSV."
UNREADABLE_SHEET = (
    "The workbook is damaged, or a sheet spans too many cells. "
    "Delete what lies outside the data, or save the sheet as CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, COMPOUND_FILE))


def read_sheets(content: bytes) -> dict[str, list[list[str]]]:
    """The visible worksheets by name, each from cell A1. Dates come as ISO 8601 text."""
    if content.startswith(ZIP):
        _check_unpacked_size(content)
    command = [sys.executable, "-P", "-m", "labcal.readers.workbook_process"]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=TIME_LIMIT)
    except subprocess.TimeoutExpired:
        raise Refusal("The workbook takes too long to read. Save the sheet as CSV.") from None
    if done.returncode == 2:
        raise Refusal(json.loads(done.stdout))
    if done.returncode:
        raise Refusal(UNREADABLE_SHEET)
    # A number arrives as {"n": "99.60"}.
    sheets = json.loads(done.stdout, object_hook=lambda number: Stored(number["n"]))
    return {
        name: [[cell if isinstance(cell, Stored) else tidy(cell) for cell in row] for row in rows]
        for name, rows in sheets
    }


def _check_unpacked_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Refusal(UNREADABLE) from None
    if size > MAX_UNPACKED_BYTES:
        raise Refusal(
            f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB. "
            "Save the sheet as CSV, or split it into parts."
        )
