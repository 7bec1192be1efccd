"""The type of thermocouple that a run has chosen, where its procedure leaves that open."""

from budgets.methods.facts import Facts
from budgets.methods.format.choices import chosen
from budgets.methods.format.schema import Method
from budgets.methods.format.values import Absent
from equipment.analysis.specification.classes import thermocouple_type


def thermocouple_chosen(method: Method, facts: Facts) -> str | Absent:
    """Empty if there is nothing to choose. Two types can be too alike for the readings to tell."""
    entry = next((p for p in method.parameters if p.name == method.thermocouple_type), None)
    if entry is None:
        return ""
    if not (text := facts.parameters.get(entry.name, "").strip()):
        return Absent(f"Choose “{entry.title}”.", pending=True)
    letter = chosen(text, entry.words, entry.name)
    for row in facts.item.all_ranges:
        if thermocouple_type(row.specification) not in ("", letter):
            why = f"Type {letter} is chosen, but the item's specification is {row.specification}."
            return Absent(why, pending=True)
    return letter
