"""`labcal budget FILE [--json]`: evaluate a budget document without a database."""

import argparse
import json
import sys
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from budgets.calculator import presentation
from budgets.calculator.files import read_document
from budgets.engine import Budget, Result, evaluate, parse_budget, result_to_json
from budgets.engine.limits import MAX_FILE_BYTES
from labcal.errors import Refusal

_TEXT_COLUMNS = ("Input", "Unit", "Distribution")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="JSON or TOML; - reads standard input")
    parser.add_argument("--json", action="store_true", help="print the unrounded answer as JSON")


def run(arguments: argparse.Namespace) -> int:
    budget = parse_budget(read_document(_content(arguments.file)))
    result = evaluate(budget)
    if arguments.json:
        print(json.dumps(result_to_json(result), indent=2))
    else:
        print_text("\n".join(_report(budget, result)))
    return 0


def _content(name: str) -> bytes:
    if name == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Refusal(f"Cannot read {name}: {error.strerror}.") from None


def _report(budget: Budget, result: Result) -> Iterator[str]:
    if budget.title:
        yield budget.title
    yield f"Model: {budget.model.text}\n"
    table = [presentation.HEADINGS, *(row.cells for row in presentation.rows(result))]
    columns = [column for column in zip(*table, strict=True) if any(column[1:])]
    left = [place for place, column in enumerate(columns) if column[0] in _TEXT_COLUMNS]
    yield from aligned(list(zip(*columns, strict=True)), left)
    yield ""
    yield from aligned(presentation.summary(result), left=(0, 1))
    yield f"\nResult: {presentation.headline(result)}, {presentation.coverage_text(result)}"
    if result.monte_carlo:
        yield "\nMonte Carlo"
        yield from aligned(presentation.simulation_summary(result, result.monte_carlo), (0, 1))
    if result.decision:
        yield ""
        yield from aligned(presentation.decision_summary(result), left=(0, 1))
        yield result.decision.statement
    if result.warnings:
        yield ""
        yield from (f"Warning: {warning}" for warning in result.warnings)


# For a terminal that cannot show the proper signs.
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "∞": "inf", "√": "sqrt", "±": "+-", "\u202f": " "}
)


def print_text(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_PLAIN_SIGNS).encode(encoding, "backslashreplace").decode(encoding)
    print(text)


def aligned(table: Sequence[Sequence[str]], left: Collection[int]) -> Iterator[str]:
    """Lines of a table whose columns are set right, except those in `left`."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        yield "  ".join(
            cell.ljust(width) if place in left else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
