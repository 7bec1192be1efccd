"""What the headings of a certificate's table mean.

A heading is read by its parts: whose figure it is, what kind of figure, and at which stage. One
word that is not known makes the whole heading unknown, so "ambient temperature" is no temperature.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from equipment.standards.heading_words import PHRASES, parts_of
from labcal.readers.unit_names import split_heading
from labcal.units import is_unit

Meaning = Literal[
    "channel", "function", "range", "conditions",
    "reading", "nominal", "reference", "value", "correction", "error", "deviation",
    "found_reading", "found_reference", "found_value",
    "found_correction", "found_error", "found_deviation",
    "U", "found_U", "k", "dof", "unit", "own_unit", "temperature", "resistance", "ignore",
]  # fmt: skip

MEANINGS: dict[Meaning, str] = {
    "channel": "Channel or piece",
    "function": "Function",
    "range": "Range",
    "conditions": "Conditions, such as frequency",
    "reading": "Reading of the item",
    "nominal": "Nominal value",
    "reference": "Reference (true) value",
    "correction": "Correction (true − reading or nominal)",
    "error": "Error (reading or nominal − true)",
    "found_reading": "Reading as found",
    "found_reference": "Reference value as found",
    "found_correction": "Correction as found",
    "found_error": "Error as found",
    "U": "Expanded uncertainty U",
    "found_U": "U as found",
    "k": "Coverage factor k",
    "dof": "Degrees of freedom",
    "unit": "Unit",
    "own_unit": "Unit of the column before it",
    "temperature": "Temperature",
    "resistance": "Resistance",
    "ignore": "Ignore",
}
OPEN_MEANINGS: dict[Meaning, str] = {
    "value": "Measured value, told by the other columns",
    "found_value": "Measured value as found",
    "deviation": "Deviation, its sign told by the other columns",
    "found_deviation": "Deviation as found",
}
AS_FOUND: dict[Meaning, Meaning] = {
    "reading": "found_reading",
    "reference": "found_reference",
    "value": "found_value",
    "correction": "found_correction",
    "error": "found_error",
    "deviation": "found_deviation",
    "U": "found_U",
}

_REFERENCE = {"reference", "standard"}
_ITEM = {"item", "device", "reading"}
_DIFFERENCES = {"correction", "error", "deviation"}
_QUANTITIES = {"quantity", "temperature", "resistance", "frequency"}
_VALUES = {*_REFERENCE, *_ITEM, *_QUANTITIES, "actual", "measured", "value"}
# A part that decides the meaning, and the parts that may stand beside it.
_DECIDING: dict[str, tuple[Meaning, set[str]]] = {
    "dof": ("dof", set()),
    "U": ("U", {"measured", "relative", "value", "item", "correction", "error", *_QUANTITIES}),
    "k": ("k", set()),
    "range": ("range", {"measured", "item", "device", "nominal", *_QUANTITIES}),
    "function": ("function", {"measured", "item", "device"}),
    "conditions": ("conditions", {"measured", "device", "frequency"}),
}
_K = re.compile(r"[(\[, ]*\bk ?= ?([0-9]+(?:[.,][0-9]+)?)[)\]]?")
_CONFIDENCE = re.compile(r"(?<![0-9.,])95(?:[.,][0-9]+)? ?%?")
_SHARE = re.compile(r"%(?! ?r\.?[hf]\b)|‰|\bppm\b", re.IGNORECASE)


@lru_cache(maxsize=5000)
def meaning_of(heading: str) -> Meaning | None:
    """
    >>> meaning_of("Error, as found [°C]"), meaning_of("Anzeige Normal"), meaning_of("Remarks")
    ('found_error', 'reference', None)
    """
    in_order = parts_in(heading)
    stages = {"found", "left"} & set(in_order)
    parts = set(in_order) - stages
    if "unknown" in parts or len(stages) > 1 or not in_order:
        return None
    if _SHARE.search(heading) and parts & {*_DIFFERENCES, "U"}:
        parts -= {"range", "span", "reading"}
    meaning = _by_formula(heading) if parts & _DIFFERENCES else None
    meaning = meaning or (_by_parts(parts) if parts else "value")
    return AS_FOUND.get(meaning) if meaning and "found" in stages else meaning


def parts_in(heading: str) -> list[str]:
    name = split_heading(_bare(heading))[0].replace("#", " no ")
    name = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    words = " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", name).casefold()))
    for phrase, word in PHRASES.items():
        words = re.sub(rf"\b(?:{phrase})\b", word, words)
    return [part for word in words.split() for part in parts_of(word) if part != "filler"]


def unit_in(heading: str) -> str | None:
    heading = _bare(heading)
    if unit := split_heading(heading)[1]:
        return unit
    if share := _SHARE.search(heading):
        return share[0].lower()
    # A rare unit makes the heading unknown. It must still hold once a person has named the column.
    bracketed = re.findall(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]", heading)
    rare = (text for text in bracketed if "unknown" in parts_in(text) and is_unit(text))
    return next(rare, None)


def coverage_factor_in(heading: str) -> str | None:
    stated = _K.search(heading)
    return stated[1].replace(",", ".") if stated else None


def _bare(heading: str) -> str:
    return _CONFIDENCE.sub("", _K.sub("", re.sub(r"±|\+/-", "", heading[:200])))


def _by_formula(heading: str) -> Meaning | None:
    """The sign that a heading spells out, as in "Deviation (UUT − reference)"."""
    formula = re.search(r"[(\[=:]([^()\[\]=:]+?)(?:[−–-]|\bminus\b)([^()\[\]]+)", heading)
    if formula is None:
        return None
    signs: dict[tuple[Meaning | None, ...], Meaning] = {
        ("reading", "reference"): "error",
        ("nominal", "reference"): "error",
        ("reference", "reading"): "correction",
        ("reference", "nominal"): "correction",
    }
    return signs.get(tuple(_by_parts(set(parts_in(term))) for term in formula.groups()))


def _by_parts(parts: set[str]) -> Meaning | None:
    if "unneeded" in parts or parts == {"standard", "deviation"}:
        return "ignore"
    if "unit" in parts:
        return "unit" if parts <= {"unit", "measured"} else "own_unit"
    for part, (meaning, beside) in _DECIDING.items():
        if part in parts:
            return meaning if parts <= {part, *beside} else None
    if parts & _DIFFERENCES:
        return _difference(parts)
    if parts & {"channel", "probe"} and parts <= {"channel", "probe", "number"}:
        return "channel"
    if parts & {"nominal", "point"}:
        beside = {"nominal", "point", "value", "item", "device", "measured", *_QUANTITIES}
        return "nominal" if parts <= beside else None
    return _whose_value(parts) if parts and parts <= {*_VALUES, "probe"} else None


def _difference(parts: set[str]) -> Meaning | None:
    kind = parts - {*_ITEM, *_QUANTITIES, "measured", "relative", "value"}
    if kind == {"correction"}:
        return "correction"
    if kind == {"error"}:
        return "error"
    return "deviation" if kind <= {"deviation", "error", "nominal"} else None


def _whose_value(parts: set[str]) -> Meaning | None:
    if parts & _REFERENCE:
        return None if "item" in parts else "reference"
    if "actual" in parts and not parts & {"item", "device", "probe"}:
        return "value" if "reading" in parts else "reference"
    if parts & {*_ITEM, "probe"}:
        return "reading"
    alone: dict[str, Meaning] = {
        "value": "reference",
        "temperature": "temperature",
        "resistance": "resistance",
        "frequency": "conditions",
    }
    return alone.get(min(parts), "value") if len(parts) == 1 else "value"
