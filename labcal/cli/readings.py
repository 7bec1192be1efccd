"""`labcal readings FILE`: show how an instrument's file is read."""

import argparse
import io
import json
import sys
from pathlib import Path

from labcal.readers.grid import file_content
from labcal.readers.options import DECIMAL_MARKS, SEPARATORS, ReadOptions
from labcal.readers.readings import ReadingColumn, Readings, read_readings

SHOWN_ROWS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="CSV, text, XLSX, XLS or ODS")
    parser.add_argument("--json", action="store_true", help="print every value, as JSON")
    parser.add_argument("--across", action="store_true", help="each series is a row, not a column")
    add_file_options(parser)


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """The answers to what any table can leave open."""
    parser.add_argument("--encoding", help="the text's encoding, such as cp1250")
    parser.add_argument("--separator", choices=SEPARATORS, help="what stands between the cells")
    parser.add_argument("--decimal", choices=DECIMAL_MARKS, help="the mark in a number like 1,234")
    parser.add_argument("--sheet", help="read only this sheet of a workbook")


def run(arguments: argparse.Namespace) -> int:
    options = ReadOptions.from_answers(vars(arguments))
    readings = read_readings(file_content(arguments.file), options, across=arguments.across)
    if arguments.json:
        columns = [
            {"name": column.name, "unit": column.unit, "values": column.values}
            for column in readings.columns
        ]
        print(json.dumps({"columns": columns, "warnings": readings.warnings}))
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        print(_as_text(readings))
    return 0


def _as_text(readings: Readings) -> str:
    blocks: dict[tuple[int, ...], list[ReadingColumn]] = {}
    for column in readings.columns:
        blocks.setdefault(column.rows, []).append(column)
    parts = [_block(rows, columns) for rows, columns in blocks.items()]
    if readings.warnings:
        parts.append("\n".join(f"Warning: {warning}" for warning in readings.warnings))
    return "\n\n".join(parts)


def _block(rows: tuple[int, ...], columns: list[ReadingColumn]) -> str:
    texts = [["Row", *map(str, rows[:SHOWN_ROWS])]]
    for column in columns:
        heading = f"{column.name} ({column.unit})" if column.unit else column.name
        texts.append([heading, *(value or "-" for value in column.values[:SHOWN_ROWS])])
    padded = [[text.rjust(max(map(len, column))) for text in column] for column in texts]
    lines = ["  ".join(line) for line in zip(*padded, strict=True)]
    if len(rows) > SHOWN_ROWS:
        lines.append(f"and {len(rows) - SHOWN_ROWS} more rows; --json prints them all")
    return "\n".join(lines)
