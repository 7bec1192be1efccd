"""A row of a procedure's datasheet, as its TOML file gives it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from equipment.analysis.ranges import DatasheetRow
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain

LONGEST_KEY = 300


def row_label(row: DatasheetRow) -> str:
    return " ".join(filter(None, (row.channel, row.label)))


def row_key(row: DatasheetRow) -> str:
    """What readings refer to, and people read: “AC voltage, range 6 V, 1 kHz, 5 V”."""
    amount = units.with_unit(plain(Decimal(row.nominal), 15), "" if row.unit == "1" else row.unit)
    return ", ".join(filter(None, (str(row.key), row_label(row), amount)))


def _with_nominal_as_text(row: object) -> object:
    if isinstance(row, Mapping) and type(row.get("nominal")) in (int, float, Decimal):
        return {**row, "nominal": str(row["nominal"])}
    return row


def _checked(row: DatasheetRow) -> DatasheetRow:
    if not row.unit:
        raise ValueError("give the row a unit, or 1 for a pure number")
    try:
        units.parse_unit(row.unit)
        row = row.checked()
    except Refusal as refusal:
        raise ValueError(refusal.message.removesuffix(".")) from None
    if len(row_key(row)) > LONGEST_KEY:
        raise ValueError(f"its texts together have more than {LONGEST_KEY} characters")
    return row


Row = Annotated[DatasheetRow, BeforeValidator(_with_nominal_as_text), AfterValidator(_checked)]
