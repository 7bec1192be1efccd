"""What the headings of a certificate's table mean."""

import re
from typing import Literal

from labcal.readers.unit_names import split_heading

Meaning = Literal[
    "channel",
    "reading",
    "nominal",
    "reference",
    "correction",
    "error",
    "found_correction",
    "found_error",
    "found_reading",
    "U",
    "k",
    "dof",
    "unit",
    "temperature",
    "resistance",
    "unclear",
]

# Each is tried against the whole heading, with its case and punctuation removed.
_SPELLINGS: dict[Meaning, str] = {
    "channel": "channel|ch|probe|sensor|marking|piece",
    "reading": "(standard |instrument |item )?(reading|indication|display)"
    "|(indicated|displayed)( value)?",
    "nominal": "nominal( value| mass)?|set ?point|point",
    "reference": "(reference|ref|true|actual|certified)( value| temperature)?|value"
    "|conventional (mass|value)",
    "correction": "correction|corr",
    "error": "(measurement |indication )?error( of indication)?",
    "U": "u|(expanded |measurement )*uncertainty( u)?|unc|u ?95",
    "k": "k|coverage factor( k)?|k factor",
    "dof": "dof|degrees of freedom|ν|νeff",
    "unit": "units?",
    "temperature": "temperature|temp|t|t90",
    "resistance": "resistance|r",
    "unclear": "deviation|difference|offset|bias|as found|as left",
}
_AS_FOUND: dict[Meaning, Meaning] = {
    "correction": "found_correction",
    "error": "found_error",
    "reading": "found_reading",
}
_STAGE = re.compile(r"\b(?:(as found|before(?: adjustment)?)|as left|after(?: adjustment)?)\b")
_K = re.compile(r"[(\[, ]*\bk ?= ?([0-9]+(?:[.,][0-9]+)?)[)\]]?")


def meaning_of(heading: str) -> Meaning | None:
    """
    >>> meaning_of("Error, as found [°C]"), meaning_of("U (k = 2)"), meaning_of("Remarks")
    ('found_error', 'U', None)
    """
    name = split_heading(_K.sub("", heading))[0]
    words = " ".join(re.findall(r"[^\W_]+", name.casefold()))
    stage = _STAGE.search(words)
    words = _STAGE.sub("", words).strip() or words
    meaning = next((m for m, pattern in _SPELLINGS.items() if re.fullmatch(pattern, words)), None)
    return (
        _AS_FOUND.get(meaning)
        if meaning not in (None, "unclear") and stage and stage[1]
        else meaning
    )


def unit_in(heading: str) -> str | None:
    return split_heading(_K.sub("", heading))[1]


def coverage_factor_in(heading: str) -> str | None:
    stated = _K.search(heading)
    return stated[1].replace(",", ".") if stated else None
