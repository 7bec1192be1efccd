"""Whether answers make sense for a kind of import."""

import re
from collections.abc import Mapping

from equipment.imports.answers import ANY, Option, options_for
from equipment.imports.targets import LABELS
from equipment.models import Equipment
from labcal.errors import Refusal


def keyed_option(kind: str, key: str) -> Option:
    target, _, text = key.partition(":")
    labels = LABELS[kind]
    if target == "column" and text in labels:
        return Option(f"Column for “{labels[text]}”", is_open=True)
    if target not in (ANY, *labels) or not re.fullmatch(r"[^\x00-\x1f\ud800-\udfff]{1,300}", text):
        raise Refusal(
            f"“{key}” is neither a target with a cell's text, like “status:Current”, "
            f"nor one of: {', '.join(options_for(kind))}.",
            field="answers",
        )
    words = {"status": Equipment.Status.choices, "use": Equipment.Use.choices}.get(target, ())
    label = f"“{text}” in {labels.get(target, 'any column').lower()} means"
    return Option(label, {value: str(word) for value, word in words}, is_open=True, default="Ask")


def checked_answers(kind: str, answers: Mapping[str, str]) -> dict[str, str]:
    """The answers that are not empty, or a refusal of one that makes no sense."""
    options = options_for(kind)
    given = {name: value for name, value in answers.items() if value}
    for name, value in given.items():
        option = options.get(name) or keyed_option(kind, name)
        if value not in option.choices and not option.is_open:
            raise Refusal(f"“{name}” is one of: {', '.join(option.choices)}.", field=name)
    if not re.fullmatch(r"[0-9]{1,6}", given.get("heading_row", "0")):
        raise Refusal("Give the row of the headings by its number.", field="heading_row")
    return given
