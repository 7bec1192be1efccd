"""Any content as grids of cell texts. The content decides how it is read, never the file's name."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from labcal.errors import Refusal
from labcal.readers import delimited, workbook
from labcal.readers.decoding import decode, tidy
from labcal.readers.options import MAX_BYTES, ReadOptions, Unclear, check_bytes


class GridRow(NamedTuple):
    number: int
    """As a spreadsheet shows it: the first is 1."""
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, of a text or of one sheet."""

    rows: list[GridRow]
    separator: str = ""
    sheet: str = ""


def file_content(path: Path) -> bytes:
    """A file's bytes, or enough of them to show that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from None


def read_grids(content: bytes | str, options: ReadOptions) -> list[Grid]:
    """One grid for text, and one for each sheet of a workbook unless the options name one."""
    check_bytes(len(content))
    if isinstance(content, bytes) and workbook.is_workbook(content):
        grids = _sheet_grids(content, options.sheet)
    else:
        grids = [_text_grid(content, options)]
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise Refusal("The table is empty.")
    return grids


def _text_grid(content: bytes | str, options: ReadOptions) -> Grid:
    if isinstance(content, bytes) and content.startswith(b"%PDF"):
        raise Refusal("This is a PDF. Copy the table from it and paste it, or use CSV or XLSX.")
    text = tidy(content if isinstance(content, str) else decode(content, options.encoding))
    if re.match(r"\s*<(\?xml|!doctype|html|table)\b", text, re.IGNORECASE):
        raise Refusal("This is a web page or XML. Open it in a spreadsheet and save it as XLSX.")
    rows, separator = delimited.split(text, options.separator)
    return Grid(_numbered(rows), separator)


def _sheet_grids(content: bytes, wanted: str) -> list[Grid]:
    sheets = workbook.read_sheets(content)
    if wanted and sheets and wanted not in sheets:
        names = dict.fromkeys(sheets, "a sheet of this workbook")
        raise Unclear("sheet", f"The workbook has no sheet “{wanted}” with content.", names)
    return [
        Grid(_numbered(rows), sheet=name) for name, rows in sheets.items() if wanted in ("", name)
    ]


def _numbered(rows: list[list[str]]) -> list[GridRow]:
    return [GridRow(number, cells) for number, cells in enumerate(rows, start=1) if any(cells)]
