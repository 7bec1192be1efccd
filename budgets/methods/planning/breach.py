"""A way in which a run departs from its procedure."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from budgets.methods.format.values import plain
from labcal.numbers import true_minus
from labcal.units import with_unit

Stage = Literal["inspection", "conditions", "parameters", "standards", "points", "readings"]


@dataclass(frozen=True)
class Breach:
    """`key` stays the same for as long as the breach does.

    A `waivable` breach may be recorded as a deviation. Any other leaves nothing to certify.
    """

    key: str
    stage: Stage
    message: str
    waivable: bool = True


def key_of(*parts: str) -> str:
    return "/".join(filter(None, parts))


def amount(number: Decimal | float | str, unit: str, digits: int = 6) -> str:
    text = number if isinstance(number, str) else plain(number, digits)
    return with_unit(true_minus(text), unit)
