from argparse import ArgumentParser, Namespace
from pathlib import Path

from labcal.backups.archive import read_manifest
from labcal.cli.audit import print_check
from labcal.installation.folder import data_dir
from labcal.installation.startup import connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)


def run(arguments: Namespace) -> int:
    read_manifest(arguments.file)
    connect()
    from labcal.backups.restoring import restore_backup

    manifest = restore_backup(arguments.file)
    print(
        f"Restored {manifest.lab or 'the lab'} as it was on {manifest.made_at:%Y-%m-%d %H:%M} UTC, "
        f"with its files in {data_dir()}"
    )
    return print_check([(f"the backup {arguments.file}", manifest.head)])
