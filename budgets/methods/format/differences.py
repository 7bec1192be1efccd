"""What changed between two versions of a procedure, key by key."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest

from budgets.methods.format.datasheet import row_key
from budgets.methods.format.fields import Named, Part
from budgets.methods.format.outline import is_list, plain_fields, setting, settings, table_fields
from budgets.methods.format.schema import Method
from equipment.analysis.ranges import DatasheetRow


@dataclass(frozen=True)
class Difference:
    """`before` is empty for what was added, and `after` for what was removed."""

    place: str
    before: str
    after: str


def differences(old: Method, new: Method) -> list[Difference]:
    return [*_of_parts(old, new, ()), *_of_datasheets(old.datasheet, new.datasheet)]


def _of_datasheets(
    old: Sequence[DatasheetRow], new: Sequence[DatasheetRow]
) -> Iterator[Difference]:
    before, after = ({row_key(row): row.limits for row in rows} for rows in (old, new))
    for key in before | after:
        if before.get(key) != after.get(key):
            was, now = (
                rows.get(key, "") or ("Tested" if key in rows else "") for rows in (before, after)
            )
            yield Difference(f"Datasheet › {key}", was, now)
    if [key for key in before if key in after] != [key for key in after if key in before]:
        yield Difference("Datasheet", "", "The rows are in another order.")


def _of_parts(old: Part | None, new: Part | None, place: tuple[str, ...]) -> Iterator[Difference]:
    if old is None or new is None:
        yield Difference(" › ".join(place), _in_brief(old), _in_brief(new))
    else:
        for key, field in plain_fields(type(new)).items():
            if getattr(old, key) != getattr(new, key):
                where = " › ".join((*place, field.title or key))
                yield Difference(where, setting(old, key).text, setting(new, key).text)
    part = old or new
    for key, field, _ in table_fields(type(part)) if part else ():
        before, after = getattr(old, key, None), getattr(new, key, None)
        if is_list(field):
            yield from _of_rows(before or (), after or (), (*place, field.title or key))
        elif before != after:
            yield from _of_parts(before, after, (*place, field.title or key))


def _of_rows(
    old: Sequence[Part], new: Sequence[Part], place: tuple[str, ...]
) -> Iterator[Difference]:
    """Rows are matched by name, or else by content. A row that moved is removed and added."""
    before, after = ([r.name if isinstance(r, Named) else r for r in rows] for rows in (old, new))
    matcher = SequenceMatcher(None, before, after, autojunk=False)
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        for was, now in zip_longest(range(start, end), range(new_start, new_end)):
            left, right = (None if was is None else old[was]), (None if now is None else new[now])
            row, index = (left, was) if right is None else (right, now)
            title = row.title if isinstance(row, Named) else f"Row {index + 1}"
            yield from _of_parts(left, right, (*place, title))


def _in_brief(part: Part | None) -> str:
    return "; ".join(f"{each.title}: {each.text}" for each in settings(part)) if part else ""
