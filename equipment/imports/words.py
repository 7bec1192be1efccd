"""The words of registers, compared without case, accents or punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from labcal.errors import Refusal
from labcal.readers.cells import quoted

# Of the column that the file of faulty rows gains.
FAULT_HEADING = "Fault to correct"

_BLANKS = {"", "n a", "na", "none", "nil", "not applicable", "not required"}
_PERIODS = {
    "days": "d|days?|daily|tage?n?|jours?|dias?|giorn[oi]|dag(en)?",
    "weeks": "w|wks?|weeks?|weekly|wochen?|semaines?|semanas?|settiman[ae]|weken",
    "months": "m|mos?|mths?|months?|monthly|monate?n?|mois|mes(es|e|i)?|maand(en)?",
    "years": "y|a|yrs?|years?|yearly|jahre?n?|ans?|annees?|anos?|ann[oi]|jaar|jaren",
}
_VAGUE = re.compile(
    r"(item|line|row|s|sl|sr|lfd)? ?(n|no|nr|num|number|numero|id)?|code|codigo|codice|asset"
    r"|equipment|instrument|device|tool|gau?ge|last|next|due|capacity|state|min|max|accuracy"
    r"|(\w+ )?(descri\w+|beschreibung|omschrijving)"
)


class UnknownWord(Refusal):
    """A cell holds none of the `labels`, which are by value."""

    def __init__(self, text: str, labels: Mapping[str, object]) -> None:
        self.labels = {value: str(label) for value, label in labels.items()}
        super().__init__(
            f"{quoted(text)} is not one of: {', '.join(self.labels.values()).lower()}."
        )


@lru_cache(maxsize=5000)
def plain_words(text: str) -> str:
    """The text in small letters, without accents or punctuation."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).casefold()))


def one_line(text: str) -> str:
    return " ".join(text.split())


def is_blank(cell: str) -> bool:
    """Whether it is empty, a dash or "n/a". A per cent sign and an inch mark are units."""
    return not cell or (plain_words(cell) in _BLANKS and "%" not in cell and cell not in '"°')


def is_vague(heading: str) -> bool:
    """Whether it should yield to a heading that says the same more plainly, as "No." does."""
    return bool(_VAGUE.fullmatch(plain_words(heading)))


@lru_cache(maxsize=1000)
def period_of(word: str) -> str:
    word = word.removesuffix(" s")  # As in "Year(s)".
    return next((name for name, pattern in _PERIODS.items() if re.fullmatch(pattern, word)), "")


def chosen(text: str, spellings: Mapping[str, str], labels: Mapping[str, object]) -> str:
    """The value that a keyword stands for: its own name, its label, or one of its spellings."""
    words = plain_words(text)
    for value, label in labels.items():
        if words in (plain_words(value), plain_words(str(label))):
            return value
    for value, others in spellings.items():
        if words in others.split("|"):
            return value
    raise UnknownWord(text, labels)
