"""What `item.min`, `.max`, `.span` and `.resolution` are, for a range or for the whole item."""

from decimal import Decimal
from typing import Protocol

from budgets.methods.facts import Item
from budgets.methods.format.values import Absent
from equipment.analysis.range_keys import function_identity
from equipment.analysis.ranges import Range
from labcal import units
from labcal.numbers import decimal_text


class ItemFigures(Protocol):
    """A place in a run that knows the item's figures there, in `item_unit`."""

    @property
    def item_unit(self) -> str: ...

    def of_item(self, name: str) -> Decimal | Absent: ...


def ranges_in(item: Item, unit: str) -> list[Range]:
    return [row for row in item.all_ranges if units.convertible(row.unit, unit)]


def figure_of_range(row: Range | None, name: str, unit: str) -> Decimal | Absent:
    if name == "resolution":
        if not row or not row.resolution:
            return Absent("Enter the item's resolution in the register.")
        return units.convert_difference(Decimal(decimal_text(row.resolution)), row.unit, unit)
    ends = {"min": ["minimum"], "max": ["maximum"], "span": ["maximum", "minimum"]}[name]
    if not row or not all(getattr(row, end) for end in ends):
        return Absent("Enter the item's range in the register.")
    numbers = (Decimal(decimal_text(getattr(row, end))) for end in ends)
    end, *start = (units.convert(number, row.unit, unit) for number in numbers)
    return end - start[0] if start else end


def figure_of_item(item: Item, name: str, unit: str) -> Decimal | Absent:
    """Away from any point: the outer ends of its ranges, and a resolution that they share."""
    if name == "channels":
        return Decimal(len(item.channels) or 1)
    rows = ranges_in(item, unit)
    if len(rows) < 2:
        return figure_of_range(next(iter(rows), None), name, unit)
    if len({function_identity(row.function) for row in rows}) > 1:
        return Absent(f"“item.{name}” depends on the item's function, so it needs a point.")
    if name == "span":
        low, high = (figure_of_item(item, end, unit) for end in ("min", "max"))
        return low if isinstance(low, Absent) else high if isinstance(high, Absent) else high - low
    found = [figure_of_range(row, name, unit) for row in rows]
    numbers = {each for each in found if isinstance(each, Decimal)}
    if absent := [each for each in found if isinstance(each, Absent)]:
        return absent[0]
    if name == "resolution" and len(numbers) > 1:
        return Absent("The item's resolution depends on its range, so it needs a point.")
    return min(numbers) if name == "min" else max(numbers)
