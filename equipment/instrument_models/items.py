"""What an item takes from its model, and keeping its first range in step with its ranges.

Where an item has just one range, its unit, range, resolution and tolerance repeat that range.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.text import capfirst

from equipment.analysis.first_range import RANGE_FIELDS, first_range, range_fields
from equipment.analysis.range_tables import as_json, ranges_from_json
from equipment.analysis.ranges import Range
from equipment.analysis.specification import FIELDS, Tolerance
from equipment.models import Equipment, InstrumentModel
from equipment.models.instrument_model import model_key
from labcal.errors import Refusal


def find_model(maker: str, model: str) -> InstrumentModel | None:
    if not (maker and model and f"{maker}{model}".isprintable()):
        return None
    return InstrumentModel.objects.filter(key=model_key(maker, model)).first()


def take_from_model(item: Equipment, model: InstrumentModel) -> None:
    """Fill in what a new item leaves empty."""
    item.instrument_model = model
    taken = {"maker": model.maker, "model": model.model, "kind": model.kind}
    taken["name"] = capfirst(model.kind) or str(model)[:200]
    fields = range_fields(model.all_ranges)
    if not item.ranges and item.unit in ("", fields["unit"]):
        # The terms of two tolerances would add up to a third.
        own = FIELDS.values() if Tolerance.of(item) else ()
        taken |= {name: text for name, text in fields.items() if name not in own}
    for name, text in taken.items():
        setattr(item, name, getattr(item, name) or text)


def checked_ranges(rows: object) -> tuple[Range, ...]:
    try:
        return ranges_from_json(rows)
    except Refusal as refusal:
        raise Refusal(refusal.message, field="ranges") from None


def changes_for_ranges(item: Equipment, ranges: Sequence[Range]) -> dict[str, object]:
    """What gives the item exactly these ranges. Without any, it takes its model's."""
    ranges = tuple(ranges)
    if not ranges or ranges == item.model_ranges:
        return {**repeating(item.model_ranges, item.unit), "ranges": []}
    first, rest = range_fields(ranges[:1]), ranges[1:]
    is_plain = first_range(first) == ranges[0] and (rest or not item.model_ranges)
    if is_plain and first != range_fields(rest):
        return {**first, "ranges": as_json(rest)}
    return {**repeating(ranges, item.unit), "ranges": as_json(ranges)}


def in_step(item: Equipment, changes: Mapping[str, Any]) -> dict[str, object]:
    """The changes, with what follows from them for the first range."""
    changes = dict(changes)
    own = checked_ranges(changes["ranges"]) if "ranges" in changes else item.listed_ranges
    if "ranges" in changes:
        changes["ranges"] = as_json(own)
    if item.has_own_first_range:
        return changes
    old = item.range_fields
    new = {name: changes.get(name, old[name]) for name in RANGE_FIELDS}
    if new == old:
        model = changes.get("instrument_model", item.instrument_model)
        ranges = own or (model.all_ranges if model else ())
        moved = ranges and ranges != item.all_ranges
        return changes | repeating(ranges, item.unit) if moved else changes
    if own == item.listed_ranges and len(own) == 1 and first_range(old):
        edited = checked_ranges(as_json([_edited(own[0], old, new)]))
        return changes | range_fields(edited) | {"ranges": as_json(edited)}
    return changes


def _edited(row: Range, old: Mapping[str, str], new: Mapping[str, str]) -> Range:
    typed = first_range(new) or Range(unit=new["unit"])
    if all(old[name] == new[name] for name in FIELDS.values()):
        typed = replace(typed, specification=row.specification)
    names = ("unit", "minimum", "maximum", "resolution", "specification")
    return replace(row, **{name: getattr(typed, name) for name in names})


def repeating(ranges: Sequence[Range], unit: str) -> dict[str, str]:
    """The fields that repeat these ranges. The item keeps its `unit` if they share none."""
    fields = range_fields(ranges)
    return fields if first_range(fields) else fields | {"unit": fields["unit"] or unit}
