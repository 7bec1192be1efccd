"""Forms for any table of a procedure, made from the format's own description.

What is typed is kept as a tree of texts, so rows can be added, moved and removed without saving,
and nothing is lost when the whole is refused.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, get_args

from django import forms
from pydantic.fields import FieldInfo

from budgets.methods.format.fields import Part, Syntax
from budgets.methods.format.locations import Path
from budgets.methods.format.outline import (
    choice_label,
    is_code,
    is_list,
    plain_fields,
    table_fields,
)
from budgets.methods.format.schema import Test

MOST_ROWS = 500


@dataclass
class Node:
    """One table as typed. A table that may be absent, such as a budget, is a list of 0 or 1."""

    kind: type[Part]
    texts: dict[str, str]
    lists: dict[str, list["Node"]]
    is_open: bool = False
    path: Path = ()
    problems: list[tuple[str | None, str]] = field(default_factory=list)

    @classmethod
    def of(cls, kind: type[Part], part: Part | None = None) -> Self:
        """The stored table, or a new one with its defaults. Tests are edited apart."""
        texts = {
            key: _as_text(getattr(part, key) if part else "" if f.is_required() else f.default)
            for key, f in plain_fields(kind).items()
        }
        lists = {}
        for key, f, inner in _lists_of(kind):
            stored = getattr(part, key, None) or ()
            rows = stored if isinstance(stored, tuple) else (stored,)
            needed = [None] if not rows and f.is_required() else []
            lists[key] = [Node.of(inner, row) for row in (*rows, *needed)]
        return cls(kind, texts, lists, is_open=part is None)

    @classmethod
    def posted(cls, kind: type[Part], data: Mapping[str, object], prefix: str = "p") -> Self:
        texts = {key: str(data.get(f"{prefix}-{key}", "")) for key in plain_fields(kind)}
        lists: dict[str, list[Node]] = {}
        for key, f, inner in _lists_of(kind):
            lists[key] = []
            for index in range(MOST_ROWS if is_list(f) else 1):
                if f"{prefix}-{key}-{index}" not in data:
                    break
                lists[key].append(Node.posted(inner, data, f"{prefix}-{key}-{index}"))
        return cls(kind, texts, lists, is_open=data.get(prefix) == "open")

    def to_mapping(self) -> dict[str, object]:
        mapping: dict[str, object] = {}
        for key, f in plain_fields(self.kind).items():
            text = self.texts[key].strip()
            if f.annotation is bool:
                mapping[key] = bool(text)
            elif text:
                mapping[key] = text.replace(",", " ").split() if is_list(f) else text
        for key, f, _ in _lists_of(self.kind):
            if rows := [row.to_mapping() for row in self.lists[key]]:
                mapping[key] = rows if is_list(f) else rows[0]
        return mapping

    def walk(self, path: Path = ()) -> Iterator["Node"]:
        """This table and all below it, each told its place."""
        self.path = path
        yield self
        for key, rows in self.lists.items():
            for index, row in enumerate(rows):
                yield from row.walk((*path, key, index))

    def act(self, action: str) -> None:
        """Carry out a button: `add`, `remove`, `up` or `down`, a space, and a list or a row."""
        verb, _, target = action.partition(" ")
        for group in [group for node in self.walk() for group in node.groups]:
            if verb == "add" and group.prefix == target and group.may_add:
                group.rows.append(Node.of(group.kind))
            for index in [i for i, row in enumerate(group.rows) if row.prefix == target]:
                row = group.rows.pop(index)
                if verb != "remove":
                    group.rows.insert(max(0, index + (-1 if verb == "up" else 1)), row)

    def complain(self, path: Path, why: str) -> None:
        """Put a problem beside its field, or on the nearest table above it."""
        key, *rest = path or ("",)
        rows = self.lists.get(str(key), [])
        self.is_open = True
        if rows and not is_list(self.kind.model_fields[str(key)]):
            rows[0].complain(tuple(rest), why)
        elif rows and rest and isinstance(rest[0], int):
            rows[rest[0]].complain(tuple(rest[1:]), why)
        elif key in self.lists:
            self.problems.append((None, f"{self.kind.model_fields[str(key)].title}: {why}"))
        else:
            self.problems.append((str(key) if key in self.texts else None, why))

    @property
    def prefix(self) -> str:
        return "-".join(map(str, ("p", *self.path)))

    @property
    def title(self) -> str:
        return self.texts.get("label") or self.texts.get("name", "")

    @property
    def gist(self) -> str:
        """What is set in the row, for its heading while it is folded."""
        said = (
            f"{f.title}: {text}"
            for key, f in plain_fields(self.kind).items()
            if (text := self.texts[key]) and text != _as_text(f.default)
            if key not in ("label", "group") and text != self.title and f.annotation is not bool
        )
        return " · ".join(said)

    @property
    def groups(self) -> list["Group"]:
        return [
            Group(f"{self.prefix}-{key}", f, inner, self.lists[key])
            for key, f, inner in _lists_of(self.kind)
        ]

    @cached_property
    def form(self) -> forms.Form:
        data = {f"{self.prefix}-{key}": text for key, text in self.texts.items()}
        form = forms.Form(data, prefix=self.prefix, use_required_attribute=False)
        form.fields = {key: _field(key, f) for key, f in plain_fields(self.kind).items()}
        # The format judges what is typed; the form only shows it.
        form.full_clean()
        form.errors.clear()
        for key, why in self.problems:
            form.add_error(key, why)
        return form


@dataclass(frozen=True)
class Group:
    """A list of rows under its heading."""

    prefix: str
    field: FieldInfo
    kind: type[Part]
    rows: list[Node]

    @property
    def is_list(self) -> bool:
        return is_list(self.field)

    @property
    def may_add(self) -> bool:
        return len(self.rows) < (MOST_ROWS if self.is_list else 1)


def _lists_of(kind: type[Part]) -> list[tuple[str, FieldInfo, type[Part]]]:
    return [each for each in table_fields(kind) if each[2] is not Test]


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else ""
    if isinstance(value, tuple):
        return ", ".join(value)
    return str(value) if isinstance(value, str | int) else ""


def _field(key: str, info: FieldInfo) -> forms.Field:
    choices = [each for each in get_args(info.annotation) if isinstance(each, str)]
    made: forms.Field = forms.CharField()
    if info.annotation is bool:
        made = forms.BooleanField()
    elif choices:
        # Where the choice has no default, none is made for the user.
        options = ["", *choices] if info.is_required() else choices
        made = forms.ChoiceField(choices=[(each, choice_label(key, each)) for each in options])
    elif Syntax.PROSE in info.metadata or key == "model":
        made = forms.CharField(widget=forms.Textarea)
    if is_code(info):
        made.widget.attrs |= {"class": "formula", "spellcheck": "false", "autocapitalize": "off"}
    made.label, made.help_text = info.title, info.description or ""
    made.required = info.is_required()
    return made
