"""The process that opens a workbook: its content goes in, its sheets come out as JSON."""

import io
import json
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from labcal.errors import Refusal
from labcal.readers.appearance import Appearance, NumberFormat
from labcal.readers.options import check_extent
from labcal.readers.workbook import UNREADABLE, UNREADABLE_SHEET

MEMORY_LIMIT = 768 * 2**20

Cell = str | dict[str, str]


def main() -> int:
    _limit_resources()
    try:
        sys.stdout.write(json.dumps(_sheets(sys.stdin.buffer.read())))
    except Refusal as refusal:
        message = refusal.message
    except PasswordError:
        message = "The workbook is protected by a password. Save a copy without it."
    except CalamineError:
        message = UNREADABLE
    else:
        return 0
    sys.stdout.write(json.dumps(message))
    return 2


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # macOS has no such limit.
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))


def _sheets(content: bytes) -> list[tuple[str, list[list[Cell]]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    cells = 0
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet or entry.visible != SheetVisibleEnum.Visible:
            continue
        try:
            sheet = book.get_sheet_by_name(entry.name)
        except CalamineError:
            raise Refusal(UNREADABLE_SHEET) from None
        if sheet.end is None:
            continue
        shown = Appearance(content, entry.name)
        corners = [sheet.end, *shown.errors]
        height, width = (max(ends) + 1 for ends in zip(*corners, strict=True))
        cells += height * width
        check_extent(height, width, cells)
        rows: list[list[Cell]] = [[""] * width for _ in range(height)]
        for y, row in enumerate(sheet.to_python(skip_empty_area=False)):
            rows[y][: len(row)] = [_cell(each, shown.format_at(y, x)) for x, each in enumerate(row)]
        for (y, x), error in shown.errors.items():
            rows[y][x] = error
        sheets.append((entry.name, rows))
    return sheets


def _cell(value: object, shown: NumberFormat) -> Cell:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            # A spreadsheet keeps 15 digits; what lies beyond is binary noise.
            return {"n": shown.text(Decimal(f"{value:.15g}"))}
        case datetime() if value.time() == time.min:
            return value.date().isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).strip()


if __name__ == "__main__":
    sys.exit(main())
