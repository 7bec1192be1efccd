"""An item's unit, range, resolution and tolerance, seen as its first range, and the reverse."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from equipment.analysis.ranges import Range
from equipment.analysis.specification import FIELDS, RELATIVE_TERMS, parse_specification
from equipment.analysis.specification.terms import total

_PLACES = {
    "unit": "unit",
    "minimum": "range_min",
    "maximum": "range_max",
    "resolution": "resolution",
}
RANGE_FIELDS = (*_PLACES.values(), *FIELDS.values())
# The register's "% of range" has always been of the span.
_WORDS = {name: term.words.replace("range", "span") for name, term in RELATIVE_TERMS.items()}


def first_range(fields: Mapping[str, str]) -> Range | None:
    """None if the fields give no more than a unit."""
    if not any(fields[name] for name in RANGE_FIELDS if name != "unit"):
        return None
    words = {"absolute": _absolute(fields["unit"]), **_WORDS}
    terms = [f"{fields[field]} {words[name]}" for name, field in FIELDS.items() if fields[field]]
    places = {name: fields[field] for name, field in _PLACES.items()}
    return Range(**places, specification=" + ".join(terms))


def range_fields(ranges: Sequence[Range]) -> dict[str, str]:
    """As much of the ranges as those fields can say. Of several, that is at most their unit."""
    fields = dict.fromkeys(RANGE_FIELDS, "")
    if len(ranges) == 1 and not ranges[0].conditions:
        fields |= {field: getattr(ranges[0], name) for name, field in _PLACES.items()}
        return fields | _tolerance_fields(ranges[0])
    if len({row.unit for row in ranges}) == 1:
        fields["unit"] = ranges[0].unit
    return fields


def _absolute(unit: str) -> str:
    """The unit, with "absolute" where it would be read as a share or as digits."""
    if not re.fullmatch(r"[^\W\d_]+(/[^\W\d_]+)?|°[CF]|%(rh|RH)?", unit):
        return "absolute"
    term = parse_specification(f"1 {unit}", unit).upper
    return f"{unit} absolute" if term and term[0][0].basis else unit


def _tolerance_fields(row: Range) -> dict[str, str]:
    if not row.specification:
        return {}
    specification = parse_specification(row.specification, row.unit)
    if not specification.is_plain_sum:
        return {}
    names = {term.basis: name for name, term in RELATIVE_TERMS.items()}
    sizes: dict[str, Decimal] = {}
    for term in specification.upper[0] if specification.upper else ():
        if term.basis and (name := names.get(term.basis)):
            size = term.size * RELATIVE_TERMS[name].parts / term.parts
        else:
            name, size = "absolute", total([term], row.size_of, row.unit)
        sizes[name] = sizes.get(name, Decimal(0)) + size
    return {FIELDS[name]: f"{size:f}" for name, size in sizes.items()}
