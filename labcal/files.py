"""Storing files, and handing them out again."""

import hashlib
import re
from typing import NamedTuple, Protocol

from django.conf import settings
from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.installation.folder import ensure_content
from labcal.models import StoredFile, User
from labcal.service import CannotWrite


class NamedFile(NamedTuple):
    name: str
    content: bytes


class Upload(Protocol):
    @property
    def name(self) -> str | None: ...

    def read(self, size: int, /) -> bytes: ...


def read_upload(upload: Upload, field: str = "file") -> bytes:
    content = upload.read(settings.MAX_UPLOAD_BYTES + 1)
    if len(content) > settings.MAX_UPLOAD_BYTES:
        limit = settings.MAX_UPLOAD_BYTES // 2**20
        raise Refusal(f"The file is larger than the limit of {limit} MB.", field=field)
    return content


def named_file(upload: Upload | None, field: str = "file") -> NamedFile | None:
    """The name and content of an optional upload."""
    return NamedFile(upload.name or "", read_upload(upload, field)) if upload else None


def store_file(actor: User | None, name: str, content: bytes) -> StoredFile:
    """Keep a file. Call it inside a service: the bytes are on disk before its row commits."""
    stored = StoredFile(
        name=plain_file_name(name), sha256=hashlib.sha256(content).hexdigest(), size=len(content)
    )
    try:
        ensure_content(stored.path, content)
    except OSError as error:
        raise CannotWrite(error.strerror) from error
    return trail.create(actor, "file.stored", stored)


def read_file(stored: StoredFile) -> bytes:
    """The stored bytes, and only if they are still those that were stored."""
    try:
        content = stored.path.read_bytes()
    except FileNotFoundError as error:
        raise Conflict(f"The stored file {stored} is missing. Restore it from a backup.") from error
    if hashlib.sha256(content).hexdigest() != stored.sha256:
        raise Conflict(f"The stored file {stored} has been changed. Restore it from a backup.")
    return content


def plain_file_name(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f/\\\ud800-\udfff]", "-", name).strip()[-255:] or "file"


def download(
    content: bytes,
    name: str,
    content_type: str = "application/octet-stream",
    *,
    inline: bool = False,
) -> HttpResponse:
    """Answer with a file. Only what LabCal rendered itself is ever shown `inline`."""
    disposition = content_disposition_header(not inline, plain_file_name(name))
    headers = {"Content-Disposition": disposition, "Cache-Control": "private, no-cache"}
    return HttpResponse(content, content_type=content_type, headers=headers)


def download_upload(stored: StoredFile | None) -> HttpResponse:
    """Answer with a user's file in such a way that no browser runs it as a page."""
    if stored is None:
        raise Http404
    response = download(read_file(stored), stored.name)
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response
