"""What each database needs to plan LabCal's queries well."""

from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper

from labcal.service import writing

# SQLite's guesses suit a small table better than figures that one import could outdate.
_LEAST_ANALYSED = 1000


def tune_connection(connection: BaseDatabaseWrapper, **signal: object) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # Compiling a query takes longer than any page's queries take to run.
            cursor.execute("SET jit = off")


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
