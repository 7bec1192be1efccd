"""Intervals in days, months and years."""

from datetime import date
from functools import lru_cache

from dateutil.relativedelta import relativedelta

LONGEST = {"days": 36_500, "months": 1_200, "years": 100}


def after(day: date, every: int, period: str) -> date:
    """The day one interval later. A month that is too short for it ends on its last day.

    >>> after(date(2024, 1, 31), 1, "months"), after(date(2024, 2, 29), 1, "years")
    (datetime.date(2024, 2, 29), datetime.date(2025, 2, 28))
    """
    return day + length(every, period)


@lru_cache(maxsize=1000)
def length(every: int, period: str) -> relativedelta:
    """Equal for 12 months and 1 year."""
    if period == "days":
        return relativedelta(days=every)
    return relativedelta(months=every * 12 if period == "years" else every)


def age_text(since: date, day: date) -> str:
    """
    >>> age_text(date(2013, 3, 1), date(2025, 9, 1)), age_text(date(2025, 8, 1), date(2025, 8, 2))
    ('12 years', '1 day')
    """
    age = relativedelta(day, since)
    if age.years >= 2:
        return interval_text(age.years, "years")
    months = 12 * age.years + age.months
    return interval_text(months, "months") if months else interval_text(age.days, "days")


def interval_text(every: int, period: str) -> str:
    """
    >>> interval_text(1, "years"), interval_text(6, "months")
    ('1 year', '6 months')
    """
    return f"{every} {period.removesuffix('s') if every == 1 else period}"
