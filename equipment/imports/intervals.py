"""A row's calibration schedule, from its interval and its dates."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from equipment.analysis import periods
from equipment.imports.answers import INTERVALS
from equipment.imports.mapped_table import MappedTable
from equipment.imports.words import UnknownWord, period_of, plain_words
from equipment.models import Schedule
from labcal.errors import Refusal
from labcal.numbers import plain_characters
from labcal.readers.cells import quoted
from labcal.readers.grid import GridRow
from labcal.readers.options import Unclear

Interval = tuple[int, str]

# "Biannual" is left out: people use it for both six months and two years.
_WORDS = {
    "daily|taglich": (1, "days"),
    "weekly|wochentlich": (7, "days"),
    "monthly|monatlich|mensu[ae]l(le)?|mensal|mensile": (1, "months"),
    "quarterly|vierteljahrlich|trimestr(ale?|iel(le)?)": (3, "months"),
    "half yearly|semi ?annual(ly)?|halbjahrlich|semestr(ale?|iel(le)?)": (6, "months"),
    "annual(ly)?|yearly|(every|once a) year|jahrlich|ann?u[ae]l(l?e)?|jaarlijks": (1, "years"),
    "biennial(ly)?": (2, "years"),
}
_SMALLER = {"years": (12, "months"), "weeks": (7, "days")}


def read_schedule(
    mapped: MappedTable, row: GridRow, *, has_one: Schedule | None
) -> Schedule | None:
    """The schedule that the row describes. It has no item yet."""
    last = due = interval = None
    before = len(mapped.problems)
    with mapped.reading(row, "last_done_on"):
        last = mapped.day(row, "last_done_on")
    with mapped.reading(row, "due_on"):
        due = mapped.day(row, "due_on")
    with mapped.reading(row, "interval_unit"):
        _stated_period(mapped, row)
    if len(mapped.problems) > before:
        return None
    with mapped.reading(row, "interval"):
        interval = _interval(mapped, row, last, due, has_one)
    if interval is None:
        return None
    schedule = Schedule(every=interval[0], period=interval[1], last_done_on=last, first_due_on=due)
    if last and due == schedule.after(last):
        # It merely follows from the interval, and should go on following if that is changed.
        schedule.first_due_on = None
    return schedule


def _interval(
    mapped: MappedTable, row: GridRow, last: date | None, due: date | None, has_one: Schedule | None
) -> Interval | None:
    if cell := mapped.value(row, "interval"):
        stated = _stated_period(mapped, row)
        own = period_of(plain_words(cell).lstrip("0123456789 "))
        if stated and own not in ("", stated):
            raise Refusal(f"The row gives both {own} and {stated} as the interval's unit.")
        return parse_interval(cell, stated or _bare_period(mapped, row, cell, last, due))
    if not (last or due):
        return None
    if has_one:
        return has_one.every, has_one.period
    if last and due and (months := _whole_months(last, due)):
        return months, "months"
    if answer := mapped.answers.get("interval"):
        return parse_interval(answer, "")
    raise Unclear(
        "interval",
        f"Row {row.number} has a calibration date but no interval. Which holds for such rows?",
        {interval: f"every {interval}" for interval in INTERVALS},
    )


def _stated_period(mapped: MappedTable, row: GridRow) -> str:
    if not (mapped.value(row, "interval") and (text := mapped.value(row, "interval_unit"))):
        return ""
    if period := period_of(plain_words(text)):
        return period
    raise UnknownWord(text, {name: name for name in ("days", "weeks", "months", "years")})


def _whole_months(last: date, due: date) -> int:
    """Zero unless the dates are whole months apart, or a day less, as some labs count."""
    months = max(0, round((due - last).days / 30.44))
    return months if 0 <= (periods.after(last, months, "months") - due).days <= 1 else 0


def _bare_period(
    mapped: MappedTable, row: GridRow, cell: str, last: date | None, due: date | None
) -> str:
    """What a number without a unit counts: by the answer, the heading, or the row's own dates."""
    number = re.fullmatch(r"([0-9]{1,5})(?:[.,][0-9]+)?", plain_characters(cell))
    if not number or not Decimal(number[0].replace(",", ".")):
        return "days"
    headed = [period_of(word) for word in plain_words(mapped.heading("interval")).split()]
    if period := mapped.answers.get("interval_unit") or next(filter(None, headed), ""):
        return period
    for period, days in (("days", 1), ("months", 30.44), ("years", 365.25)):
        if last and due and 0.7 < (due - last).days / (days * max(int(number[1]), 1)) < 1.4:
            return period
    raise Unclear(
        "interval_unit",
        f"What do the intervals count? Row {row.number} has {quoted(cell)}.",
        {period: f"{cell} {period}" for period in ("months", "days", "years")},
    )


@lru_cache(maxsize=1000)
def parse_interval(text: str, bare_period: str) -> Interval | None:
    """
    >>> parse_interval("0,5 Years", ""), parse_interval("Annual", ""), parse_interval("0", "days")
    ((6, 'months'), (1, 'years'), None)
    """
    for pattern, interval in _WORDS.items():
        if re.fullmatch(pattern, plain_words(text)):
            return interval
    match = re.fullmatch(
        r"(?i)(?:every )?([0-9]{1,5}(?:[.,][0-9]{1,2})?)(\D*)", plain_characters(text)
    )
    period = match and (period_of(plain_words(match[2])) if match[2] else bare_period)
    if not match or not period:
        raise Refusal(f"{quoted(text)} is not an interval like “12 months”.")
    count = Decimal(match[1].replace(",", "."))
    if period == "weeks" or (period == "years" and count % 1):
        factor, period = _SMALLER[period]
        count *= factor
    if count % 1 or count > periods.LONGEST[period]:
        raise Refusal(f"{quoted(text)} is not a whole number of {period} up to 100 years.")
    return (int(count), period) if count else None
