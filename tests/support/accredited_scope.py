"""Scopes of accreditation, typed with semicolons."""

from datetime import date

from budgets.accredited_scope.lines import read_lines
from budgets.accredited_scope.services import record_accredited_scope

HEADINGS = "Quantity;Range;Conditions;CMC"
TO_60 = "Temperature;0 °C to 60 °C;;0.9 K"


def table(*rows):
    return "\n".join([HEADINGS, *rows])


def lines(*rows):
    return read_lines(table(*rows))


def enter_scope(manager, *rows, holds_from=date(2020, 1, 1)):
    return record_accredited_scope(manager, holds_from, "Example annex", table=table(*rows))
