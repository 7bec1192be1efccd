"""Setting figures in type: the decimal sign, true minus signs, unit symbols, italic quantities."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from labcal.numbers import true_minus, written
from labcal.sentences import Quantity, Sentence
from labcal.units import unit_symbol


@dataclass(frozen=True)
class TypesetCell:
    """`padding` is set invisibly after the text, to bring decimal signs into line."""

    text: str
    padding: str = ""
    style: str = ""


@dataclass(frozen=True)
class Typesetter:
    """`unmarked` is for results of release 1, which are printed as they were."""

    decimal_sign: str
    unmarked: bool = False

    def number(self, text: str, *, signed: bool = False) -> str:
        return self.decimal(written(text, signed=signed)) if text else "–"

    def decimal(self, figure: str) -> str:
        return figure.replace(".", self.decimal_sign)

    def quantity(self, text: str, unit: str) -> str:
        return f"{self.number(text)} {symbol(unit)}".strip()

    def together(self, text: str, unit: str) -> SafeString:
        """A quantity that no line break parts from its unit."""
        return format_html('<span class="together">{}</span>', self.quantity(text, unit))

    def aligned(self, figures: Sequence[str]) -> list[TypesetCell]:
        """Figures to be set flush right in one column."""
        fractions = [self._fraction(figure) for figure in figures]
        longest = max(fractions, key=len, default="")
        return [
            TypesetCell(figure, re.sub(r"[^.,]", "0", longest[len(fraction) :]), "figure")
            for figure, fraction in zip(figures, fractions, strict=True)
        ]

    def prose(self, text: str, marked: Sentence = ()) -> SafeString:
        """Only the quantities in `marked` are set as figures. All else is printed as it is."""
        parts = marked_by_pattern(text) if self.unmarked else marked or (text,)
        return mark_safe(
            "".join(escape(part) if isinstance(part, str) else self._set(*part) for part in parts)
        )

    def _set(self, number: str, unit: str, name: str) -> str:
        if not number:
            return format_html("<i>{}</i>", name)
        # Held together by style: a no-break space would defeat a search of the PDF's text.
        return format_html(
            '<span class="together">{}{}</span>',
            format_html("<i>{}</i> = ", name) if name else "",
            f"{self.decimal(true_minus(number))} {unit}".strip(),
        )

    def _fraction(self, figure: str) -> str:
        _, sign, digits = figure.partition(self.decimal_sign)
        return sign + digits


def in_own_direction(line: str) -> str:
    """A line that starts in Arabic or Hebrew runs from the right, Latin words in it too."""
    kinds = (unicodedata.bidirectional(character) for character in line)
    first = next((kind for kind in kinds if kind in ("L", "R", "AL")), "L")
    return (
        line if first == "L" else f"\N{RIGHT-TO-LEFT EMBEDDING}{line}\N{POP DIRECTIONAL FORMATTING}"
    )


def symbol(unit: str) -> str:
    return "" if unit in ("", "1") else unit_symbol(unit)


# A number that is a word of its own, so not the 540.3 of Z540.3 nor the 1.2 of T-1.2 or 1.2.3.
_NUMBER = r"(?<![\w./-])[-+−±]?[0-9]+(?:\.[0-9]+)?(?![\w-]|\.[0-9])"
_SYMBOL = r"(?<![\w'’°/.-])(?:U|k|w|Pc)(?![\w'’/-])"
_UNIT = r"[^\s0-9+−±(-][^\s,.;:)]{0,3}(?![^\s,.;:)])"
_TOKEN = re.compile(
    rf"(?:(?P<of>{_SYMBOL}) = )?(?P<number>{_NUMBER})(?: (?P<unit>{_UNIT}))?|(?P<symbol>{_SYMBOL})"
)


def marked_by_pattern(text: str) -> Sentence:
    """The quantities in a sentence of release 1, whose snapshots did not mark them."""
    parts: list[str | Quantity] = []
    position = 0
    for token in _TOKEN.finditer(text):
        symbol, number, unit, alone = token.groups("")
        parts += [text[position : token.start()], Quantity(number, unit, symbol or alone)]
        position = token.end()
    return (*parts, text[position:])
