"""Checks on single fields of the register."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from equipment.analysis.range_tables import ranges_from_json
from labcal.errors import Refusal
from labcal.numbers import decimal_text
from labcal.readers.dates import YEARS

MAX_CHANNELS = 200
MAX_PROPERTIES = 50
MAX_OWN_FIELDS = 100


def not_negative(text: str) -> None:
    if Decimal(text) < 0:
        raise ValidationError("This is a size, and cannot be negative.")


def above_zero(text: str) -> None:
    if Decimal(text) <= 0:
        raise ValidationError("This must be above zero.")


def plausible_day(day: date) -> None:
    if day.year not in YEARS:
        raise ValidationError(f"The year lies between {YEARS[0]} and {YEARS[-1]}.")


def one_line(text: str) -> None:
    if not text.isprintable() or text != text.strip():
        raise ValidationError("Use one line of visible characters, with no space at either end.")


def channel_names(names: object) -> None:
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise ValidationError("Give a list of names.")
    if len(names) > MAX_CHANNELS or not all(0 < len(name) <= 40 for name in names):
        raise ValidationError(f"Give up to {MAX_CHANNELS} names of 1 to 40 characters.")
    for name in names:
        one_line(name)
    if len({name.casefold() for name in names}) < len(names):
        raise ValidationError("Two channels have the same name.")


def named_figures(figures: object) -> None:
    if not isinstance(figures, dict) or len(figures) > MAX_PROPERTIES:
        raise ValidationError(f"Give up to {MAX_PROPERTIES} figures by name.")
    for name, figure in figures.items():
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
            raise ValidationError(f"“{name}” is not a name of letters, digits and underscores.")
        if not isinstance(figure, str) or len(figure) > 90 or not figure.isprintable():
            raise ValidationError(f"Give {name} as text, such as “250 l”.")
        try:
            value, unit = split_figure(figure)
        except Refusal as refusal:
            raise ValidationError(f"{name}: {refusal.message}") from refusal
        if re.match(r"\d+(?!\d*/)", unit):
            raise ValidationError(f"{name}: write {value} without spaces between its digits.")


def named_texts(texts: object) -> None:
    if not isinstance(texts, dict) or len(texts) > MAX_OWN_FIELDS:
        raise ValidationError(f"Give up to {MAX_OWN_FIELDS} texts by name.")
    for name, text in texts.items():
        if not _is_line(name, 100) or "=" in name:
            raise ValidationError("A field's name is one line of up to 100 characters, without =.")
        if not _is_line(text, 2000):
            raise ValidationError(f"Give “{name}” as one line of 1 to 2,000 characters.")


def _is_line(text: object, longest: int) -> bool:
    pattern = rf"[^\x00-\x1f\ud800-\udfff]{{1,{longest}}}"
    return isinstance(text, str) and text == text.strip() and bool(re.fullmatch(pattern, text))


def range_rows(rows: object) -> None:
    with as_invalid():
        ranges_from_json(rows)


@contextmanager
def as_invalid(field: str = "") -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ValidationError({field: refusal.message} if field else refusal.message) from refusal


def split_figure(figure: str) -> tuple[str, str]:
    """A figure such as "250 l" as its number and its unit, which may be empty."""
    value, _, unit = figure.strip().partition(" ")
    return decimal_text(value), unit.strip()
