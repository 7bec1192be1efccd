"""A procedure's structure in the words of its forms, for showing, editing and comparing it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args, get_origin

from pydantic.fields import FieldInfo

from budgets.engine.rules import RULE_TITLES
from budgets.methods.format.fields import Named, Part, Syntax
from budgets.methods.format.schema import Method
from labcal.units import unit_symbol

_CHOICES: dict[str, dict[str, str]] = {
    "rule": {str(rule): title for rule, title in RULE_TITLES.items()},
    "spread": {"mean": "Of the mean", "single": "Of one reading", "student_t": "Of the mean, by t"},
    "use": {"one": "One standard", "per_point": "One at each point", "sum": "Added together"},
    "otherwise": {"fail": "The item fails", "breach": "The procedure is breached"},
    "kind": {
        "its90": "ITS-90 deviation function",
        "callendar_van_dusen": "Callendar-Van Dusen",
        "error": "An error",
        "correction": "A correction",
        "value": "A measured value",
    },
    "meaning": {"other": "Nothing special", "reference": "The reference value"},
}


@dataclass(frozen=True)
class Setting:
    """A key that is set, with its value in words."""

    key: str
    title: str
    text: str
    is_code: bool


def part_type(field: FieldInfo) -> type[Part] | None:
    """The kind of table that a key holds, or holds a list of."""
    inner = next(iter(get_args(field.annotation)), None)
    return inner if isinstance(inner, type) and issubclass(inner, Part) else None


def is_list(field: FieldInfo) -> bool:
    return get_origin(field.annotation) is tuple


def plain_fields(kind: type[Part]) -> dict[str, FieldInfo]:
    """Without the procedure's datasheet, which is shown and edited as a table."""
    fields = kind.model_fields.items()
    apart = ("format", "datasheet") if kind is Method else ()
    return {key: field for key, field in fields if not part_type(field) and key not in apart}


def table_fields(kind: type[Part]) -> Iterator[tuple[str, FieldInfo, type[Part]]]:
    for key, field in kind.model_fields.items():
        if inner := part_type(field):
            yield key, field, inner


def is_code(field: FieldInfo) -> bool:
    return Syntax.FORMULA in field.metadata or Syntax.CONDITION in field.metadata


def choice_label(key: str, value: str) -> str:
    return _CHOICES.get(key, {}).get(value) or value.replace("_", " ").capitalize()


def setting(part: Part, key: str) -> Setting:
    field, value = type(part).model_fields[key], getattr(part, key)
    if isinstance(value, bool):
        text = "Yes" if value else "No"
    elif isinstance(value, tuple):
        text = ", ".join(value)
    elif isinstance(value, str) and get_args(field.annotation):
        text = choice_label(key, value)
    elif Syntax.UNIT in field.metadata:
        text = "None" if value == "1" else unit_symbol(value)
    else:
        text = "" if value is None else str(value)
    names = isinstance(part, Named) and key in ("name", "source")
    return Setting(key, field.title or key, text, is_code(field) or names)


def settings(part: Part) -> list[Setting]:
    """The keys that are not at their defaults."""
    fields = plain_fields(type(part)).items()
    return [setting(part, key) for key, field in fields if getattr(part, key) != field.default]
