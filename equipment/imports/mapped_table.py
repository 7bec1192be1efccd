"""A table whose columns have been given their meanings, and the faults found in its cells."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import islice

from equipment.imports.answers import ANY, EMPTY, INTERVALS, cell_key, cell_meanings
from equipment.imports.mapping import DAYS, ColumnMapping
from equipment.imports.preview import MappedColumn, Problem
from equipment.imports.targets import LABELS, REPEATABLE, REQUIRED, SUGGEST
from equipment.imports.words import UnknownWord, is_blank, one_line
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.models import LabProfile
from labcal.readers.cells import quoted
from labcal.readers.dates import Dates
from labcal.readers.grid import GridRow
from labcal.readers.options import Choice, Question, ReadOptions, Unclear
from labcal.readers.records import RecordTable, read_table

MAX_ROWS = 20_000


def table_in(kind: str, content: bytes, answers: Mapping[str, str]) -> RecordTable:
    row = int(answers["heading_row"]) if answers.get("heading_row") else None
    return read_table(content, ReadOptions.from_answers(answers), SUGGEST[kind], heading_row=row)


class MappedTable:
    def __init__(
        self, kind: str, content: bytes, answers: Mapping[str, str], mapping: Mapping[str, str]
    ) -> None:
        self.kind, self.answers = kind, answers
        self.as_written = table_in(kind, content, answers)
        if len(self.as_written.rows) > MAX_ROWS:
            raise Refusal(f"An import takes at most {MAX_ROWS:,} rows. Split the file into parts.")
        columns = ColumnMapping(kind, self.as_written, answers, mapping)
        self.names, self.targets = columns.names, columns.targets
        self.places = {target: at for at, target in enumerate(self.targets) if target}
        self.meanings = cell_meanings(answers)
        self.table = replace(self.as_written, rows=tuple(map(self._meant, self.as_written.rows)))
        self.problems: list[Problem] = []
        self.questions = {question.option: question for question in columns.questions}

    def _meant(self, row: GridRow) -> GridRow:
        """The row with what the answers put in place of the lab's own words."""
        if not self.meanings:
            return row
        anywhere, cells = self.meanings.get(ANY, {}), []
        for target, cell in zip(self.targets, row.cells, strict=False):
            text = one_line(cell).casefold()
            cells.append(self.meanings.get(target, {}).get(text, anywhere.get(text, cell)))
        return GridRow(row.number, cells)

    def leave_out(self, numbers: Collection[int]) -> None:
        """Start again without these rows."""
        rows = tuple(row for row in self.table.rows if row.number not in numbers)
        self.table, self.problems, self.questions = replace(self.table, rows=rows), [], {}

    @property
    def columns(self) -> tuple[MappedColumn, ...]:
        columns = []
        for at, (name, target) in enumerate(zip(self.names, self.targets, strict=True)):
            cells = (row.cell(at)[:40] for row in self.as_written.rows if row.cell(at))
            samples = tuple(dict.fromkeys(islice(cells, 20)))[:3]
            if samples or self.table.headings[at]:
                columns.append(MappedColumn(name, target, samples))
        return tuple(columns)

    def check_mapping(self) -> None:
        labels = LABELS[self.kind]
        faults = [
            f"No column is mapped to “{labels[target]}”."
            for target in REQUIRED[self.kind]
            if target not in self.places
        ] + [
            f"More than one column is mapped to “{labels[target]}”."
            for target, count in Counter(self.targets).items()
            if count > 1 and target not in ("", *REPEATABLE)
        ]
        if not self.as_written.rows:
            faults = ["The file has headings but no rows."]
        self.problems += [Problem(None, "", fault) for fault in faults]

    def text(self, row: GridRow, target: str) -> str:
        return str(row.cell(self.places[target])) if target in self.places else ""

    def value(self, row: GridRow, target: str) -> str:
        """The cell's text, or nothing if it holds a dash or "n/a"."""
        text = self.text(row, target)
        return "" if is_blank(text) else text

    def heading(self, target: str) -> str:
        return self.names[self.places[target]] if target in self.places else ""

    @cached_property
    def dates(self) -> Dates:
        places = [self.places[target] for target in DAYS if target in self.places]
        return self.table.dates(places, LabProfile.current().zone)

    def day(self, row: GridRow, target: str) -> date | None:
        return self.dates.read(self.value(row, target))

    def fault(self, row: GridRow, target: str, message: str) -> None:
        column = self.heading(target) or LABELS[self.kind].get(target, "")
        self.problems.append(Problem(row.number, column, message))

    def ask(self, key: str, text: str, choices: Mapping[str, str]) -> None:
        """A question that lets the reading go on, so that several are put together."""
        if key not in self.questions:
            self.questions[key] = Question(key, text, tuple(Choice(*c) for c in choices.items()))

    @contextmanager
    def reading(self, row: GridRow, target: str) -> Iterator[None]:
        """Note a refusal as a fault of that cell, and go on. `Unclear` stops the reading."""
        try:
            yield
        except Unclear:
            raise
        except Refusal as refusal:
            self.fault(row, target, refusal.message)
            self._ask_about_word(row, target, refusal)

    def _ask_about_word(self, row: GridRow, target: str, refusal: Refusal) -> None:
        """A word that cannot be read may be the lab's own, or a placeholder."""
        text = one_line(self.text(row, target))
        is_answer = text in self.meanings.get(target, {}).values()
        if is_answer or not (0 < len(text) <= 60 and text.isprintable()):
            return
        if isinstance(refusal, UnknownWord):
            choices = dict(refusal.labels)
        elif re.search(r"[1-9]", text):
            return
        else:
            choices = {each: f"every {each}" for each in INTERVALS if target == "interval"}
        if target != "status":
            choices = {EMPTY: "nothing: read it as an empty cell", **choices}
        where = f"{quoted(self.heading(target))}, as in row {row.number}"
        self.ask(cell_key(target, text), f"What does {quoted(text)} mean under {where}?", choices)


def items_by_tag(tags: Iterable[str], *prefetched: str) -> dict[str, Equipment]:
    """The registered items among these, by asset tag in small letters."""
    wanted = {" ".join(tag.split()).casefold() for tag in tags}
    # Compared here, because SQLite cannot fold the case of letters beyond ASCII.
    every_tag = Equipment.objects.order_by().values_list("pk", "asset_tag").iterator(5000)
    keys = [pk for pk, tag in every_tag if tag.casefold() in wanted]
    items = Equipment.objects.select_related("owner", "part_of").prefetch_related(*prefetched)
    return {
        item.asset_tag.casefold(): item
        for start in range(0, len(keys), 900)
        for item in items.filter(pk__in=keys[start : start + 900])
    }
