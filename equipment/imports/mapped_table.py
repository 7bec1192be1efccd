"""A table whose columns have been given their meanings, and the faults found in its cells."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from itertools import islice

from equipment.imports.preview import MappedColumn, Problem
from equipment.imports.targets import LABELS, REQUIRED, SUGGEST, plain_words
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.models import LabProfile
from labcal.readers.cells import column_letter, quoted
from labcal.readers.dates import Dates
from labcal.readers.grid import GridRow
from labcal.readers.options import ReadOptions, Unclear
from labcal.readers.records import read_table

MAX_ROWS = 20_000
DATE_TARGETS = (
    "acquired_on",
    "last_done_on",
    "due_on",
    "calibrated_on",
    "issued_on",
    "valid_until",
)
_BLANKS = {"", "n a", "na", "none", "nil", "not applicable", "not required"}


class MappedTable:
    def __init__(
        self, kind: str, content: bytes, answers: Mapping[str, str], mapping: Mapping[str, str]
    ) -> None:
        self.kind, self.answers = kind, answers
        self.table = read_table(content, ReadOptions.from_answers(answers), SUGGEST[kind])
        if len(self.table.rows) > MAX_ROWS:
            raise Refusal(f"An import takes at most {MAX_ROWS:,} rows. Split the file into parts.")
        self.names = self._column_names()
        self.targets = self._targets(mapping)
        self.places = {target: at for at, target in enumerate(self.targets) if target}
        self.problems: list[Problem] = []

    def _column_names(self) -> list[str]:
        names = [self.table.column_name(at) for at in range(len(self.table.headings))]
        counts = Counter(names)
        return [
            f"{name} (column {column_letter(at)})" if counts[name] > 1 else name
            for at, name in enumerate(names)
        ]

    def _targets(self, mapping: Mapping[str, str]) -> list[str]:
        for heading, target in mapping.items():
            if heading not in self.names:
                raise Refusal(f"The file has no column {quoted(heading)}.", field="mapping")
            if target and target not in LABELS[self.kind]:
                known = ", ".join(LABELS[self.kind])
                raise Refusal(f"{quoted(target)} is not one of: {known}.", field="mapping")
        targets = [mapping.get(name, "") for name in self.names]
        # A bare "No." is the asset tag only where no heading says so more plainly.
        for at in sorted(range(len(targets)), key=lambda at: len(plain_words(self.names[at])) < 4):
            suggested = SUGGEST[self.kind](self.table.headings[at])
            if self.names[at] not in mapping and (suggested not in targets or suggested == "notes"):
                targets[at] = suggested
        return targets

    @property
    def columns(self) -> tuple[MappedColumn, ...]:
        columns = []
        for at, (name, target) in enumerate(zip(self.names, self.targets, strict=True)):
            cells = (row.cell(at)[:40] for row in self.table.rows if row.cell(at))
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
            if count > 1 and target not in ("", "notes")
        ]
        if not self.table.rows:
            faults = ["The file has headings but no rows."]
        self.problems += [Problem(None, "", fault) for fault in faults]

    def text(self, row: GridRow, target: str) -> str:
        return str(row.cell(self.places[target])) if target in self.places else ""

    def value(self, row: GridRow, target: str) -> str:
        """The cell's text, or nothing if it holds a dash or "n/a"."""
        text = self.text(row, target)
        return "" if text and plain_words(text) in _BLANKS and "%" not in text else text

    def heading(self, target: str) -> str:
        return self.names[self.places[target]] if target in self.places else ""

    @cached_property
    def dates(self) -> Dates:
        places = [self.places[target] for target in DATE_TARGETS if target in self.places]
        return self.table.dates(places, LabProfile.current().zone)

    def day(self, row: GridRow, target: str) -> date | None:
        return self.dates.read(self.value(row, target))

    def fault(self, row: GridRow, target: str, message: str) -> None:
        column = self.heading(target) or LABELS[self.kind].get(target, "")
        self.problems.append(Problem(row.number, column, message))

    @contextmanager
    def reading(self, row: GridRow, target: str) -> Iterator[None]:
        """Note a refusal as a fault of that cell, and go on. A question stops the reading."""
        try:
            yield
        except Unclear:
            raise
        except Refusal as refusal:
            self.fault(row, target, refusal.message)


def chosen(text: str, spellings: Mapping[str, str], labels: Mapping[str, object]) -> str:
    """The value that a keyword stands for: its own name, its label, or one of its spellings."""
    words = plain_words(text)
    for value, label in labels.items():
        if words in (plain_words(value), plain_words(str(label))):
            return value
    for value, others in spellings.items():
        if words in others.split("|"):
            return value
    known = ", ".join(str(label).lower() for label in labels.values())
    raise Refusal(f"{quoted(text)} is not one of: {known}.")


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
