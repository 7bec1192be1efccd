import datetime as dt
import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from certificates.snapshot.model import REPRODUCTION, SCOPE, TITLE, TRACEABILITY
from labcal.errors import Refusal
from labcal.models import Editable, StoredFile

DEFAULT_PATTERN = "C-{year}-{number:4}"
_DATE_FORMATS = {"{year}": "%Y", "{yy}": "%y", "{month}": "%m"}
_NUMBER = re.compile(r"\{number(?::0?([1-9]))?\}")
_LITERAL = re.compile(r"[\w ./#-]*")


def check_pattern(pattern: str) -> None:
    """Refuse a pattern that is not understood, or that would give one number twice."""
    rest, count = _NUMBER.subn("", _dated(pattern, dt.date(2000, 1, 1)))
    if not _LITERAL.fullmatch(rest):
        raise Refusal(
            "A pattern is made of letters, digits, spaces, the signs - _ . / # and the fields "
            "{year}, {yy}, {month}, {number} or {number:4}.",
            field="number_pattern",
        )
    if count != 1:
        raise Refusal("The pattern needs {number} exactly once.", field="number_pattern")
    if "{month}" in pattern and "{year}" not in pattern and "{yy}" not in pattern:
        raise Refusal("With {month} the pattern needs {year} or {yy} too.", field="number_pattern")


def number_series(pattern: str, day: dt.date) -> str:
    """Numbers count from 1 within a series, so a pattern with the year restarts each year.

    >>> number_series("C-{year}-{number:4}", dt.date(2026, 3, 1))
    'C-2026-{number}'
    """
    return _NUMBER.sub("{number}", _dated(pattern, day))


def format_number(pattern: str, day: dt.date, sequence: int) -> str:
    """
    >>> format_number("C-{year}-{number:4}", dt.date(2026, 3, 1), 17)
    'C-2026-0017'
    """
    return _NUMBER.sub(lambda field: str(sequence).zfill(int(field[1] or 1)), _dated(pattern, day))


def _dated(pattern: str, day: dt.date) -> str:
    for field, date_format in _DATE_FORMATS.items():
        pattern = pattern.replace(field, day.strftime(date_format))
    return pattern


def validate_number_pattern(pattern: str) -> None:
    try:
        check_pattern(pattern)
    except Refusal as refusal:
        raise ValidationError(refusal.message) from refusal


def validate_authority_address(url: str) -> None:
    # Every user can read the design, so the address holds no password.
    if not (url.isascii() and re.fullmatch(r"https?://[^\s/?#@]+([/?][!-~]*)?", url)):
        raise ValidationError(
            "Give an address such as https://tsa.example.org/stamp, without a name or password."
        )


class CertificateDesign(Editable):
    """How new certificates look. There is one row; until it is saved, the defaults stand."""

    title = models.CharField(max_length=100, default=TITLE)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    accreditation = models.TextField(
        "accreditation text",
        max_length=600,
        blank=True,
        help_text="Printed under the letterhead. Leave it empty if the lab is not accredited.",
    )
    accreditation_number = models.CharField(max_length=60, blank=True)
    country = models.CharField(
        max_length=2,
        blank=True,
        validators=[RegexValidator(r"^[A-Z]{2}\Z", "Give two capital letters, such as DE or US.")],
        help_text="The lab's ISO 3166 code, which the embedded DCC states.",
    )
    traceability = models.TextField("traceability statement", max_length=1000, default=TRACEABILITY)
    scope = models.TextField("what the results apply to", max_length=600, default=SCOPE)
    reproduction = models.TextField(
        "terms of reproduction", max_length=600, blank=True, default=REPRODUCTION
    )
    number_pattern = models.CharField(
        max_length=40,
        default=DEFAULT_PATTERN,
        validators=[validate_number_pattern],
        help_text="Fields: {year}, {yy}, {month}, and {number} or {number:4} for four digits. "
        "The count starts again whenever the rest changes.",
    )
    paper = models.CharField(
        max_length=6, choices=[("A4", "A4"), ("Letter", "Letter")], default="A4"
    )
    decimal_sign = models.CharField(
        max_length=1, choices=[(".", "Point: 0.15"), (",", "Comma: 0,15")], default="."
    )
    plots = models.BooleanField("plot the results against their limits", default=True)
    budget_annex = models.BooleanField("print the uncertainty budgets as an annex", default=False)
    embed_budgets = models.BooleanField(
        "embed the budgets in the PDF",
        default=True,
        help_text="Lets the customer recompute each result, and shows them the readings.",
    )
    time_stamp_url = models.CharField(
        "time-stamp authority",
        max_length=500,
        blank=True,
        validators=[validate_authority_address],
        help_text="The address of an RFC 3161 service, which is sent a hash of each new seal. "
        "Leave it empty, and none is contacted.",
    )

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_design")]

    def __str__(self) -> str:
        return "Certificate design"

    def get_absolute_url(self) -> str:
        return reverse("design")

    @classmethod
    def current(cls) -> "CertificateDesign":
        return cls.objects.select_related("logo").first() or cls(id=1)

    @property
    def is_saved(self) -> bool:
        return not self._state.adding
