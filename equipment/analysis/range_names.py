"""Range names that say which current they are for, as makers write them: “600 VAC”, “60 mA DC”."""

import re
from decimal import Decimal

from equipment.analysis.range_keys import function_identity, quantity_in, split_ends
from labcal import units
from labcal.errors import Refusal

_SUFFIX = re.compile(r"(?<=[VA])\s?\(?((?i:[ad]c))\b\)?(?![/+])")
_QUANTITIES = {"V": "voltage", "A": "current"}
_OTHERS = re.compile(r"[ad]c(voltage|current)|([24]wire)?resistance|frequency|capacitance")


def without_suffix(name: str) -> str:
    """
    >>> [without_suffix(name) for name in ("10 ADC", "60 mA AC", "0 to 6 Vdc")]
    ['10 A', '60 mA', '0 to 6 V']
    """
    return _SUFFIX.sub("", name)


def size_named(name: str) -> tuple[Decimal, str] | None:
    return quantity_in(without_suffix(name))


def function_named(name: str) -> str:
    """
    >>> function_named("600 VAC"), function_named("600 V")
    ('AC voltage', '')
    """
    currents = {each.upper() for each in _SUFFIX.findall(name)}
    if len(currents) > 1:
        raise Refusal(f"“{name}” names both AC and DC. Give each its own row.")
    unit = _unit_named(name) if currents else ""
    quantities = (word for own, word in _QUANTITIES.items() if units.convertible(unit, own))
    return next((f"{currents.pop()} {word}" for word in quantities), "")


def function_of(name: str, function: str, unit: str) -> str:
    """The row's function, or else that of its name. They must not contradict each other."""
    if not (named := function_named(name)):
        return function
    # An insulation tester's range of resistance is called by its test voltage.
    is_measured = not unit or units.convertible(_unit_named(name), unit)
    if not function:
        return named if is_measured else ""
    own = function_identity(function)
    is_other = is_measured and _OTHERS.fullmatch(own) and own != function_identity(named)
    currents = set(re.findall(r"\b[AD]C\b", function.upper()))
    if is_other or (currents and named[:2] not in currents):
        raise Refusal(f"“{name}” is a range of {named}, but the row's function is {function}.")
    return function


def _unit_named(name: str) -> str:
    size = quantity_in(split_ends(without_suffix(name))[-1].lstrip("± ").replace(")", ""))
    return size[1] if size else ""
