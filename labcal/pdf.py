"""HTML to PDF. A document can load `data:` addresses and nothing else: no file, no network."""

import contextlib
import io
import re
import shutil
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import segno
from django.template.loader import render_to_string

from labcal.errors import Refusal
from labcal.installation.folder import ASSET_DIR

_INSTALL_COMMANDS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "apk": "sudo apk add pango font-dejavu",
}
# Pasted text can bring these along. A control character would print as a box, and an override of
# the writing direction would reverse the figures that follow it.
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_DIRECTIONS = re.compile(r"[\u202a-\u202e\u2066-\u2069]")
# Fonts and stylesheets are loaded once, but threads cannot share Pango's fonts.
_per_thread = threading.local()


@dataclass(frozen=True)
class EmbeddedFile:
    """`relationship` is PDF/A-3's: the same content in another form, or data behind it."""

    name: str
    content: bytes
    description: str
    relationship: Literal["Alternative", "Data"]
    created: datetime


def require_pango() -> None:
    """Refuse, with the command that mends it, where WeasyPrint's system library is missing."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError as error:
        raise Refusal(
            "LabCal makes PDFs with the Pango library, which is missing. Install it with:\n"
            f"    {_install_command()}"
        ) from error


def render_pdf(template: str, context: dict[str, object], *stylesheets: str) -> bytes:
    """Render a template with stylesheets named as under static/. Never do so in a transaction."""
    return _write(render_to_string(template, context), stylesheets)


def archival_pdf(html: str, stylesheet: str, files: Sequence[EmbeddedFile] = ()) -> bytes:
    """PDF/A-3, with the files embedded. Never render in a transaction."""
    from weasyprint import Attachment

    attachments = [
        Attachment(
            file_obj=io.BytesIO(file.content),
            name=file.name,
            description=file.description,
            relationship=file.relationship,
            created=file.created.astimezone(UTC),
            modified=file.created.astimezone(UTC),
        )
        # WeasyPrint keeps this order, and readers search a PDF's names as a sorted list.
        for file in sorted(files, key=lambda file: file.name)
    ]
    return _write(
        html, [stylesheet, "css/archival.css"], pdf_variant="pdf/a-3b", attachments=attachments
    )


def _write(html: str, stylesheets: Sequence[str], **options: object) -> bytes:
    from weasyprint import CSS, HTML, URLFetcher
    from weasyprint.text.fonts import FontConfiguration

    if not hasattr(_per_thread, "fonts"):
        _per_thread.fonts, _per_thread.styles = FontConfiguration(), {}
    fetcher = URLFetcher(allowed_protocols={"data"})
    for name in set(stylesheets) - set(_per_thread.styles):
        text = Path(ASSET_DIR, "static", name).read_text("utf-8")
        _per_thread.styles[name] = CSS(string=text, url_fetcher=fetcher)
    styles = [_per_thread.styles[name] for name in stylesheets]
    document = HTML(string=_DIRECTIONS.sub("", _CONTROLS.sub(" ", html)), url_fetcher=fetcher)
    return bytes(document.write_pdf(stylesheets=styles, font_config=_per_thread.fonts, **options))


def _install_command() -> str:
    if sys.platform == "darwin":
        return "brew install pango"
    found = (command for tool, command in _INSTALL_COMMANDS.items() if shutil.which(tool))
    return next(found, _INSTALL_COMMANDS["apt-get"])


def qr_address(text: str) -> str:
    """A `data:` address of the code without its quiet zone, which the layout must leave."""
    # Any mask reads well at this size, and choosing the best takes most of the time.
    code = segno.make_qr(text, error="m", mask=2)
    return code.svg_data_uri(border=0, omitsize=True)
