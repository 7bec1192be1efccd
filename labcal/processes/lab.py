"""A whole lab on one machine, as `labcal serve` and `labcal demo` run it."""

import os
import signal
import socket
import sys
from types import FrameType

from labcal.installation.startup import connect, migrate
from labcal.pdf import require_pango
from labcal.processes.supervisor import supervised
from labcal.processes.web import listen, serve_pages

_EVERY_INTERFACE = ("0.0.0.0", "::", "")


def prepare(host: str, port: int) -> tuple[socket.socket, str]:
    """Take the port and bring the database up to date. Gives the socket and the lab's address."""
    exit_on_signals()
    listener = listen(host, port)
    name = socket.gethostname() if host in _EVERY_INTERFACE else host
    address = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
    if host in _EVERY_INTERFACE and not os.environ.get("LABCAL_SITE_URL"):
        # Colleagues will come by names and addresses that this machine cannot list.
        os.environ.setdefault("LABCAL_ALLOWED_HOSTS", "*")
    address = os.environ.setdefault("LABCAL_SITE_URL", address).rstrip("/")
    connect()
    require_pango()
    migrate()
    return listener, address


def run_lab(listener: socket.socket) -> None:
    print("Press Ctrl-C to stop.", flush=True)
    with supervised("worker", "scheduler"):
        serve_pages(listener)


def exit_on_signals() -> None:
    def leave(number: int, frame: FrameType | None) -> None:
        sys.exit(0)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, leave)
