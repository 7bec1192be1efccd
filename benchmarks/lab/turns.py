"""Imports FILE of KIND, with ANSWER=VALUE …, and times its turns under the write lock."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from labcal.installation.startup import open_lab
from labcal.write_lock import locked_transaction

turns: list[tuple[float, float]] = []


@contextmanager
def timed_transaction(*, waits_for_tables: bool) -> Iterator[None]:
    with locked_transaction(waits_for_tables=waits_for_tables):
        clock, processor = time.perf_counter(), time.process_time()
        yield
    turns.append((time.perf_counter() - clock, time.process_time() - processor))


def main(file: str, kind: str, *answers: str) -> None:
    open_lab()
    from equipment.imports.planning import plan_import
    from equipment.imports.services import import_at_once
    from labcal.models import User

    manager, content = User.objects.get(username="manager"), Path(file).read_bytes()
    started = time.perf_counter()
    planned = plan_import(manager, kind, content, dict(each.split("=") for each in answers), {})
    with patch("labcal.service.locked_transaction", timed_transaction):
        import_at_once(manager, kind, "import.csv", content, planned)
    clock, processor = map(max, zip(*turns, strict=True))
    print(f"{time.perf_counter() - started:.0f} s | {clock:.2f} s | {processor:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
