"""What a formula works on: numbers, series of numbers, and things that were not given.

Numbers are decimals, so that 100.0002 - 100.0001 is exactly one step of a display.
"""

from dataclasses import dataclass
from decimal import Decimal

from labcal.errors import Refusal

Key = tuple[int, ...]


@dataclass(frozen=True)
class Values:
    """A series. Arithmetic pairs two series by key, so an excluded reading takes its partner."""

    by_key: dict[Key, Decimal]

    @property
    def numbers(self) -> list[Decimal]:
        return list(self.by_key.values())


@dataclass(frozen=True)
class Summarised:
    """A series known only by its mean, standard deviation and count."""

    mean: Decimal
    s: Decimal
    n: int


@dataclass(frozen=True)
class Absent:
    """Stands in for a value, and passes through arithmetic with its reason.

    `pending` marks readings that are still to be taken, which nothing optional may do without.
    `inapplicable` marks a figure that has no case for this run, and so is not missed.
    """

    reason: str
    pending: bool = False
    inapplicable: bool = False


Value = Decimal | Values | Summarised | Absent


class Missing(Refusal):
    """A calculation needs something that the run does not have."""

    def __init__(self, absent: Absent) -> None:
        super().__init__(absent.reason)
        self.absent = absent


class Unworkable(Refusal):
    """A fault of the procedure itself, which no other readings would mend."""


def decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)))


def single(value: Value, what: str) -> Decimal:
    """The one number that a value must be here."""
    if isinstance(value, Absent):
        raise Missing(value)
    if not isinstance(value, Decimal):
        raise Unworkable(
            f"“{what}” gives a series where one number is needed: use mean() or max()."
        )
    return value


def same(a: Decimal, b: Decimal) -> bool:
    """Equal, but for the noise that roots, quotients and binary numbers leave behind."""
    exact = all(len(x.normalize().as_tuple().digits) <= 12 for x in (a, b))
    return a == b or (not exact and abs(a - b) <= Decimal("1e-9") * max(abs(a), abs(b)))
