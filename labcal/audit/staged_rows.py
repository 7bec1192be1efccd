"""Rows that are made ready for the database outside the write lock, and written in one go."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model

from labcal.service import writing

# In KiB. With less, SQLite writes the same pages of its indexes again and again.
_LARGE_CACHE = 131_072


class _Statement(NamedTuple):
    model: type[Model]
    is_insert: bool
    columns: tuple[str, ...]

    @property
    def names(self) -> tuple[str, str, list[str]]:
        """Of the table, its key and the other columns."""
        quoted, meta = connection.ops.quote_name, self.model._meta
        return quoted(meta.db_table), quoted(str(meta.pk.column)), list(map(quoted, self.columns))

    def with_values(self) -> str:
        table, key, columns = self.names
        if self.is_insert:
            marks = ", ".join(["%s"] * (len(columns) + 1))
            return f"INSERT INTO {table} ({', '.join(columns)}, {key}) VALUES ({marks})"
        return f"UPDATE {table} SET {' = %s, '.join(columns)} = %s WHERE {key} = %s"

    def from_table(self, source: str) -> str:
        table, key, columns = self.names
        listed = ", ".join(columns)
        if self.is_insert:
            return f"INSERT INTO {table} ({listed}, {key}) SELECT * FROM {source}"
        return (
            f"UPDATE {table} SET ({listed}) = "
            f"(SELECT {listed} FROM {source} WHERE {source}.{key} = {table}.{key}) "
            f"WHERE {key} IN (SELECT {key} FROM {source})"
        )


class StagedRows:
    def __init__(self) -> None:
        self._rows: dict[tuple[type[Model], int], tuple[_Statement, tuple[Any, ...]]] = {}
        self._statements: dict[_Statement, _Statement] = {}

    def add(self, record: Model, before: Model | None = None) -> None:
        """Stage a new record, or what differs from `before`, on top of what is staged of it."""
        model, database = type(record), connections[DEFAULT_DB_ALIAS]
        fields = [field for field in model._meta.concrete_fields if not field.primary_key]
        earlier, _ = self._rows.get((model, record.pk), (None, None))
        is_insert = earlier.is_insert if earlier else before is None
        if not is_insert:
            fields = [
                field
                for field in fields
                if getattr(record, field.attname) != getattr(before, field.attname)
                or (earlier and field.column in earlier.columns)
            ]
        if fields:
            # As `save` does: a related record may have got its key after it was assigned.
            record._prepare_related_fields_for_save("stage")  # type: ignore[attr-defined]
            values = (f.get_db_prep_save(getattr(record, f.attname), database) for f in fields)
            statement = _Statement(model, is_insert, tuple(str(field.column) for field in fields))
            shared = self._statements.setdefault(statement, statement)
            self._rows[model, record.pk] = shared, (*values, record.pk)

    def write(self, only: Iterable[Model] | None = None) -> None:
        """Foreign keys are checked at the commit, so the order does not matter."""
        with connection.cursor() as cursor:
            for statement, rows in self._by_statement(only).items():
                cursor.executemany(statement.with_values(), rows)

    @contextmanager
    def in_temporary_tables(self) -> Iterator[Callable[[], None]]:
        """Gives a quicker `write` for SQLite, where passing the values is most of the work."""
        copies: list[str] = []

        def write() -> None:
            for sql in copies:
                cursor.execute(sql)

        with connection.cursor() as cursor, ExitStack() as tidy:
            (usual,) = cursor.execute("PRAGMA cache_size").fetchone()
            cursor.execute(f"PRAGMA cache_size = -{_LARGE_CACHE}")
            tidy.callback(cursor.execute, f"PRAGMA cache_size = {usual}")
            for number, (statement, rows) in enumerate(self._by_statement().items()):
                source, (_, key, columns) = f"staged_{number}", statement.names
                layout = f"{', '.join(columns)}, {key} INTEGER PRIMARY KEY"
                cursor.execute(f"CREATE TEMPORARY TABLE {source} ({layout})")
                tidy.callback(cursor.execute, f"DROP TABLE temp.{source}")
                # One transaction for speed, but not one of Django's, which would take the lock.
                cursor.execute("SAVEPOINT filling")
                try:
                    marks = ", ".join(["%s"] * len(rows[0]))
                    cursor.executemany(f"INSERT INTO {source} VALUES ({marks})", rows)
                finally:
                    if connection.connection.in_transaction:  # A full disk ends it.
                        cursor.execute("RELEASE filling")
                copies.append(statement.from_table(source))
            yield write

    def _by_statement(
        self, only: Iterable[Model] | None = None
    ) -> dict[_Statement, list[tuple[Any, ...]]]:
        keys = self._rows if only is None else {(type(record), record.pk) for record in only}
        groups: dict[_Statement, list[tuple[Any, ...]]] = {}
        for statement, values in (self._rows[key] for key in keys if key in self._rows):
            groups.setdefault(statement, []).append(values)
        return groups


def reserve_keys(model: type[Model], count: int) -> list[int]:
    """Keys that the database will give to no other row."""
    table = model._meta.db_table
    with writing(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
            cursor.execute(
                "SELECT nextval(%s) FROM generate_series(1, %s)", [*cursor.fetchone(), count]
            )
            return [key for (key,) in cursor.fetchall()]
        cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone()
        _skip_to(table, last + count)
        return list(range(last + 1, last + count + 1))


def keep_keys_free(undone: Iterable[Model]) -> None:
    """Unlike PostgreSQL, SQLite would give the keys of rolled-back rows out again."""
    if connection.vendor == "sqlite":
        last = {record._meta.db_table: record.pk for record in sorted(undone, key=lambda r: r.pk)}
        for table, key in last.items():
            _skip_to(table, key)


def _skip_to(table: str, key: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE sqlite_sequence SET seq = max(seq, %s) WHERE name = %s", [key, table]
        )
        if not cursor.rowcount:
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, key])
