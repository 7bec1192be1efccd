import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from labcal.installation.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)


def run(arguments: Namespace) -> int:
    # A backup is wanted most just before an upgrade.
    open_lab(may_be_older=True)
    from labcal.backups.saving import write_backup

    exit_code = 0

    def warn(fault: str) -> None:
        nonlocal exit_code
        exit_code = 1
        print(f"labcal: {fault}", file=sys.stderr)

    manifest = write_backup(arguments.file, warn)
    print(f"Wrote and checked {arguments.file}. It holds the lab's keys: keep it private.")
    print(f"The head is {manifest.head}")
    return exit_code
