"""What an import would do, as it is shown before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pydantic import TypeAdapter

from labcal.readers.options import Question

SHOWN_ROWS = 20
SHOWN_PROBLEMS = 200
SHOWN_QUESTIONS = 30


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


@dataclass(frozen=True)
class Remembered:
    """What was taken over from the last import of a file with the same headings."""

    file_name: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    mapping: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ImportPreview:
    columns: tuple[MappedColumn, ...] = ()
    question: Question | None = None
    """The first of `questions`."""
    questions: tuple[Question, ...] = ()
    problems: tuple[Problem, ...] = ()
    problem_count: int = 0
    has_faulty_rows: bool = False
    remembered: Remembered = field(default_factory=Remembered)
    notes: tuple[str, ...] = ()
    counts: Counts = Counts()
    headings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    """The first rows as they were understood, under `headings`."""

    def asking(self, questions: Sequence[Question]) -> "ImportPreview":
        first = next(iter(questions), None)
        return replace(self, question=first, questions=tuple(questions[:SHOWN_QUESTIONS]))

    @property
    def all_questions(self) -> tuple[Question, ...]:
        """A preview that release 1 stored has only `question`."""
        return self.questions or ((self.question,) if self.question else ())

    @property
    def changes_anything(self) -> bool:
        return bool(self.counts.new or self.counts.updated)


PREVIEW = TypeAdapter(ImportPreview)
