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
    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="what a cell's text means, as in status:Current=in_service or any:TBD=(empty)",
    )
    parser.add_argument("--faults", type=Path, help="write the rows to correct to this file")
    parser.add_argument("--forget", action="store_true", help="use no earlier import's answers")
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
    from equipment.imports.faulty_rows import faulty_rows_file
    from equipment.imports.planning import plan_import
    from equipment.imports.remembering import plan_remembering
    from labcal.models import User

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    actor = User.objects.filter(username=arguments.user).first()
    if actor is None:
        raise Refusal(f"There is no user named {arguments.user}.")
    answers = {name: getattr(arguments, name) or "" for name in OPTIONS}
    answers |= dict(
        _pair("--answer", text, "status:Current=in_service") for text in arguments.answer
    )
    mapping = dict(_pair("--map", text, "Inventory no.=asset_tag") for text in arguments.map)
    plan = plan_import if arguments.forget else plan_remembering
    planned = plan(actor, arguments.kind, content, answers, mapping)
    if arguments.faults and planned.faults:
        _write(arguments.faults, faulty_rows_file(arguments.file.name, planned).content)
    preview = planned.preview
    _report(preview)
    if arguments.preview:
        print(*(" | ".join(row) for row in (preview.headings, *preview.rows)), sep="\n")
        print(f"Would import: {services.summary(arguments.kind, preview.counts)}")
    else:
        done = services.import_at_once(actor, arguments.kind, arguments.file.name, content, planned)
        print(f"Imported: {done.outcome}")
    return 0


def _pair(flag: str, text: str, example: str) -> tuple[str, str]:
    key, sign, value = text.rpartition("=")
    if not sign:
        raise Refusal(f"Write {flag} “{text}” like {flag} “{example}”.")
    return key.strip(), value.strip()


def _write(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from None
    print(f"The rows to correct are in {path}.")


def _report(preview: "ImportPreview") -> None:
    remembered = preview.remembered
    for column in preview.columns:
        mark = " (remembered)" if column.heading in remembered.mapping else ""
        print(f"{column.heading} -> {column.target or '(not imported)'}{mark}")
    for key, value in remembered.answers.items():
        print(f"Remembered from {remembered.file_name}: {_argument(key, value)}")
    for note in preview.notes:
        print(note)
    lines = []
    for question in preview.questions:
        lines.append(f"{question.text} Add one of:")
        lines += [f"  {_argument(question.option, c.value)}  {c.label}" for c in question.choices]
    if preview.problems:
        lines.append(f"Nothing is imported while the file has faults ({preview.problem_count}):")
        lines += map(str, preview.problems)
    if lines:
        raise Refusal("\n".join(lines))


def _argument(key: str, value: str) -> str:
    return f'--{key.replace("_", "-")} "{value}"' if key in OPTIONS else f'--answer "{key}={value}"'
