"""`labcal selfcheck`: the validation report, without a database. Exits with 1 if it fails."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

import django
from django.conf import settings

from budgets.calculator.command import aligned, print_text
from budgets.examples.report import REPORT, Report, make_report, report_pdf
from labcal.errors import Refusal
from labcal.installation.folder import ASSET_DIR
from labcal.pdf import require_pango


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write the report as a PDF")


def run(arguments: argparse.Namespace) -> int:
    report = make_report()
    if arguments.pdf:
        _write_pdf(report, arguments.pdf)
    if arguments.json:
        print(json.dumps(REPORT.dump_python(report, mode="json"), indent=2))
    else:
        print_text("\n".join(_lines(report)))
    return 0 if report.passed else 1


def _write_pdf(report: Report, path: Path) -> None:
    require_pango()
    if not settings.configured:
        # Templates alone: the lab's own settings would create its data folder.
        backend = "django.template.backends.django.DjangoTemplates"
        settings.configure(TEMPLATES=[{"BACKEND": backend, "DIRS": [ASSET_DIR / "templates"]}])
        django.setup()
    try:
        path.write_bytes(report_pdf(report))
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from None


def _lines(report: Report) -> Iterator[str]:
    yield f"LabCal {report.version} (engine {report.engine_version}): validation report"
    yield f"{report.made_at:%Y-%m-%d %H:%M} UTC; {report.environment}\n"
    header, *rows = aligned(
        [
            ("  Quantity", "Origin", "Expected", "Tolerance", "Obtained", "Verdict"),
            *(
                (
                    f"  {c.quantity}",
                    c.origin,
                    c.expected,
                    c.tolerance,
                    c.obtained,
                    _verdict(c.passed),
                )
                for outcome in report.outcomes
                for c in outcome.comparisons
            ),
        ],
        left=(0, 1, 5),
    )
    yield header
    for outcome in report.outcomes:
        yield f"{outcome.title} ({outcome.source})"
        yield from (rows.pop(0) for _ in outcome.comparisons)
        if outcome.note:
            yield f"  Note: {outcome.note}"
    yield f"\n{report.conclusion}"


def _verdict(passed: bool) -> str:
    return "pass" if passed else "FAIL"
