"""The `labcal` command.

Each subcommand is a module with `add_arguments(parser)` and `run(arguments) -> exit code`. Only
the one asked for is imported, so that those which need no database never load Django.
"""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from labcal import __version__
from labcal.errors import Refusal

COMMANDS = {
    "demo": ("labcal.cli.demo", "Serve an example lab on this machine."),
    "serve": ("labcal.cli.serve", "Run a lab: web server, worker and scheduler."),
    "token": ("labcal.cli.token", "Print a new API token for a user."),
    "password": ("labcal.cli.password", "Set the password of a user who has lost it."),
    "budget": ("budgets.calculator.command", "Evaluate a budget document."),
    "selfcheck": ("budgets.selfcheck.command", "Recompute the published examples."),
    "readings": ("labcal.cli.readings", "Show how an instrument file is read."),
    "import": ("equipment.imports.command", "Import a register or a certificate history."),
    "verify": ("certificates.verification.command", "Check a certificate's PDF offline."),
    "audit": ("labcal.cli.audit", "Check the audit trail against records and files."),
    "backup": ("labcal.cli.backup", "Write database, files and keys to one file."),
    "restore": ("labcal.cli.restore", "Restore a backup into an empty installation."),
    "process": ("labcal.cli.process", "Run one part of a deployment."),
}

# A lab needs POSIX file locks and process groups. These commands need no lab.
PORTABLE = ("budget", "selfcheck", "readings", "verify")


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="labcal", description="Calibration management.")
    parser.add_argument("--version", action="version", version=f"LabCal {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(module_name)
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser.parse_args(words)


def _is_windows() -> bool:
    return sys.platform == "win32"


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if _is_windows() and words and words[0] in COMMANDS and words[0] not in PORTABLE:
        print("labcal: On Windows, run LabCal in Docker or in WSL.", file=sys.stderr)
        return 2
    arguments = parse(words)
    try:
        exit_code = int(arguments.run(arguments))
        sys.stdout.flush()
    except Refusal as refusal:
        print(f"labcal: {refusal}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain once more when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Exception as error:
        # Imported only now, as it loads Django.
        from labcal.write_lock import UNAVAILABLE, is_unavailable

        if not is_unavailable(error):
            raise
        print(f"labcal: {UNAVAILABLE}", file=sys.stderr)
        return 2
    return exit_code
