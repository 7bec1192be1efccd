"""`labcal import FILE --user USER`: import a register or a certificate history."""

import io
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from equipment.imports.answers import OPTIONS
from labcal.errors import Refusal
from labcal.installation.startup import open_lab
from labcal.readers.grid import file_content

if TYPE_CHECKING:
    from equipment.imports.preview import ImportPreview


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="CSV, XLSX, XLS or ODS")
    parser.add_argument("--user", required=True, help="who the audit trail names")
    parser.add_argument("--kind", choices=["register", "history"], default="register")
    parser.add_argument("--preview", action="store_true", help="show what it would do, and stop")
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="HEADING=TARGET",
        help="what a column holds; nothing after the = leaves it out",
    )
    for name, option in OPTIONS.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            choices=None if option.is_open else list(option.choices),
            help=option.label.lower().replace("%", "%%"),
        )


def run(arguments: Namespace) -> int:
    content = file_content(arguments.file)
    open_lab()
    from equipment.imports import services
    from equipment.imports.planning import plan_import
    from labcal.models import User

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    actor = User.objects.filter(username=arguments.user).first()
    if actor is None:
        raise Refusal(f"There is no user named {arguments.user}.")
    answers = {name: getattr(arguments, name) or "" for name in OPTIONS}
    mapping = dict(map(_heading_and_target, arguments.map))
    planned = plan_import(actor, arguments.kind, content, answers, mapping)
    preview = planned.preview
    _report(preview)
    if arguments.preview:
        print(*(" | ".join(row) for row in (preview.headings, *preview.rows)), sep="\n")
        print(f"Would import: {services.summary(arguments.kind, preview.counts)}")
    else:
        done = services.import_at_once(actor, arguments.kind, arguments.file.name, content, planned)
        print(f"Imported: {done.outcome}")
    return 0


def _heading_and_target(text: str) -> tuple[str, str]:
    heading, sign, target = text.rpartition("=")
    if not sign:
        raise Refusal(f"Write --map “{text}” like --map “Inventory no.=asset_tag”.")
    return heading.strip(), target.strip()


def _report(preview: "ImportPreview") -> None:
    for column in preview.columns:
        print(f"{column.heading} -> {column.target or '(not imported)'}")
    for note in preview.notes:
        print(note)
    if question := preview.question:
        flag = question.option.replace("_", "-")
        choices = [f'  --{flag} "{choice.value}"  {choice.label}' for choice in question.choices]
        raise Refusal("\n".join([f"{question.text} Add one of:", *choices]))
    if preview.problems:
        head = f"Nothing is imported while the file has faults ({preview.problem_count}):"
        raise Refusal("\n".join([head, *map(str, preview.problems)]))
