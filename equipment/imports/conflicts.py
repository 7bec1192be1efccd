"""Whether the items that an import changes are still as it found them."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from equipment.models import CalibrationRecord, Equipment, Event, Schedule
from labcal.audit.batches import Staging
from labcal.errors import Conflict

# A row's services make some 50 queries, and others wait for the write lock meanwhile.
ROWS_IN_A_TURN = 4


def changeable_rows(items: Collection[Equipment]) -> list[QuerySet[Any]]:
    """The stored rows that an import may change for these items."""
    keys = [item.pk for item in items]
    return [Equipment.objects.filter(pk__in=keys), Schedule.objects.filter(equipment__in=keys)]


def require_untouched(staged: Staging, items: Collection[Equipment]) -> None:
    """Call it under the write lock."""
    if not items:
        return
    touched = staged.changed_meanwhile(Equipment)
    for model in (Schedule, CalibrationRecord, Event):
        rows = model.objects.filter(pk__in=staged.changed_meanwhile(model))
        touched.update(rows.values_list("equipment", flat=True))
    if item := next((item for item in items if item.pk in touched), None):
        raise Conflict(
            f"{item.asset_tag} was changed during the import, and nothing was imported. Try again."
        )
