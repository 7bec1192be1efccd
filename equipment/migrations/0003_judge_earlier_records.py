"""Judges the figures of stored records by the tolerance that held when each was accepted.

Status and due dates stay as they were. The sums are repeated here because later releases may
judge in another way.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import migrations

from labcal import units

TERMS = ("tolerance", "tolerance_of_reading", "tolerance_of_range", "tolerance_digits")
FIELDS = (*TERMS, "unit", "range_min", "range_max", "resolution", "use", "asset_tag", "serial")

Row = dict[str, Any]


class Register:
    """The items as they were at any event of the audit trail."""

    def __init__(self, items: Any, events: Any) -> None:
        self.items: dict[int, Row] = {}
        self.members: dict[int | None, list[int]] = {}
        self.edits: dict[int, list[tuple[int, Row]]] = {}
        for item in items.values("pk", "part_of_id", *FIELDS):
            self.items[item["pk"]] = item
            self.members.setdefault(item["part_of_id"], []).append(item["pk"])
        rows = events.filter(subject_type="equipment.equipment").order_by("-sequence")
        for pk, sequence, before in rows.values_list("subject_id", "sequence", "before").iterator():
            if earlier := {name: before[name] for name in FIELDS if name in (before or {})}:
                self.edits.setdefault(pk, []).append((sequence, earlier))

    def item(self, pk: int, moment: int | None) -> Row:
        item = dict(self.items[pk])
        for sequence, earlier in self.edits.get(pk, ()):
            if moment and sequence > moment:
                item |= earlier
        return item

    def limited(
        self, item: Row, moment: int | None, points: list[Row], unit: str
    ) -> Iterator[tuple[Row, float]]:
        """Each point that has a tolerance, with it."""
        whole = [self.item(item["part_of_id"], moment)] if item["part_of_id"] else []
        pieces = [self.item(member, moment) for member in self.members.get(item["pk"], ())]
        for point in points:
            name = point.get("channel", "").strip().casefold()
            named = [piece for piece in pieces if name and name in _names(piece)]
            own = point.get("unit") or unit
            limits = (_limit(each, point["reading"], own) for each in (*named, item, *whole))
            if limit := next(filter(None, limits), None):
                yield point, limit


def judge(apps: Any, schema_editor: Any) -> None:
    records = apps.get_model("equipment", "CalibrationRecord").objects
    events = apps.get_model("labcal", "AuditEvent").objects
    register = Register(apps.get_model("equipment", "Equipment").objects, events)
    acceptances = events.filter(action__in=("record.accepted", "record.issued"))
    accepted = dict(acceptances.values_list("subject_id", "sequence"))
    found, left = [], []
    columns = ("pk", "equipment_id", "origin", "verdict", "unit", "points")
    for pk, owner, origin, verdict, unit, points in records.values_list(*columns).iterator():
        item = register.item(owner, accepted.get(pk))
        if origin == "issued_here" and verdict and item["use"] == "item":
            continue
        rows = list(register.limited(item, accepted.get(pk), points, unit))
        if any(abs(float(p.get("as_found") or p["correction"])) > limit for p, limit in rows):
            found.append(pk)
        if any(abs(float(p["correction"])) > limit for p, limit in rows):
            left.append(pk)
    for field, keys in (("found_beyond_tolerance", found), ("left_beyond_tolerance", left)):
        for start in range(0, len(keys), 500):
            records.filter(pk__in=keys[start : start + 500]).update(**{field: True})


def _names(item: Row) -> tuple[str, str]:
    return item["asset_tag"].casefold(), item["serial"].casefold()


def _limit(item: Row, shown: str, unit: str) -> float | None:
    if not any(item[term] for term in TERMS) or not units.convertible(unit, item["unit"]):
        return None
    absolute, of_reading, of_range, digits, low, high, step = (
        Decimal(item[name] or 0) for name in (*TERMS, "range_min", "range_max", "resolution")
    )
    reading = Decimal(str(units.convert(float(shown), unit, item["unit"])))
    size = absolute + (of_reading * abs(reading) + of_range * abs(high - low)) / 100 + digits * step
    return units.convert_difference(float(size), item["unit"], unit) * (1 + 1e-9)


class Migration(migrations.Migration):
    dependencies = [("equipment", "0002_judged_figures"), ("labcal", "0001_initial")]

    operations = [migrations.RunPython(judge, migrations.RunPython.noop)]
