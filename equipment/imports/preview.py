"""What an import would do, as it is shown before anything is written."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from labcal.readers.options import Question

SHOWN_ROWS = 20
SHOWN_PROBLEMS = 200


@dataclass(frozen=True)
class Problem:
    row: int | None
    column: str
    message: str

    def __str__(self) -> str:
        place = ", ".join(filter(None, [f"Row {self.row}" if self.row else "", self.column]))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class MappedColumn:
    heading: str
    target: str
    """Empty for a column that is not imported."""
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Counts:
    new: int = 0
    updated: int = 0
    unchanged: int = 0
    kept: int = 0
    """Already there and different from the file, but left as they are."""


@dataclass(frozen=True, kw_only=True)
class ImportPreview:
    columns: tuple[MappedColumn, ...] = ()
    question: Question | None = None
    problems: tuple[Problem, ...] = ()
    problem_count: int = 0
    notes: tuple[str, ...] = ()
    counts: Counts = Counts()
    headings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    """The first rows as they were understood, under `headings`."""

    @property
    def changes_anything(self) -> bool:
        return bool(self.counts.new or self.counts.updated)


PREVIEW = TypeAdapter(ImportPreview)
