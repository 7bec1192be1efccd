"""A CMC as a scope of accreditation writes it: an amount, a sum of terms, or a formula.

>>> float(cmc_at("12 ppm + 2 µV", Decimal(10), "V"))
0.000122
>>> float(cmc_at("Q[30, 0.4 L] nm, L in mm", Decimal(100), "mm"))
5e-05
"""

import re
from decimal import Decimal

from budgets.methods.format.formulas import Formulas
from equipment.analysis.specification import parse_specification
from equipment.analysis.specification.parsing import NUMBER, number_in_text
from labcal import units
from labcal.errors import Refusal

_FORMULA = re.compile(r"(?P<formula>.+) (?P<unit>\S+)[,;] (?P<name>[A-Za-z]+) in (?P<of>.+)")
_QUADRATURE = re.compile(r"Q ?\[([^\[\]]+)\]")
_SHARE = re.compile(rf"({NUMBER}) ?[·⋅×*] ?[A-Za-z](?!\w)")
# Scopes also write “0.5·L” for 0.5 µm in each metre.
_LARGEST_PLAIN_SHARE = Decimal("0.001")
_FORMULA_EXAMPLE = "“Q[30, 0.4 L] nm, L in mm”"


def cmc_at(text: str, value: Decimal, unit: str) -> Decimal:
    """The CMC at a value. Both are in `unit`."""
    if formula := _FORMULA.fullmatch(text):
        return _of_formula(formula, value, unit)
    if quadrature := _QUADRATURE.fullmatch(text):
        parts = (_of_sum(part, value, unit) for part in _parts(quadrature[1]))
        return sum((part**2 for part in parts), Decimal(0)).sqrt()
    if _QUADRATURE.search(text) or "sqrt" in text:
        raise Refusal(f"Give a formula with its units, like {_FORMULA_EXAMPLE}.")
    return _of_sum(text, value, unit)


def has_bare_number(text: str) -> bool:
    """Such a number is in the unit of the range."""
    quadrature = _QUADRATURE.fullmatch(text)
    parts = _parts(quadrature[1]) if quadrature else [text]
    return any(re.fullmatch(rf"±? ?{NUMBER}", part) for part in parts)


def _parts(listed: str) -> list[str]:
    parts = [part.strip() for part in re.split(r";|, ", listed)]
    if len(parts) < 2:
        raise Refusal("Put a comma and a space, or a semicolon, between the parts of Q[a, b].")
    return parts


def _of_sum(text: str, value: Decimal, unit: str) -> Decimal:
    specification = parse_specification(_SHARE.sub(_as_share, text), unit)
    lower, upper = specification.limits(value, unit)
    if specification.table or upper is None or lower != -upper:
        raise Refusal(f"“{text}” is a tolerance. Write a CMC like “12 ppm + 2 µV”.")
    return upper


def _as_share(term: re.Match[str]) -> str:
    share = number_in_text(term[1])
    if share > _LARGEST_PLAIN_SHARE:
        raise Refusal(
            f"“{term[0]}” is unclear. Write it in %, or give the units, like {_FORMULA_EXAMPLE}."
        )
    return f"{share * 100:f} % of reading"


def _of_formula(written: re.Match[str], value: Decimal, unit: str) -> Decimal:
    name = written["name"]

    def lookup(asked: str) -> Decimal:
        if asked != name:
            raise Refusal(f"The formula has “{asked}”, but its value is called “{name}”.")
        return units.convert(value, unit, written["of"])

    def root(quadrature: re.Match[str]) -> str:
        return f"sqrt({' + '.join(f'({part})^2' for part in _parts(quadrature[1]))})"

    formula = re.sub(r"[·⋅×]", "*", _QUADRATURE.sub(root, written["formula"]))
    formula = re.sub(rf"(?<=[0-9])(?![eE][+-]?[0-9]) ?(?={name}\b)", "*", formula)
    return units.convert_difference(Formulas(lookup).number(formula), written["unit"], unit)
