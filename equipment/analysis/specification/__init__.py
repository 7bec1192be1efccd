"""Specifications as makers write them: their `terms`, `classes` from tables, and `parsing`."""

from equipment.analysis.specification.limits import Limits, Scale, Specification
from equipment.analysis.specification.parsing import parse_specification
from equipment.analysis.specification.terms import (
    FIELDS,
    RELATIVE_TERMS,
    Bases,
    Basis,
    Tolerance,
    sum_of_terms,
)

__all__ = [
    "FIELDS",
    "RELATIVE_TERMS",
    "Bases",
    "Basis",
    "Limits",
    "Scale",
    "Specification",
    "Tolerance",
    "parse_specification",
    "sum_of_terms",
]
