"""Writing a backup while the lab works."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from labcal import __version__
from labcal.audit import trail
from labcal.audit.verification import holds
from labcal.backups import archive, tables
from labcal.backups.partial import partial_file
from labcal.errors import Refusal
from labcal.installation.folder import sync_folder
from labcal.installation.startup import is_up_to_date
from labcal.models import Backup, LabProfile
from labcal.service import reading, writing


def write_backup(path: Path, warn: Callable[[str], None]) -> archive.Manifest:
    """The file appears whole and checked, or not at all. A damaged stored file goes to `warn`."""
    path = path.resolve()
    _require_replaceable(path)
    try:
        with partial_file(path) as partial:
            manifest = _write(partial, warn)
            archive.check_archive(partial)
            partial.replace(path)
        sync_folder(path.parent)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from error
    if is_up_to_date():
        backup = Backup(
            made_at=manifest.made_at,
            path=str(path),
            size=path.stat().st_size,
            head=str(manifest.head),
        )
        with writing():
            trail.create(None, "backup.made", backup)
    return manifest


def _require_replaceable(path: Path) -> None:
    """Only an earlier backup of this same history is ever overwritten."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    try:
        head = archive.read_manifest(path).head if path.is_file() else None
    except Refusal:
        head = None
    if head is None:
        raise Refusal(f"{path} exists and is not a backup. Give the name of a new file.")
    if head.sequence and not holds(head):
        raise Refusal(f"{path} holds events that this lab does not. Give the name of a new file.")


def _write(path: Path, warn: Callable[[str], None]) -> archive.Manifest:
    # It holds keys and password hashes.
    path.touch(mode=0o600)
    with path.open("wb") as file, reading():
        migrations = tables.applied_migrations()
        models = tables.lab_models(migrations)
        manifest = archive.Manifest(
            labcal_backup=archive.FORMAT,
            software=__version__,
            lab=LabProfile.objects.values_list("name", flat=True).first() or "",
            made_at=timezone.now(),
            head=trail.head(),
            migrations=[node for node in migrations if node[0] in settings.LAB_APPS],
        )
        with archive.writing_archive(file, manifest) as writer:
            for label, model in models.items():
                for number, part in enumerate(tables.dump(model), 1):
                    writer.add(f"tables/{label}/{number:06}.jsonl", part)
            # Keys and files are on disk before their rows commit, and never change after.
            _add_keys(writer)
            _add_files(writer, models["labcal.storedfile"], warn)
        file.flush()
        os.fsync(file.fileno())
    return manifest


def _add_keys(writer: archive.Writer) -> None:
    for key in sorted(Path(settings.DATA_DIR, "keys").rglob("[!.]*")):
        if key.is_file():
            writer.add(key.relative_to(settings.DATA_DIR).as_posix(), key.read_bytes())


def _add_files(writer: archive.Writer, stored: tables.Model, warn: Callable[[str], None]) -> None:
    hashes = stored._base_manager.order_by("sha256").values_list("sha256", flat=True).distinct()
    for sha256 in hashes.iterator():
        name = f"files/{sha256[:2]}/{sha256}"
        try:
            content = Path(settings.DATA_DIR, name).read_bytes()
        except OSError as error:
            warn(f"The backup lacks {name}: {error.strerror}.")
            continue
        if hashlib.sha256(content).hexdigest() != sha256:
            warn(f"{name} has been changed since it was stored, and is saved as it is now.")
        writer.add(name, content)
