"""Generated labs: made once for each schema, kept, and measured only as copies."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from django.apps import apps
from django.db import connection

from benchmarks.lab.contents import Seed
from labcal.hashing import digest
from labcal.installation.startup import start_django

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Lab:
    """`server` is PostgreSQL's address, or empty for SQLite. No items means the seed alone."""

    home: Path
    server: str
    items: int = 0
    is_copy: bool = False

    def __str__(self) -> str:
        size = f", {self.items:,} items" if self.items else ""
        return ("PostgreSQL" if self.server else "SQLite") + size

    @property
    def name(self) -> str:
        kind = "postgres" if self.server else "sqlite"
        copy = f"_copy_{os.getpid()}" if self.is_copy else ""
        return f"labcal_benchmark_{_schema()}_{kind}_{self.items}{copy}"

    @property
    def folder(self) -> Path:
        return self.home / self.name

    @property
    def seed(self) -> Seed:
        return Seed.read(self.folder)

    @property
    def environment(self) -> dict[str, str]:
        """Nothing of the developer's own configuration, which may name a real lab."""
        ours = ("LABCAL_", "CELERY_", "DJANGO_")
        kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        url = urlsplit(self.server)._replace(path=self.name).geturl() if self.server else ""
        own = {"LABCAL_DATA_DIR": str(self.folder), "LABCAL_LOG_LEVEL": "warning"}
        return kept | own | {"DATABASE_URL": url}

    def generate(self) -> None:
        if (done := self.folder / "generated").exists():
            return
        self.remove()
        if self.items:
            replace(self, items=0)._copy_to(self)
            done.unlink()
        else:
            self._on_server(f"CREATE DATABASE {self.name}")
        print(f"Generating {self} in {self.folder}", file=sys.stderr)
        command = [sys.executable, "-m", "benchmarks.lab.generator", str(self.items or "seed")]
        subprocess.run(command, env=self.environment, cwd=ROOT, check=True)
        done.touch()

    @contextmanager
    def copy(self) -> Iterator["Lab"]:
        copy = replace(self, is_copy=True)
        try:
            self._copy_to(copy)
            # Or the disk would still be busy with the copy during the measurements.
            os.sync()
            yield copy
        finally:
            copy.remove()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self._on_server(f"DROP DATABASE IF EXISTS {self.name} WITH (FORCE)")

    def _copy_to(self, other: "Lab") -> None:
        self.generate()
        self._on_server(f"CREATE DATABASE {other.name} TEMPLATE {self.name} STRATEGY FILE_COPY")
        shutil.copytree(self.folder, other.folder)

    def _on_server(self, statement: str) -> None:
        if self.server:
            with psycopg.connect(self.server, autocommit=True) as server:
                server.execute(statement.encode())


def start_django_apart(home: Path) -> None:
    """For the models and templates alone: this process opens none of the labs."""
    os.environ.update(LABCAL_DATA_DIR=str(home / "client"), DATABASE_URL="")
    start_django()


@cache
def _schema() -> str:
    from labcal.database import SEARCHED  # Needs Django to have started.

    with connection.schema_editor(collect_sql=True) as editor:
        for model in apps.get_models():
            editor.create_model(model)
    return digest([sorted(editor.collected_sql), SEARCHED])[:8]
