"""The answers of earlier imports, for the next file with the same headings."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields

from equipment.imports.answers import RESHAPING
from equipment.imports.checking import checked_answers
from equipment.imports.mapped_table import table_in
from equipment.imports.mapping import column_names
from equipment.imports.planning import Planned, plan_import
from equipment.imports.preview import Remembered
from equipment.imports.words import FAULT_HEADING
from equipment.models import Import
from labcal.errors import Refusal
from labcal.models import User
from labcal.readers.options import ReadOptions, Unclear

Texts = Mapping[str, str]

LOOKED_BACK = 200
# These decide what is written, and are given anew each time.
_DECISIONS = ("existing", "accept", "faulty_rows")
# What a file shows by itself, such as the order of its dates, outranks what another one needed.
_ONLY_IF_ASKED = tuple(option.name for option in fields(ReadOptions))


def plan_remembering(
    actor: User, kind: str, content: bytes, answers: Texts, mapping: Texts
) -> Planned:
    """Like `plan_import`. The given answers and mapping outrank the remembered ones."""
    given = checked_answers(kind, answers)
    earlier = _recall(kind, content, given)
    known = {key: text for key, text in earlier.answers.items() if key not in given}
    used = {key: text for key, text in known.items() if key not in (*_DECISIONS, *_ONLY_IF_ASKED)}
    columns = {
        h: t
        for h, t in earlier.mapping.items()
        if h not in mapping and (not t or t not in mapping.values())
    }
    while True:
        try:
            planned = plan_import(actor, kind, content, used | given, columns | dict(mapping))
        except Refusal:
            if not (used or columns):
                raise
            # What is remembered must not keep a file from being opened.
            return plan_import(actor, kind, content, given, mapping)
        asked = {q.option: known[q.option] for q in planned.preview.questions if q.option in known}
        if asked.keys() <= used.keys():
            return planned.with_remembered(Remembered(earlier.file_name, used, columns))
        used |= asked


def _recall(kind: str, content: bytes, given: Texts) -> Remembered:
    # Release 1 stored its own suggestions as a person's mapping, and has no such key.
    done = Import.objects.filter(kind=kind, state=Import.State.DONE, preview__has_key="remembered")
    imports = list(
        done.values_list("file__name", "answers", "mapping", "preview__columns")[:LOOKED_BACK]
    )
    if not any(mapping or answers.keys() - _DECISIONS for _, answers, mapping, _ in imports):
        return Remembered()
    names: dict[object, list[str]] = {}
    alike = []
    for file_name, answers, mapping, columns in imports:
        headings = _named([column["heading"] for column in columns])
        # This file may have another title above its headings, or none.
        for read_as in (answers, answers | {"heading_row": ""}):
            shape = tuple(read_as.get(option, "") for option in RESHAPING)
            if shape not in names:
                names[shape] = _names(kind, content, given, read_as)
            if headings and _named(names[shape]) == headings:
                present = {heading: t for heading, t in mapping.items() if heading in names[shape]}
                alike.append(Remembered(file_name, read_as, present))
                break
    if not alike:
        return Remembered()
    # The last file may have settled by itself what the one before it left open.
    older = {k: v for each in alike[::-1] for k, v in each.answers.items() if k in _ONLY_IF_ASKED}
    return Remembered(alike[0].file_name, older | alike[0].answers, alike[0].mapping)


def _named(names: list[str]) -> set[str]:
    return {name for name in names if name != FAULT_HEADING and not name.startswith("Column ")}


def _names(kind: str, content: bytes, given: Texts, earlier: Texts) -> list[str]:
    """The file's columns if it is read like an earlier one, and none if it cannot be."""
    answers = {"heading_row": earlier.get("heading_row", ""), **given}
    with suppress(Refusal):
        while True:
            try:
                return column_names(table_in(kind, content, answers))
            except Unclear as unclear:
                if (option := unclear.question.option) in answers or option not in earlier:
                    break
                answers[option] = earlier[option]
    return []
