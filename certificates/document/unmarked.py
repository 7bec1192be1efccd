"""Finding the quantities in a sentence of release 1, whose snapshots did not mark them."""

import re

from labcal.sentences import Quantity, Sentence

# A number that is a word of its own, so not the 540.3 of Z540.3 nor the 1.2 of T-1.2 or 1.2.3.
_NUMBER = r"(?<![\w./-])[-+−±]?[0-9]+(?:\.[0-9]+)?(?![\w-]|\.[0-9])"
_SYMBOL = r"(?<![\w'’°/.-])(?:U|k|w|Pc)(?![\w'’/-])"
_UNIT = r"[^\s0-9+−±(-][^\s,.;:)]{0,3}(?![^\s,.;:)])"
_TOKEN = re.compile(
    rf"(?:(?P<of>{_SYMBOL}) = )?(?P<number>{_NUMBER})(?: (?P<unit>{_UNIT}))?|(?P<symbol>{_SYMBOL})"
)


def marked_by_pattern(text: str) -> Sentence:
    parts: list[str | Quantity] = []
    position = 0
    for token in _TOKEN.finditer(text):
        symbol, number, unit, alone = token.groups("")
        parts += [text[position : token.start()], Quantity(number, unit, symbol or alone)]
        position = token.end()
    return (*parts, text[position:])
