"""A whole lab on one machine, as `labcal serve` and `labcal demo` run it."""

import os
import signal
import socket
import sys
from types import FrameType
from typing import Any

from labcal.errors import Refusal
from labcal.installation.startup import connect, keep_what_is_loaded, migrate
from labcal.pdf import require_pango
from labcal.processes.supervisor import supervised
from labcal.processes.threads import ReadersAndWriters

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


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise Refusal(
            f"Cannot listen on {host} port {port}: {error}. Choose another with --port."
        ) from error


def serve_pages(listener: socket.socket) -> None:
    """Answer requests until SystemExit or KeyboardInterrupt is raised."""
    import waitress
    from django.conf import settings
    from django.urls import reverse

    from labcal.wsgi import application

    reverse("dashboard")  # Loads every view.
    keep_what_is_loaded()

    # Forwarding headers from anyone else are dropped, so that no client can pose as another.
    proxy: dict[str, Any] = {
        "trusted_proxy": settings.TRUSTED_PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    waitress.serve(
        application,
        sockets=[listener],
        _dispatcher=ReadersAndWriters(),
        ident="LabCal",
        connection_limit=500,
        asyncore_use_poll=True,
        # Well above the upload limit, so that LabCal can name that limit in its own refusal.
        max_request_body_size=4 * settings.MAX_UPLOAD_BYTES,
        **(proxy if settings.TRUSTED_PROXY else {}),
    )
