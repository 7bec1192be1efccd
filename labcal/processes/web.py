"""The web server."""

import socket
from typing import Any

from labcal.errors import Refusal
from labcal.installation.startup import keep_what_is_loaded

THREADS = 8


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
        threads=THREADS,
        ident="LabCal",
        connection_limit=500,
        asyncore_use_poll=True,
        # Well above the upload limit, so that LabCal can name that limit in its own refusal.
        max_request_body_size=4 * settings.MAX_UPLOAD_BYTES,
        **(proxy if settings.TRUSTED_PROXY else {}),
    )
