"""Locations in a procedure, as paths for the editor and as words for people."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from budgets.methods.format.fields import Part
from budgets.methods.format.schema import Test
from labcal.errors import Refusal

Path = tuple[str | int, ...]
Problem = tuple[Path, str]
P = TypeVar("P", bound=Part)
SHOWN = 10


class BadProcedure(Refusal):
    """Everything that is wrong with a procedure. `field` is the first place, as `tests.0.unit`."""

    def __init__(self, problems: Sequence[Problem], document: Mapping[str, object]) -> None:
        lines = [f"{in_words(path, document)}: {why}" for path, why in problems[:SHOWN]]
        if len(problems) > SHOWN:
            lines.append(f"There are {len(problems) - SHOWN} more problems.")
        super().__init__("\n".join(lines), field=".".join(map(str, problems[0][0])) or None)
        self.problems = list(problems)


def parts_of(
    part: Part, path: Path = (), test: Test | None = None
) -> Iterator[tuple[Path, Part, Test | None]]:
    """A table and all those below it, each with the test that it belongs to."""
    test = part if isinstance(part, Test) else test
    yield path, part, test
    for key, value in part:
        if isinstance(value, Part):
            yield from parts_of(value, (*path, key), test)
        elif isinstance(value, tuple):
            for index, row in enumerate(value):
                if isinstance(row, Part):
                    yield from parts_of(row, (*path, key, index), test)


def in_words(path: Path, document: object) -> str:
    """`tests “accuracy” › limits 2 › lower`: rows by name, or counted from 1."""
    words: list[str] = []
    for step in path:
        if isinstance(step, str):
            document = document.get(step) if isinstance(document, Mapping) else None
            words.append(step)
        else:
            document = document[step] if isinstance(document, list | tuple) else None
            name = document.get("name") if isinstance(document, Mapping) else None
            words[-1] += f" “{name}”" if name and isinstance(name, str) else f" {step + 1}"
    return " › ".join(words) or "The procedure"


def rewritten(part: P, texts: Mapping[Path, str], path: Path = ()) -> P:
    """With other texts in those places."""
    update: dict[str, object] = {}
    for key, value in part:
        at = (*path, key)
        if at in texts:
            update[key] = texts[at]
        elif isinstance(value, Part):
            update[key] = rewritten(value, texts, at)
        elif isinstance(value, tuple) and value and isinstance(value[0], Part):
            update[key] = tuple(rewritten(row, texts, (*at, i)) for i, row in enumerate(value))
    return part.model_copy(update=update)
