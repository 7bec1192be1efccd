"""The rows that have faults, as a file to correct and import."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from pathlib import PurePath

from equipment.imports.planning import Planned
from equipment.imports.words import FAULT_HEADING
from labcal.errors import Refusal
from labcal.files import NamedFile
from labcal.readers.cells import Stored
from labcal.spreadsheets import guarded, write_xlsx


def faulty_rows_file(name: str, planned: Planned) -> NamedFile:
    """XLSX for a workbook, and otherwise text with the file's separator, so numbers read alike."""
    if not (faults := planned.faults):
        raise Refusal("No row of this file has a fault.")
    table = faults.table
    places = [at for at, heading in enumerate(table.headings) if heading != FAULT_HEADING]
    header = [*(table.column_name(at) for at in places), FAULT_HEADING]
    reasons: dict[int | None, list[str]] = {}
    for problem in faults.problems:
        reason = ": ".join(filter(None, (problem.column, problem.message)))
        reasons.setdefault(problem.row, []).append(reason)
    rows = [
        [*(row.cell(at) for at in places), " ".join(reasons.get(row.number, ()))]
        for row in table.rows
        if row.number in faults.rows
    ]
    stem = f"{PurePath(name).stem} to correct"
    if table.separator:
        return NamedFile(f"{stem}.csv", _text([header, *rows], table.separator))
    file = io.BytesIO()
    write_xlsx(
        header, ([Decimal(c) if isinstance(c, Stored) else c for c in r] for r in rows), file
    )
    return NamedFile(f"{stem}.xlsx", file.getvalue())


def _text(rows: Iterable[list[str]], separator: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator.strip() or "\t")
    writer.writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")
