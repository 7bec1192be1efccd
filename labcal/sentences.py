"""Sentences whose numbers stay apart from their words, so that a page can set them in its own way.

>>> sentence = compose("{name}: {k} for {U}.", name="Clause 7.8", k=Quantity("2.26", symbol="k"))
>>> [part for part in sentence if isinstance(part, str)]
['Clause 7.8', ': ', ' for ', '.']
>>> worded(sentence)
'Clause 7.8: k = 2.26 for U.'
"""

from collections.abc import Iterable
from string import Formatter
from typing import NamedTuple


class Quantity(NamedTuple):
    """As in “U = 0.05 °C”. Any of the three may be empty."""

    number: str = ""
    unit: str = ""
    symbol: str = ""


Sentence = tuple[str | tuple[str, str, str], ...]
"""Words, and quantities as plain triples, which is how they are stored."""

_SYMBOLS = {symbol: Quantity(symbol=symbol) for symbol in ("U", "k", "w")}


def compose(template: str, /, **values: str | Quantity | Sentence) -> Sentence:
    """Like `str.format`. Without a value, {U}, {k} and {w} are those symbols."""
    parts: list[str | tuple[str, str, str]] = []
    for words, name, _, _ in Formatter().parse(template):
        value = {**_SYMBOLS, **values}[name] if name else ""
        parts += [words, value] if isinstance(value, str | Quantity) else [words, *value]
    return tuple(filter(None, parts))


def joined(separator: str, sentences: Iterable[Sentence]) -> Sentence:
    return tuple(part for each in sentences if each for part in (separator, *each))[1:]


def worded(sentence: Sentence) -> str:
    return "".join(part if isinstance(part, str) else _worded(*part) for part in sentence)


def _worded(number: str, unit: str, symbol: str) -> str:
    return " = ".join(filter(None, (symbol, f"{number} {unit}".strip())))
