"""Giving out certificate numbers."""

from dataclasses import dataclass
from datetime import date
from itertools import count

from django.db.models import Max

from certificates.design.current import number_pattern
from certificates.models import Certificate
from certificates.models.design import format_number, number_series


@dataclass(frozen=True)
class CertificateNumber:
    text: str
    series: str
    sequence: int


def next_number(day: date) -> CertificateNumber:
    """The number after the last one issued. Call it in the transaction that issues it.

    The certificates are their own counter, so an approval that is rolled back leaves no gap.
    """
    pattern = number_pattern()
    series = number_series(pattern, day)
    last = Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"] or 0
    numbers = (
        CertificateNumber(format_number(pattern, day, n), series, n) for n in count(last + 1)
    )
    # An earlier pattern may have spelt the same number; it then fills that place already.
    return next(n for n in numbers if not Certificate.objects.filter(number=n.text).exists())
