import datetime as dt

import pytest

from certificates.models.design import check_pattern, format_number, number_series
from labcal.errors import Refusal

DAY = dt.date(2026, 3, 1)


@pytest.mark.parametrize(
    ("pattern", "sequence", "number"),
    [
        ("C-{year}-{number:4}", 17, "C-2026-0017"),
        ("C-{year}-{number:04}", 12345, "C-2026-12345"),
        ("{number}/{yy}.{month}", 7, "7/26.03"),
        ("校正 {number:3}", 7, "校正 007"),
    ],
)
def test_a_number_follows_the_pattern(pattern, sequence, number):
    check_pattern(pattern)
    assert format_number(pattern, DAY, sequence) == number


def test_a_series_changes_with_the_year_but_not_with_the_width():
    series = number_series("C-{year}-{number:4}", DAY)
    assert series == number_series("C-{year}-{number:6}", dt.date(2026, 12, 31))
    assert series != number_series("C-{year}-{number:4}", dt.date(2027, 1, 1))


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("C-{year}", "exactly once"),
        ("{number}-{number}", "exactly once"),
        ("{month}-{number}", "needs {year}"),
        ("{day}-{number}", "is made of"),
        ("{number.real}", "is made of"),
        ("{number:99}", "is made of"),
        ("<b>{number}", "is made of"),
        ("C\n{number}", "is made of"),
    ],
)
def test_a_bad_pattern_is_refused(pattern, message):
    with pytest.raises(Refusal, match=message):
        check_pattern(pattern)
