"""What each column holds, judged by its heading and its values. A doubt becomes a question."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from equipment.imports.answers import NO_COLUMN, column_key
from equipment.imports.targets import LABELS, REPEATABLE, REQUIRED, SUGGEST
from equipment.imports.words import FAULT_HEADING, is_blank, is_vague, period_of, plain_words
from labcal import units
from labcal.errors import Refusal
from labcal.readers.cells import Kind, column_letter, kind_of, quoted
from labcal.readers.options import Choice, Question
from labcal.readers.records import RecordTable

DAYS = ("acquired_on", "last_done_on", "due_on", "calibrated_on", "issued_on", "valid_until")
_SAMPLE = 1000
_FIGURES = ("range", "range_min", "range_max", "resolution", "tolerance")
# A wrong column for one of these gives a wrong item, date or figure, and not just other words.
_WEIGHTY = ("asset_tag", "serial", "status", "unit", "interval", *DAYS, *_FIGURES)


@dataclass(frozen=True)
class FileColumn:
    at: int
    name: str
    cells: list[str]
    """The first of those that are not empty."""

    @cached_property
    def values(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if not is_blank(cell)]

    @cached_property
    def counts_rows(self) -> bool:
        """1, 2, 3, perhaps with gaps where rows were deleted, or starting again in a section."""
        if not self.values or not all(re.fullmatch(r"[1-9][0-9]{0,4}\.?", c) for c in self.values):
            return False
        numbers = [int(cell.rstrip(".")) for cell in self.values]
        return max(numbers) <= 2 * len(numbers) - 1 or (
            len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        )

    @cached_property
    def holds_codes(self) -> bool:
        """Short, with digits, and mostly different from each other."""
        codes = [
            cell
            for cell in self.values
            if re.search(r"\d", cell) and cell.count(" ") < 2 and kind_of(cell) != Kind.TIME
        ]
        return len(codes) > 0.5 * len(self.cells)

    @property
    def holds_periods(self) -> bool:
        """Letters such as m and A are units of measurement too, and prove nothing."""
        periods = [cell for cell in self.values if period_of(plain_words(cell))]
        is_plain = any(cell not in ("m", "A", "W") for cell in periods)
        return is_plain and 2 * len(periods) > len(self.values)

    def share(self, pattern: str) -> float:
        return sum(bool(re.search(pattern, cell)) for cell in self.values) / (len(self.values) or 1)

    @property
    def choice(self) -> Choice:
        examples = ", ".join(map(quoted, self.values[:3])) or "nothing"
        return Choice(self.name, f"{self.name}, which has {examples}")


class ColumnMapping:
    """`targets` has one for each column. While there are `questions`, they are the likeliest."""

    def __init__(
        self, kind: str, table: RecordTable, answers: Mapping[str, str], mapping: Mapping[str, str]
    ) -> None:
        self._kind, self._answers, self.names = kind, answers, column_names(table)
        self._columns = [
            FileColumn(
                at, name, list(islice(filter(None, (r.cell(at) for r in table.rows)), _SAMPLE))
            )
            for at, name in enumerate(self.names)
        ]
        self.questions: list[Question] = []
        chosen = self._chosen(mapping)
        self.targets = [chosen.get(name, "") for name in self.names]
        free = [c for c in self._columns if c.name not in chosen and c.name != FAULT_HEADING]
        rivals: dict[str, list[FileColumn]] = {}
        for column in free:
            rivals.setdefault(self._suggested(column, table), []).append(column)
        for target, columns in rivals.items():
            if target in REPEATABLE:
                for column in columns:
                    self.targets[column.at] = target
            elif target and target not in self.targets and column_key(target) not in answers:
                self._settle(target, columns)
        self._complete(free)

    def _chosen(self, mapping: Mapping[str, str]) -> dict[str, str]:
        answered = {
            heading: target
            for target in LABELS[self._kind]
            if (heading := self._answers.get(column_key(target), NO_COLUMN)) != NO_COLUMN
            and target not in mapping.values()
        }
        chosen = {**answered, **mapping}
        for heading, target in chosen.items():
            if heading not in self.names:
                raise Refusal(f"The file has no column {quoted(heading)}.", field="mapping")
            if target and target not in LABELS[self._kind]:
                known = ", ".join(LABELS[self._kind])
                raise Refusal(f"{quoted(target)} is not one of: {known}.", field="mapping")
        return chosen

    def _suggested(self, column: FileColumn, table: RecordTable) -> str:
        """The heading's target, unless the values show that it is another."""
        target = SUGGEST[self._kind](table.headings[column.at])
        if self._kind != "register" or target == "own_field":
            return target
        if target in ("", "unit", "interval", "kind") and column.holds_periods:
            # Beside a column of numbers, "Monthly" is their unit. Alone, it is an interval.
            others = (c for c in self._columns if c is not column and c.share(r"\d"))
            if any(SUGGEST[self._kind](table.headings[c.at]) == "interval" for c in others):
                return "interval_unit"
        numbers_rows = column.counts_rows and column.values[0].rstrip(".") == "1"
        if numbers_rows and (target == "name" or (target == "serial" and column.at == 0)):
            return "asset_tag" if target == "name" else ""
        if target in ("range_min", "range_max") and column.share(r"\d ?(-|–|to|…) ?[+-]?\d") > 0.5:
            return "range"
        if target == "interval" and column.share(r"(?i)hz\b") > 0.5:
            return ""
        if target == "function":
            # Where each item has one row, "Function" is what it is for.
            tags = (c for c in self._columns if SUGGEST[self._kind](c.name) == "asset_tag")
            return target if any(0 < len(c.values) < len(column.cells) for c in tags) else ""
        return target

    def _settle(self, target: str, rivals: list[FileColumn]) -> None:
        ranks = {column.at: _rank(target, column) for column in rivals}
        best = max(rivals, key=lambda column: ranks[column.at])
        self.targets[best.at] = target
        equals = [c for c in rivals if ranks[c.at] == ranks[best.at] and c.cells != best.cells]
        if equals and target in _WEIGHTY:
            self._ask(target, "More than one heading says so.", [best, *equals])
        elif self._kind == "register" and _is_unlike(target, best):
            self._ask(target, f"The values of {quoted(best.name)} do not look like it.", [best])

    def _complete(self, free: list[FileColumn]) -> None:
        unmapped = [column for column in free if column.values and not self.targets[column.at]]
        for target in REQUIRED[self._kind]:
            if target not in self.targets and unmapped:
                likely = sorted(unmapped, key=lambda c: _rank(target, c), reverse=True)
                self._ask(target, "No heading says so.", likely)
        if self._kind != "register":
            return
        tag = next((c for c in self._columns if self.targets[c.at] == "asset_tag"), None)
        is_guess = tag and tag.counts_rows and is_vague(tag.name) and tag in free
        codes = [c for c in unmapped if c.holds_codes and not c.counts_rows]
        if tag and is_guess and codes:
            self._ask("asset_tag", f"{quoted(tag.name)} may only count the rows.", [*codes, tag])
        if self._answers.get("unmapped") == "keep":
            for column in unmapped:
                self.targets[column.at] = "own_field"

    def _ask(self, target: str, doubt: str, columns: list[FileColumn]) -> None:
        choices = [column.choice for column in columns]
        if target not in REQUIRED[self._kind]:
            choices.append(Choice(NO_COLUMN, "none"))
        text = f"Which column holds “{LABELS[self._kind][target]}”? {doubt}"
        self.questions.append(Question(column_key(target), text, tuple(choices)))


def column_names(table: RecordTable) -> list[str]:
    names = [table.column_name(at) for at in range(len(table.headings))]
    counts = Counter(names)
    return [
        f"{name} (column {column_letter(at)})" if counts[name] > 1 else name
        for at, name in enumerate(names)
    ]


def _rank(target: str, column: FileColumn) -> tuple[bool, ...]:
    """Of columns with the same target, the one that is greater."""
    is_filled, is_plain = bool(column.values), not is_vague(column.name)
    if target == "asset_tag":
        return is_filled, not column.counts_rows, column.holds_codes, is_plain
    if target == "name":
        return is_filled, not column.share(r"^\S*\d\S*$") > 0.8, is_plain
    return is_filled, not _is_unlike(target, column), is_plain


def _is_unlike(target: str, column: FileColumn) -> bool:
    """Whether no value at all fits. Single words are asked about where they stand."""
    if target == "unit":
        # Units that LabCal does not know, such as HRC, are short.
        fitting = (
            re.fullmatch(r"\D\S{0,3}|\D*[/%°].*", v) or units.is_unit(v) for v in column.values
        )
        return bool(column.values) and (column.share(r"^\d+$") == 1 or not any(fitting))
    if target in (*DAYS, *_FIGURES):
        return len(column.values) > 1 and not column.share(r"\d")
    return False
