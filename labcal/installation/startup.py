"""How a process starts Django on an installation, and brings its database up to date."""

import gc
import os

from labcal.errors import Refusal
from labcal.installation.folder import data_dir


def collect_less_often() -> None:
    """By default it runs after every 700 new objects, which one query can make."""
    # The older generations keep their pace, or a long export would pile up the rows it has sent.
    gc.set_threshold(20_000, 2, 1)


def keep_what_is_loaded() -> None:
    """Modules stay for good. Searching them for garbage would pause a request for 0.1 s."""
    gc.collect()
    gc.freeze()


def start_django() -> None:
    collect_less_often()
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labcal.settings")
    django.setup()


def connect() -> None:
    """Start Django, and refuse if its database does not answer."""
    start_django()
    from django.db import DatabaseError, connection

    try:
        connection.introspection.table_names()
    except DatabaseError as error:
        raise Refusal(f"Cannot open the database: {error}") from error


def open_lab(*, may_be_older: bool = False) -> None:
    """Start Django for a command that needs an existing, up-to-date lab."""
    connect()
    from django.db import connection

    if "labcal_auditevent" not in connection.introspection.table_names():
        raise Refusal(
            f"There is no lab in {data_dir()}. Start one with `labcal serve`, "
            "or set LABCAL_DATA_DIR to the folder of yours."
        )
    if not is_up_to_date() and not may_be_older:
        raise Refusal(
            "The database is from an earlier version. "
            "`labcal serve` or `labcal process migrate` upgrades it."
        )


def is_up_to_date() -> bool:
    """Whether every migration is applied. A database that is ahead of this code is refused."""
    from django.conf import settings
    from django.db import connection
    from django.db.migrations.loader import MigrationLoader

    loader = MigrationLoader(connection)
    replaced = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    unknown = set(loader.applied_migrations) - set(loader.disk_migrations) - replaced
    if any(app in settings.LAB_APPS for app, _ in unknown):
        raise Refusal("The database is from a later version of LabCal. Install that version.")
    return set(loader.graph.nodes) <= set(loader.applied_migrations)


def migrate() -> None:
    from django.core.management import call_command

    from labcal.database import refresh_statistics

    if is_up_to_date():
        from labcal.audit.triggers import after_migrating
        from labcal.database import add_search_indexes

        after_migrating()
        add_search_indexes()
    else:
        call_command("migrate", verbosity=0, interactive=False)
    refresh_statistics()
