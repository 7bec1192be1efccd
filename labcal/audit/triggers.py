"""Database triggers for the models that declare themselves `Frozen`.

They stop a slip in code or at an SQL prompt. Whoever owns the database can drop them, which is
what the audit check is for.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.apps import apps
from django.db import connection, models

from labcal.models import Frozen
from labcal.service import writing

_PREFIX = "labcal_frozen_"

_POSTGRESQL_FUNCTION = """
    CREATE OR REPLACE FUNCTION labcal_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        RAISE integrity_constraint_violation USING MESSAGE = TG_ARGV[0];
    END $$
"""
_LISTINGS = {
    "sqlite": "SELECT name, tbl_name, 1 FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": """
        SELECT tgname, relname, tgenabled IN ('O', 'A')
        FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
        WHERE pg_table_is_visible(tgrelid)
    """,
}


@dataclass(frozen=True)
class Trigger:
    table: str
    operation: str
    condition: str

    @property
    def name(self) -> str:
        return f"{_PREFIX}{self.operation.lower()}_{self.table}"[:63]

    def sql(self) -> str:
        start = f"CREATE TRIGGER {self.name} BEFORE {self.operation} ON {_quoted(self.table)}"
        message = f"'This row of {self.table} is frozen: it cannot be changed or deleted.'"
        if connection.vendor == "sqlite":
            return f"{start} WHEN {self.condition} BEGIN SELECT RAISE(ABORT, {message}); END"
        scope = "STATEMENT" if self.operation == "TRUNCATE" else f"ROW WHEN ({self.condition})"
        return f"{start} FOR EACH {scope} EXECUTE FUNCTION labcal_refuse({message})"


def before_migrating(plan: Sequence[object] = (), **signal: object) -> None:
    # Neither database lets a migration alter a column that a trigger names.
    if plan:
        remove_triggers()


def after_migrating(**signal: object) -> None:
    with writing(waits_for_tables=True), connection.cursor() as cursor:
        remove_triggers()
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        for trigger in _declared():
            cursor.execute(trigger.sql())


def remove_triggers() -> None:
    with connection.cursor() as cursor:
        for name, table, _ in _installed():
            place = f" ON {_quoted(table)}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER {name}{place}")


def unguarded_tables() -> list[str]:
    """The tables with a trigger that is missing or switched off."""
    working = {name for name, _, enabled in _installed() if enabled}
    return sorted({trigger.table for trigger in _declared() if trigger.name not in working})


def _installed() -> list[tuple[str, str, bool]]:
    with connection.cursor() as cursor:
        cursor.execute(_LISTINGS[connection.vendor])
        return [row for row in cursor.fetchall() if row[0].startswith(_PREFIX)]


def _declared() -> Iterator[Trigger]:
    tables = connection.introspection.table_names()
    for model in apps.get_models():
        frozen = getattr(model, "frozen", None)
        if isinstance(frozen, Frozen) and model._meta.db_table in tables:
            yield from _triggers_of(model, frozen)


def _triggers_of(model: type[models.Model], frozen: Frozen) -> Iterator[Trigger]:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        present = {c.name for c in connection.introspection.get_table_description(cursor, table)}
    # A database that is migrated only part of the way lacks the later columns.
    fields = [field for field in model._meta.concrete_fields if field.column in present]
    columns = {field.name: _quoted(str(field.column)) for field in fields}
    if frozen.once_set and frozen.once_set not in columns:
        return

    def is_frozen(row: str) -> str:
        return _is_set(f"{row}.{columns[frozen.once_set]}") if frozen.once_set else "1 = 1"

    free = {"revision", *getattr(model, "unaudited_fields", ())}
    changes = " OR ".join(
        f"({_forbidden_change(name, column, frozen)})"
        for name, column in columns.items()
        if name not in free
    )
    yield Trigger(table, "UPDATE", f"{is_frozen('OLD')} AND ({changes})")
    yield Trigger(table, "DELETE", is_frozen("OLD"))
    if connection.vendor == "postgresql":
        yield Trigger(table, "TRUNCATE", "")
    else:
        # INSERT OR REPLACE deletes a row without firing its DELETE trigger.
        key = columns[model._meta.pk.name]
        held = f"SELECT 1 FROM {_quoted(table)} held WHERE held.{key} = NEW.{key}"
        yield Trigger(table, "INSERT", f"EXISTS ({held} AND {is_frozen('held')})")


def _forbidden_change(name: str, column: str, frozen: Frozen) -> str:
    differs = "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
    changed = f"OLD.{column} {differs} NEW.{column}"
    if name in frozen.write_once:
        return f"{changed} AND {_is_set(f'OLD.{column}')}"
    if name in frozen.only_from:
        return f"{changed} AND OLD.{column} {differs} '{frozen.only_from[name]}'"
    return changed


def _is_set(column: str) -> str:
    return f"COALESCE(CAST({column} AS text), '') <> ''"


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)
