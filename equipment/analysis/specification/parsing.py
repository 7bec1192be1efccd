"""Reading a specification as its maker writes it.

>>> [float(limit) for limit in parse_specification("12 ppm + 20 µV").limits(10, "V")]
[-0.00014, 0.00014]
>>> parse_specification("+0,2/−0,1 mm").limits(25, "mm")
Limits(lower=Decimal('-0.1'), upper=Decimal('0.2'))
"""

import re
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from equipment.analysis.specification.classes import class_table
from equipment.analysis.specification.limits import Specification, Sum, Sums, negated
from equipment.analysis.specification.terms import Basis, Term
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import decimal_text, plain_characters

MAX_LENGTH = 300
NUMBER = (
    r"(?:[0-9]+(?: [0-9]{3}(?![0-9]))*(?:[.,][0-9]+(?: [0-9]+)*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
)

_PARTS = {"%": 100, "‰": 1000, "ppm": 10**6}
_BASES: dict[Basis, str] = {
    "reading": "reading|rdg|rd|(?:measured|indicated|set)?value|mv|setting|input|output|vmw?",
    "range": "range|rng|rg",
    "full_scale": "fs[do]?|fullscale|ve",
    "span": "span",
    "maximum": "max(?:imum)?|upper(?:range)?(?:limit|value)|url|capacity",
}
_DIGITS = re.compile(
    r"digits?|dgts?\.?|digs?\.?|counts?|cts|lsds?|d|div(?:isions?)?", re.IGNORECASE
)
_SYMMETRIC = re.compile(r"^(?:[≤<]=? ?)?(?:±|\+ ?/? ?-) ?")
_GREATER = re.compile(
    r"^(?:the )?(?:greater|larger) of |[,;]? ?\(?whichever is (?:the )?(?:greater|larger)\)?\.?",
    re.IGNORECASE,
)
_UPPER, _LOWER = r"(?:[≤<]=?|max(?:imum|\.)?|at most)", r"(?:[≥>]=?|min(?:imum|\.)?|at least)"
_EXAMPLE = "Write it like “0.09 % + 2 digits”, “+0.2/−0.1 mm” or “IEC 60751 A”."


@lru_cache(maxsize=2000)
def parse_specification(text: str, unit: str = "") -> Specification:
    """`unit` is the range's. It is needed only if LabCal does not know it, as with HRC."""
    if len(text) > MAX_LENGTH:
        raise Refusal(f"A specification has at most {MAX_LENGTH} characters.")
    plain = " ".join(plain_characters(text).split())
    if not plain:
        raise Refusal(f"The specification is empty. {_EXAMPLE}")
    if table := class_table(plain):
        return Specification(text.strip(), table=table)
    parser = _Parser(unit)
    try:
        lower, upper = parser.sides(plain)
    except Refusal as refusal:
        raise Refusal(f"“{text.strip()}”: {refusal.message}") from None
    return Specification(text.strip(), lower, upper, bare_ratio=parser.bare_ratio)


def number_in_text(figure: str) -> Decimal:
    """A number among words, where no column shows what its comma means."""
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", figure):
        whole, decimal = figure.replace(",", ""), figure.replace(",", ".")
        raise Refusal(f"“{figure}” is unclear: write {whole} or {decimal}.")
    return Decimal(decimal_text(figure))


class _Parser:
    def __init__(self, unit: str) -> None:
        self.unit, self.bare_ratio = unit, ""

    def sides(self, text: str) -> tuple[Sums | None, Sums | None]:
        if not _SYMMETRIC.match(text):
            if match := re.fullmatch(
                r"([+-].+?|0) ?(?:/|\.\.\.?|…| to ) ?([+-].+|0(?: \D+)?)", text
            ):
                return self._asymmetric(match[1], match[2])
            for words in (_UPPER, _LOWER):
                either = rf"{words} ?([+-]?[ (]*[0-9.,].*)|([+-].*?)(?<! of) {words}"
                if match := re.fullmatch(either, text, re.IGNORECASE):
                    limit = self._signed(match[1] or match[2])
                    return (None, limit) if words is _UPPER else (limit, None)
            if text[0] in "+-":
                raise Refusal(
                    "give both sides, as in “+0.2/−0 mm”, or leave one open, as in “max +0.2 mm”."
                )
        upper = self._greater(text)
        return negated(upper), upper

    def _asymmetric(self, first: str, second: str) -> tuple[Sums, Sums]:
        shared = re.fullmatch(rf"[+-]? ?{NUMBER} ?([^+]*)", second)
        if shared and re.fullmatch(rf"[+-]? ?{NUMBER}", first):
            first = f"{first} {shared[1]}".strip()
        one, other = self._signed(first), self._signed(second)
        sizes = [sum(term.size for term in side[0]) for side in (one, other)]
        kinds = {tuple(replace(t, size=Decimal(1)) for t in side[0]) for side in (one, other)}
        if sizes[0] * sizes[1] > 0 and (len(kinds) > 1 or len(one[0]) > 1):
            raise Refusal("two limits of the same sign must each be one term, in the same unit.")
        if sizes[0] == sizes[1]:
            raise Refusal("the two limits leave no room between them.")
        return (one, other) if sizes[0] < sizes[1] else (other, one)

    def _signed(self, text: str) -> Sums:
        if text[0] not in "+-" and not re.match(r"0(?![0-9.,])", text):
            raise Refusal(
                "it is unclear whether this limits one side of the error or both. "
                "Write “±0.2 mm” for both, and “max +0.2 mm” or “min −0.2 mm” for one."
            )
        sums = (self._sum(text.lstrip("+- ")),)
        return negated(sums) if text[0] == "-" else sums

    def _greater(self, text: str) -> Sums:
        bare = _GREATER.sub("", text)
        choices = re.split(r",? or ", _unwrapped(_SYMMETRIC.sub("", bare)), flags=re.IGNORECASE)
        if len(choices) > 1 and bare == text:
            raise Refusal("say which of the two holds, by adding “whichever is greater”.")
        if len(choices) == 1 and bare != text:
            raise Refusal("put “or” between the two limits of which the greater holds.")
        return tuple(self._sum(_SYMMETRIC.sub("", choice)) for choice in choices)

    def _sum(self, text: str) -> Sum:
        pieces = re.split(r" ?(?:(?<![0-9][eE])\+|±) ?", _unwrapped(text))
        terms = tuple(self._term(piece, alone=len(pieces) == 1) for piece in pieces)
        if sum(term.basis == "reading" for term in terms) > 1:
            raise Refusal("say what each term is a share of: of reading, of range or of span.")
        return terms

    def _term(self, text: str, *, alone: bool) -> Term:
        if not (match := re.fullmatch(rf"({NUMBER}) ?(.*)", text)):
            raise Refusal(f"“{text}” is not a number with its unit. {_EXAMPLE}")
        size, words = number_in_text(match[1]), match[2]
        if not words and not alone:
            raise Refusal(f"say what {match[1]} is: digits, % of range, or an amount in a unit.")
        if _DIGITS.fullmatch(words):
            return Term(size, "resolution")
        if words in _PARTS:
            self.bare_ratio = words
            return Term(size, "reading", _PARTS[words])
        if share := _share(size, words):
            return share
        unit = re.sub(r" ?\babs(?:olute|\.)?$", "", words)
        # Microvolts per volt and the like are shares of the reading.
        if (ratio := re.fullmatch(r"(\w+)/(\w+)", unit)) and units.convertible(*ratio.groups()):
            if self.unit and units.convertible(unit, self.unit):
                return Term(size, unit=unit)
            if not self.unit or units.convertible(ratio[2], self.unit):
                return Term(units.convert_difference(size, ratio[1], ratio[2]), "reading")
        if unit and unit != self.unit and not _is_plain_unit(unit):
            raise Refusal(
                f"“{words}” is neither a unit, nor digits, nor a share of reading, range or span."
            )
        return Term(size, unit=unit)


def _share(size: Decimal, words: str) -> Term | None:
    if match := re.fullmatch(r"(%|‰|ppm) ?(?:of )?(?:the )?(.+)", words, re.IGNORECASE):
        name = re.sub(r"[ .()-]", "", match[2].lower())
        for basis, pattern in _BASES.items():
            if re.fullmatch(pattern, name):
                return Term(size, basis, _PARTS[match[1].lower()])
    return None


def _is_plain_unit(text: str) -> bool:
    """Pint would read “% T” as hundredths of a tesla."""
    return units.is_unit(text) and not re.match(r"(%|ppm)·", units.unit_symbol(text))


def _unwrapped(text: str) -> str:
    match = re.fullmatch(r"[(\[] ?([^()\[\]]*?) ?[)\]]", text.strip())
    return match[1] if match else text.strip()
