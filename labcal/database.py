"""What each database needs to answer quickly: settings, statistics and trigram indexes."""

import logging
from collections.abc import Iterator

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from labcal.service import writing
from labcal.write_lock import take_turns

logger = logging.getLogger(__name__)

# The lookups that searches make in tables that grow large.
SEARCHED = {
    "equipment.Equipment": ("search_text__contains", "asset_tag__icontains", "serial__icontains"),
    "equipment.Schedule": ("name__icontains",),
    "equipment.CalibrationRecord": ("number__icontains", "laboratory__icontains"),
    "certificates.Certificate": ("number__icontains",),
    "labcal.AuditEvent": ("subject_name__icontains", "action__icontains", "reason__icontains"),
}
# In kB. New entries wait in a list that each search reads, and that some write has to empty.
_PENDING_LIMIT = 256
# SQLite's guesses suit a small table better than figures that one import could outdate.
_LEAST_ANALYSED = 1000


def tune_connection(connection: BaseDatabaseWrapper, **signal: object) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # Compiling a query takes longer than any page's queries take to run.
            cursor.execute("SET jit = off")
    elif take_turns not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, take_turns)


def refresh_statistics() -> None:
    """Have SQLite analyse each table that has doubled. PostgreSQL's autovacuum does so itself."""
    if connection.vendor != "sqlite":
        return
    known = _analysed_sizes()
    with connection.cursor() as cursor:
        for table in connection.introspection.django_table_names(only_existing=True):
            (rows,) = cursor.execute(f"SELECT coalesce(max(rowid), 0) FROM {table}").fetchone()
            if rows >= max(_LEAST_ANALYSED, 2 * known.get(table, 0)):
                with writing():
                    cursor.execute(f"ANALYZE {table}")


def _analysed_sizes() -> dict[str, int]:
    with connection.cursor() as cursor:
        if not cursor.execute("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat1'").fetchone():
            return {}
        cursor.execute("SELECT tbl, max(CAST(stat AS integer)) FROM sqlite_stat1 GROUP BY tbl")
        return dict(cursor.fetchall())


def add_search_indexes(**signal: object) -> None:
    """Create those that are missing."""
    if connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for name, table, expression in declared_indexes():
                cursor.execute(
                    f"CREATE INDEX IF NOT EXISTS {name} ON {table} "
                    f"USING gin (({expression}) gin_trgm_ops) "
                    f"WITH (gin_pending_list_limit = {_PENDING_LIMIT})"
                )
    except DatabaseError as error:
        logger.warning(
            "Searches will be slow in a large lab, until a database administrator runs "
            "CREATE EXTENSION pg_trgm and then `labcal process migrate`: %s",
            str(error).splitlines()[0],
        )


def declared_indexes() -> Iterator[tuple[str, str, str]]:
    """Name, table and expression, which is spelt as Django spells the lookup."""
    tables = connection.introspection.table_names()
    for label, lookups in SEARCHED.items():
        if (table := apps.get_model(label)._meta.db_table) in tables:
            for column, lookup in (each.split("__") for each in lookups):
                text = f"{connection.ops.quote_name(column)}::text"
                expression = f"UPPER({text})" if lookup == "icontains" else text
                yield f"{table}_{column}_trigrams", table, expression
