from datetime import date

import pytest

from equipment.analysis.periods import after


@pytest.mark.parametrize(
    ("start", "every", "period", "due"),
    [
        ("2025-01-31", 1, "months", "2025-02-28"),
        ("2024-01-31", 1, "months", "2024-02-29"),
        ("2025-08-31", 6, "months", "2026-02-28"),
        ("2025-02-28", 1, "months", "2025-03-28"),
        ("2024-02-29", 1, "years", "2025-02-28"),
        ("2024-02-29", 4, "years", "2028-02-29"),
        ("2024-01-01", 365, "days", "2024-12-31"),
        ("2099-03-01", 365, "days", "2100-03-01"),
    ],
)
def test_month_ends_and_leap_days(start, every, period, due):
    assert after(date.fromisoformat(start), every, period) == date.fromisoformat(due)
