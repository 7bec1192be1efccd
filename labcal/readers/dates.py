"""Dates in columns, where 03/04/2026 may be in March or in April."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta, tzinfo

from labcal.errors import Refusal
from labcal.numbers import plain_characters
from labcal.readers.cells import quoted
from labcal.readers.grid import GridRow
from labcal.readers.options import DATE_ORDERS, Unclear

YEARS = range(1900, 2200)
SERIAL_ZERO = date(1899, 12, 30)

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_TIME_OF_DAY = re.compile(r"[t ,]+\d\d?:\d\d.*")
_FILLERS = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|\b(de|of)\b")
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Dates:
    """Reads the dates in some columns of a table.

    The order of day, month and year is the option's, else the only one that fits every date in the
    columns. Failing both the constructor raises `Unclear`. A time with an offset counts for the
    day that it falls on in `zone`.
    """

    def __init__(
        self,
        rows: Sequence[GridRow],
        columns: Sequence[int],
        *,
        order: str = "",
        zone: tzinfo | None = None,
    ) -> None:
        self._zone = zone
        first_rows = {row.cell(column): row.number for row in reversed(rows) for column in columns}
        self._readings = {cell: _readings(cell, zone) for cell in first_rows}
        self._order = order or self._settle(sorted(first_rows.items(), key=lambda each: each[1]))

    def read(self, cell: str) -> date | None:
        """The cell's date, None if it is empty, or a refusal if it holds something else."""
        if not cell:
            return None
        readings = self._readings.get(cell) or _readings(cell, self._zone)
        if self._order in readings:
            return readings[self._order]
        if readings:
            raise Refusal(f"{quoted(cell)} is not a date with the {_ORDER_NAMES[self._order]}.")
        raise Refusal(f"{quoted(cell)} is not a date. Write it like 2026-03-31.")

    def _settle(self, cells: list[tuple[str, int]]) -> str:
        dated = [(cell, row, self._readings[cell]) for cell, row in cells if self._readings[cell]]
        fitting = [order for order in DATE_ORDERS if all(order in each[2] for each in dated)]
        for cell, row, readings in dated:
            orders = [order for order in fitting or DATE_ORDERS if order in readings]
            if len({readings[order] for order in orders}) > 1:
                raise _which_order(f"Row {row} has {quoted(cell)}.", readings, orders)
        if fitting:
            return fitting[0]
        cell, row, _ = next(each for each in dated if len(each[2]) < len(DATE_ORDERS))
        raise Unclear(
            "date_order",
            f"The dates are not all written in one order, like {quoted(cell)} in row {row}. "
            "Which order is meant?",
            _ORDER_NAMES,
        )


def _which_order(example: str, readings: dict[str, date], orders: Iterable[str]) -> Unclear:
    return Unclear(
        "date_order",
        f"In which order are the dates written? {example}",
        {
            order: f"{_ORDER_NAMES[order]}: {readings[order].day} {readings[order]:%B %Y}"
            for order in orders
        },
    )


def _readings(cell: str, zone: tzinfo | None) -> dict[str, date]:
    """The cell's date under each order that gives one."""
    text = plain_characters(cell)
    if len(text) > 60:
        return {}
    if day := _from_iso(text, zone) or _from_serial(text):
        return dict.fromkeys(DATE_ORDERS, day)
    text = unicodedata.normalize("NFKD", _TIME_OF_DAY.sub("", text.lower()))
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|[\u0300-\u036f]", "", _FILLERS.sub("", text))
    parts = re.findall(r"[0-9]+|[a-z]+", text)
    if len(parts) != 3:
        return {}
    if only := _evident_order(text, parts):
        day = _assemble(parts, only)
        return dict.fromkeys(DATE_ORDERS, day) if day else {}
    return {order: day for order in DATE_ORDERS if (day := _assemble(parts, order))}


def _evident_order(text: str, parts: list[str]) -> str | None:
    if parts[0].isalpha():
        return "mdy"
    if len(parts[0]) == 4:
        return "ymd"
    # Month-first dates are written with slashes or hyphens; 31.03.2026 is always day first.
    if parts[1].isalpha() or ("." in text and len(parts[2]) == 4 and int(parts[1]) <= 12):
        return "dmy"
    return None


def _assemble(parts: list[str], order: str) -> date | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    if not (day.isdigit() and year.isdigit() and len(day) <= 2 and len(year) in (2, 4)):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        assembled = date(century + int(year), _month_number(month), int(day))
    except (ValueError, OverflowError):
        return None
    return assembled if assembled.year in YEARS else None


def _month_number(month: str) -> int:
    if month.isdigit():
        return int(month)
    numbers = [
        number
        for number, names in enumerate(_MONTHS, start=1)
        if len(month) >= 3 and any(name.startswith(month) for name in names.split())
    ]
    return numbers[0] if len(numbers) == 1 else 0


def _from_iso(text: str, zone: tzinfo | None) -> date | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if moment.year not in YEARS:
        return None
    return (moment.astimezone(zone) if zone and moment.tzinfo else moment).date()


def _from_serial(text: str) -> date | None:
    """A spreadsheet's day count, left behind by a lost cell format."""
    match = re.fullmatch(r"([2-7][0-9]{4})([.,][0-9]+)?", text)
    return SERIAL_ZERO + timedelta(days=int(match[1])) if match else None
