"""Splitting a formula into numbers, names and operators."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from labcal.errors import Refusal

_OPERATOR = r"\*\*|<=|>=|==|!=|[-+*/^(),<>−–×·⋅÷≤≥≠]"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_WORD = r"(?:and|or)(?=\.[0-9])|[^\s\-+*/^(),<>=!−–×·⋅÷≤≥≠]+"
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})|(?P<operator>{_OPERATOR})|(?P<name>{_WORD}|\S)")
_SPELLINGS = {
    "**": "^",
    "−": "-",
    "\N{EN DASH}": "-",
    "×": "*",
    "·": "*",
    "⋅": "*",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
}


class ExpressionError(Refusal):
    """A formula that cannot be read or computed. `position` counts characters from 1."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message if position is None else f"{message} (position {position}).")
        self.position = position


@dataclass(frozen=True, slots=True)
class Token:
    kind: Literal["number", "name", "operator", "end"]
    text: str
    position: int


def canonical_name(name: str) -> str:
    """One spelling for names that look alike: composed accents, and mu for the micro sign."""
    return unicodedata.normalize("NFC", name).replace("\N{MICRO SIGN}", "\u03bc")


def is_name(text: str) -> bool:
    """Any word in any script: a letter or underscore, then also digits, marks and subscripts."""
    return text[:1].isidentifier() and all(map(_continues_name, text))


def _continues_name(character: str) -> bool:
    return character != "·" and (f"a{character}".isidentifier() or character in "₀₁₂₃₄₅₆₇₈₉′")


def tokenise(text: str, *, dotted_names: bool) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        word, position = match.group(), match.start() + 1
        if match.lastgroup == "number":
            yield Token("number", word.replace("−", "-"), position)
        elif match.lastgroup == "operator":
            yield Token("operator", _SPELLINGS.get(word, word), position)
        else:
            _check_name(word, position, dotted_names)
            yield Token("name", canonical_name(word), position)
    yield Token("end", "", len(text) + 1)


def _check_name(word: str, position: int, dotted_names: bool) -> None:
    for part in word.split(".") if dotted_names else [word]:
        if not is_name(part):
            offset = next((i for i, c in enumerate(part) if not _continues_name(c)), 0)
            character = part[offset : offset + 1] or "."
            hint = ": write a power as x^2" if character in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻" else ""
            raise ExpressionError(
                f"The character {character!r} in {word[:40]!r} is not allowed{hint}",
                position + offset,
            )
        position += len(part) + 1
