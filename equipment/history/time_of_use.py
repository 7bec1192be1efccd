"""When in its day a standard was used, and which changes of that day came after."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from django.db import models

from equipment.analysis.history import Standard
from equipment.models import Equipment

Key = tuple[str, int]


class Order(models.TextChoices):
    BEFORE = "before", "It was used before that"
    AFTER = "after", "It was used after that"


@dataclass(frozen=True, kw_only=True)
class OwnCalibration:
    """A run in which a standard was itself the item."""

    run_id: int
    equipment_id: int
    day: dt.date
    record_id: int | None
    """None while it has no certificate."""
    since: dt.datetime
    until: dt.datetime | None
    """Its adjustment, or else all its readings, were entered between these two."""


@dataclass(frozen=True, kw_only=True)
class TimeOfUse:
    """What a run knows about when it used its standards."""

    first: dt.datetime
    last: dt.datetime
    """When its first and last readings were entered, which may be days after they were taken."""
    answers: Mapping[int, str] = field(default_factory=dict)
    """An `Order` by a standard's key, where someone has stated it."""
    own_calibrations: Sequence[OwnCalibration] = ()
    first_issued_at: dt.datetime | None = None
    as_issued: Mapping[int, Standard] = field(default_factory=dict)
    """The standards on its certificate, which an amendment keeps."""
    takes_corrected_entries: bool = False


@dataclass(frozen=True, kw_only=True)
class Change:
    """Something that befell a standard on the day of use."""

    key: Key
    item: Equipment
    what: str
    recorded_at: dt.datetime
    since: dt.datetime | None
    until: dt.datetime | None
    """It happened between these two. They are None unless it was recorded on the day itself."""
    is_decision: bool = False
    """It takes effect by being recorded, so it cannot precede readings entered before."""
    keeps_figures: bool = False
    """A calibration without adjustment or failure, which describes the whole of its day."""


def sequences(
    changes: Sequence[Change], use: TimeOfUse, *, entered_that_day: bool, by_clock: bool = True
) -> Iterator[frozenset[Key]]:
    """Each set of changes that may have come after the use, from the earliest use to the latest.

    There is one if the times of entry settle the order. Without `by_clock` they are not trusted.
    """
    later, unplaced = set(), []
    for change in sorted(changes, key=lambda each: each.recorded_at):
        if change.is_decision and change.recorded_at > use.last:
            later.add(change.key)
        elif not by_clock:
            unplaced.append(change.key)
        elif change.since and change.since > use.last:
            later.add(change.key)
        elif entered_that_day and change.until and change.until < use.first:
            continue
        elif use.first_issued_at and change.recorded_at > use.first_issued_at:
            later.add(change.key)
        elif not change.keeps_figures:
            unplaced.append(change.key)
    for cut in range(len(unplaced) + 1):
        yield frozenset({*later, *unplaced[cut:]})
