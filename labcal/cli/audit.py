from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from labcal.audit.heads import Head
from labcal.backups.archive import read_manifest
from labcal.installation.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("action", choices=["verify"])
    parser.add_argument(
        "--head",
        action="append",
        default=[],
        help="a head that the trail must hold, such as 'event 812: 9f3c…'",
    )
    parser.add_argument(
        "--backup",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a backup whose head the trail must hold",
    )


def run(arguments: Namespace) -> int:
    known = [("the head you gave", Head.parse(text)) for text in arguments.head]
    known += [(f"the backup {path}", read_manifest(path).head) for path in arguments.backup]
    open_lab()
    return print_check(known)


def print_check(known_heads: Iterable[tuple[str, Head]]) -> int:
    from labcal.audit.verification import verify

    tally = verify(print, known_heads)
    print(
        f"Checked: events {tally.events:,}; records {tally.records:,}; files {tally.files:,}; "
        f"earlier heads {tally.heads:,}.\nThe head is {tally.head}"
    )
    print(f"Faults found: {tally.fault_count:,}." if tally.fault_count else "All is intact.")
    return 1 if tally.fault_count else 0
