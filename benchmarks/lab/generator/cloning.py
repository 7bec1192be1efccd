"""Copying rows inside the database, past the services and their checks."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from labcal.database import add_search_indexes, declared_indexes, refresh_statistics

Variation = Mapping[str, object]


def clone(
    seeds: models.QuerySet[Any], variations: Iterable[Variation], added: Collection[str] = ()
) -> None:
    """For each variation, a copy of each seed with those columns replaced, or `added` to."""
    meta, quoted = seeds.model._meta, connection.ops.quote_name
    table, keys = meta.db_table, ", ".join(str(pk) for pk in seeds.values_list("pk", flat=True))
    varied = _stage(seeds.model, iter(variations))

    def value(field: "models.Field[Any, Any]") -> str:
        column = quoted(field.attname)
        if field.attname in added:
            plus = "+" if isinstance(field, models.IntegerField) else "||"
            return f"seed.{column} {plus} variation.{column}"
        return f"{'variation' if field.attname in varied else 'seed'}.{column}"

    fields = [f for f in meta.concrete_fields if f.attname in varied or not f.primary_key]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({', '.join(quoted(field.attname) for field in fields)}) "
            f"SELECT {', '.join(map(value, fields))} FROM variation CROSS JOIN {table} seed "
            f"WHERE seed.{meta.pk.column} IN ({keys})"
        )
        cursor.execute("DROP TABLE variation")


def _stage(model: type[models.Model], variations: Iterator[Variation]) -> list[str]:
    first = next(variations)
    fields = [next(f for f in model._meta.concrete_fields if f.attname == name) for name in first]
    database = connection.cursor().db
    rows = (
        [field.get_db_prep_value(each[field.attname], database) for field in fields]
        for each in chain([first], variations)
    )
    columns = ", ".join(map(connection.ops.quote_name, first))
    with connection.cursor() as cursor:
        table = model._meta.db_table
        cursor.execute(f"CREATE TEMPORARY TABLE variation AS SELECT {columns} FROM {table} LIMIT 0")
        if connection.vendor == "sqlite":
            places = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO variation VALUES ({places})", list(rows))
        else:
            with cursor.copy("COPY variation FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
    return list(first)


@contextmanager
def bulk_load() -> Iterator[None]:
    """Leaves the statistics that housekeeping or autovacuum would have gathered over the years."""
    if connection.vendor == "sqlite":
        with transaction.atomic():
            yield
        refresh_statistics()
        return
    with connection.cursor() as cursor:
        # Foreign keys go unchecked, and the search indexes are built once at the end.
        cursor.execute("SET session_replication_role = replica; SET maintenance_work_mem = '512MB'")
        for name, _, _ in list(declared_indexes()):
            cursor.execute(f"DROP INDEX IF EXISTS {name}")
        yield
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
        add_search_indexes()
        cursor.execute("VACUUM ANALYZE")
