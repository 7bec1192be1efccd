"""One part of a lab: `labcal serve` starts these, and so does a deployment's compose file."""

import socket
from argparse import SUPPRESS, ArgumentParser, Namespace

from labcal.cli.serve import add_arguments as add_address
from labcal.cli.serve import announce_setup
from labcal.errors import Refusal
from labcal.installation.environment import site_url
from labcal.installation.startup import connect, migrate, open_lab
from labcal.pdf import require_pango
from labcal.processes.lab import exit_on_signals, listen, serve_pages
from labcal.processes.supervisor import stop_with_supervisor


def add_arguments(parser: ArgumentParser) -> None:
    parts = parser.add_subparsers(required=True, metavar="PART")

    def add(name: str, start: object, summary: str) -> ArgumentParser:
        part = parts.add_parser(name, help=summary, description=summary)
        part.add_argument("--supervised", action="store_true", help=SUPPRESS)
        part.set_defaults(start=start)
        return part

    add("migrate", _migrate, "Create or upgrade the database, then exit.")
    add_address(add("web", _web, "Serve pages and REST."))
    worker = add("worker", _worker, "Compute results and render certificates.")
    worker.add_argument("--concurrency", type=int, default=1, help="jobs at a time")
    add("scheduler", _scheduler, "Resend lost jobs and start periodic ones. Run one.")
    add("check", _check, "Exit 0 if a worker or scheduler is alive on this machine.")


def run(arguments: Namespace) -> int:
    if arguments.supervised:
        stop_with_supervisor()
    return int(arguments.start(arguments) or 0)


def _migrate(arguments: Namespace) -> None:
    connect()
    migrate()
    print("The database is up to date.")


def _web(arguments: Namespace) -> None:
    exit_on_signals()
    listener = listen(arguments.host, arguments.port)
    open_lab()
    require_pango()
    print(f"LabCal listens on port {listener.getsockname()[1]} for {site_url()}/", flush=True)
    announce_setup(site_url())
    serve_pages(listener)


def _worker(arguments: Namespace) -> None:
    if arguments.concurrency < 1:
        raise Refusal("The concurrency is at least 1.")
    open_lab()
    require_pango()
    from labcal.processes.background import run_worker

    run_worker(arguments.concurrency)


def _scheduler(arguments: Namespace) -> None:
    open_lab()
    from labcal.processes.background import run_scheduler

    run_scheduler()


def _check(arguments: Namespace) -> int:
    connect()
    from labcal.system.status import running_processes

    alive = running_processes().filter(host=socket.gethostname())
    print("\n".join(map(str, alive)) or "No worker or scheduler is alive on this machine.")
    return 0 if alive else 1
