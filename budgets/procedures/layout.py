"""A procedure laid out for reading: its settings, and a table for each of its lists."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from budgets.methods.format.fields import Named, Part
from budgets.methods.format.outline import (
    Setting,
    is_list,
    plain_fields,
    setting,
    settings,
    table_fields,
)
from budgets.methods.format.schema import Method, Test

MOST_COLUMNS = 5
HEAD = ("name", "label")


@dataclass(frozen=True)
class Listing:
    """Each cell holds one setting, but the last of a wide table holds all that are left."""

    title: str
    headings: list[str]
    rows: list[list[list[Setting]]]
    gathered: bool


@dataclass(frozen=True)
class Section:
    title: str
    settings: list[Setting]
    listings: list[Listing]


@dataclass(frozen=True)
class TestLayout:
    index: int
    name: str
    title: str
    sections: list[Section]


def general(method: Method) -> Section:
    return Section("", _settings_but(method, "title"), list(_listings(method)))


def tests_of(method: Method) -> Iterator[TestLayout]:
    for index, test in enumerate(method.tests):
        shown = _settings_but(test, "label", "rule")
        lists = list(_listings(test))
        late = [each for each in lists if each.title in _decision_titles()]
        sections = [Section("", shown, [each for each in lists if each not in late])]
        if test.budget:
            sections.append(Section("Budget", settings(test.budget), list(_listings(test.budget))))
        if late:
            sections.append(
                Section("Decision", [setting(test, "rule")] if test.limits else [], late)
            )
        yield TestLayout(index, test.name, test.title, sections)


def _settings_but(part: Part, *keys: str) -> list[Setting]:
    """Prose goes last, so that the short ones stand side by side."""
    shown = (each for each in settings(part) if each.key not in keys)
    return sorted(shown, key=lambda each: each.key in ("summary", "instructions"))


def _decision_titles() -> list[str | None]:
    return [Test.model_fields[key].title for key in ("limits", "checks")]


def _listings(part: Part) -> Iterator[Listing]:
    for key, field, kind in table_fields(type(part)):
        if is_list(field) and kind is not Test and (rows := getattr(part, key)):
            yield _listing(field.title or key, kind, rows)


def _listing(title: str, kind: type[Part], rows: Sequence[Part]) -> Listing:
    fields = plain_fields(kind)
    used = [key for key, f in fields.items() if any(getattr(r, key) != f.default for r in rows)]
    gathered = len(used) > MOST_COLUMNS and issubclass(kind, Named)
    columns = list(HEAD) if gathered else used
    cells = [[[setting(row, key)] for key in columns] for row in rows]
    headings = [fields[key].title or key for key in columns]
    if gathered:
        headings.append("Definition")
        for row, line in zip(rows, cells, strict=True):
            line.append(_settings_but(row, *HEAD))
    return Listing(title, headings, cells, gathered)
