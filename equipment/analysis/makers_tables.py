"""What makers write once for a whole table of specifications, spelt out for each of its rows."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from equipment.analysis.range_keys import period_days, split_ends, split_quantity
from equipment.analysis.specification import parse_specification
from labcal.errors import Refusal
from labcal.numbers import plain_characters

_PERIOD = re.compile(r"\b[0-9]+[ -]?[a-z]+\b", re.IGNORECASE)
_TERMS = re.compile(r"(?:±|\+ ?/ ?-)? ?[(\[](.*)[)\]]")
_NUMBERS_ALONE = re.compile(r"[0-9 .,+/±()-]+")
_PLUS = re.compile(r" ?(?<![0-9][eE])\+ ?")


@dataclass(frozen=True)
class SpecificationColumn:
    """A column whose heading says for how long its figures hold, or what they are."""

    period: str
    terms: tuple[str, ...]

    def spelt_out(self, cell: str) -> str:
        """
        >>> SpecificationColumn("", ("ppm of output", "µV")).spelt_out("12 + 20")
        '12 ppm of output + 20 µV'
        """
        text = " ".join(plain_characters(cell).split())
        is_bare = _NUMBERS_ALONE.fullmatch(text)
        if is_bare and not self.terms:
            raise Refusal(
                f"Say what “{cell}” is, in the cell or in a heading such as "
                f"“{self.period} (% of reading + % of range)”.",
                field="specification",
            )
        parts = _PLUS.split(text.lstrip("± ").removeprefix("(").removesuffix(")"))
        figures = [split_quantity(part) for part in parts]
        shares = [term.split()[0] for term in self.terms if " " in term]
        lacks_words = any(each and each[1] in ("", *shares) for each in figures)
        if not (self.terms and (lacks_words or is_bare)):
            return cell
        if len(parts) != len(self.terms):
            raise Refusal(
                f"“{cell}” does not have the terms of its heading, “{' + '.join(self.terms)}”. "
                "Write it out in full.",
                field="specification",
            )
        return " + ".join(
            f"{figure[0]} {term}" if figure and figure[1] in ("", term.split()[0]) else part
            for part, figure, term in zip(parts, figures, self.terms, strict=True)
        )


def specification_column(heading: str, names: str) -> SpecificationColumn | None:
    """`names` is the pattern of the words that head a specification.

    >>> specification_column("Accuracy, 1 year ±(% of reading + digits)", "accuracy")
    SpecificationColumn(period='1 year', terms=('% of reading', 'digits'))
    """
    rest, period = " ".join(plain_characters(heading).split()), ""
    if found := _PERIOD.search(rest):
        with suppress(Refusal):
            period_days(found[0])
            period, rest = found[0], re.sub(rf"[(\[]{found[0]}[)\]]|{found[0]}", "", rest)
    terms: tuple[str, ...] = ()
    if found := _TERMS.search(rest):
        terms = tuple(re.sub(r"^% ?", "% ", t.strip("[] ")).strip() for t in _PLUS.split(found[1]))
        rest = rest.replace(found[0], "")
    name = rest.strip(" ,:").casefold()
    is_named = re.fullmatch(names, name) or (period and not name)
    # A unit alone is read as in any other heading.
    says_more = period or " " in " ".join(terms)
    if not (is_named and says_more and all(map(_is_term, terms))):
        return None
    return SpecificationColumn(period, terms)


def require_distinct(columns: Sequence[SpecificationColumn], others: Collection[str]) -> None:
    """`others` are the fields that the table's other columns hold."""
    periods = [period_days(column.period) for column in columns]
    if len(set(periods)) < len(periods) or (columns and "specification" in others):
        raise Refusal("Head each of several specifications with its own period, such as “1 year”.")
    if "period" in others and any(column.period for column in columns):
        raise Refusal("Give the period in the headings or in a column, but not in both.")


def signed_extents(name: str) -> list[str]:
    """The stretches that a range's name stands for, each with plain ends.

    >>> signed_extents("0 to ±330 mV"), signed_extents("±(30 to 330) V")
    (['-330 to 330 mV'], ['30 to 330 V', '-330 to -30 V'])
    """
    ends = split_ends(re.sub(r"^± ?\((.*)\)", r"±\1", name))
    figures = [split_quantity(end.lstrip("±<>≤≥ ")) for end in ends]
    if len(ends) < 2 or not (low := figures[0]) or not (high := figures[1]):
        return [name]
    start, end = (" ".join(figure).strip() for figure in (low, high))
    if "±" not in name or low[0][0] == "-":
        return [f"{start} to {end}"]
    if not low[0].strip("0.,"):
        return [f"-{high[0]} to {end}"]
    top = end if low[1] else high[0]
    return [f"{start} to {end}", f"-{top} to -{low[0]} {low[1] or high[1]}".strip()]


def _is_term(words: str) -> bool:
    with suppress(Refusal):
        return bool(words and parse_specification(f"1 {words}"))
    return False
