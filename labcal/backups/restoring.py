"""Restoring a backup: build the schema it was made with, load it, then migrate forward."""

from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from labcal.audit import trail
from labcal.backups import archive, tables
from labcal.errors import Refusal
from labcal.installation.folder import SECRET_KEY_FILE, ensure_content
from labcal.installation.startup import migrate
from labcal.models import AuditEvent, User
from labcal.service import writing


def restore_backup(path: Path) -> archive.Manifest:
    """Nothing is written before all is checked, and a restore that fails can be run again."""
    manifest = archive.read_manifest(path)
    _require_empty()
    if set(manifest.migrations) - set(MigrationLoader(None).disk_migrations):
        raise Refusal(f"{path} needs LabCal {manifest.software} or later, which made it.")
    for name, content in archive.read_members(path):
        _require_no_other_key(name, content)

    _build_schema(manifest.migrations)
    try:
        with writing(waits_for_tables=True):
            _load(path, tables.lab_models(manifest.migrations))
    except DatabaseError as error:
        raise Refusal(f"The database refused the backup, and stays empty: {error}") from error
    except OSError as error:
        raise Refusal(f"Cannot write to {settings.DATA_DIR}: {error.strerror}.") from error
    migrate()
    with writing():
        reason = f"From {path.name}, made {manifest.made_at:%Y-%m-%d %H:%M} UTC"
        trail.note(None, "backup.restored", reason=reason)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    return manifest


def _require_empty() -> None:
    present = connection.introspection.table_names()
    for model in (AuditEvent, User):
        if model._meta.db_table in present and model._base_manager.exists():
            raise Refusal(
                "This installation holds a lab already, and a restore never overwrites one. "
                "Set LABCAL_DATA_DIR to a new folder and DATABASE_URL, if used, to a new database."
            )


def _require_no_other_key(name: str, content: bytes) -> None:
    # Every installation has a secret key from its first command on; that one gives way.
    target = Path(settings.DATA_DIR, name)
    is_key = name.startswith("keys/") and name != SECRET_KEY_FILE
    if is_key and target.exists() and target.read_bytes() != content:
        raise Refusal(f"{target} is another lab's key. Set LABCAL_DATA_DIR to a new folder.")


def _build_schema(migrations: list[tables.Migration]) -> None:
    # An installation that was started but never used has empty tables, perhaps of a later version.
    if applied := tables.applied_migrations():
        unused = tables.lab_models(applied).values()
        with connection.schema_editor() as editor:
            for model in unused:
                if not model._meta.auto_created:
                    editor.delete_model(model)
            MigrationRecorder(connection).migration_qs.filter(app__in=settings.LAB_APPS).delete()
    executor = MigrationExecutor(connection)
    # Given a target that another one has already passed, Django would go back to it.
    graph = executor.loader.graph
    passed = {earlier for each in migrations for earlier in graph.forwards_plan(each)[:-1]}
    executor.migrate([each for each in migrations if each not in passed])


def _load(path: Path, models: dict[str, tables.Model]) -> None:
    for model in models.values():
        # Any row that a migration has put there is in the backup too.
        model._base_manager.all().delete()
    for name, content in archive.read_members(path):
        folder, label, *_ = name.split("/")
        if folder != "tables":
            ensure_content(Path(settings.DATA_DIR, name), content)
        elif label in models:
            tables.load(models[label], content)
        else:
            raise Refusal(f"The backup's table {label} is unknown to this version of LabCal.")
    for model in models.values():
        tables.continue_numbering(model, models["labcal.auditevent"])
