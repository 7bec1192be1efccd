"""What a column of an imported file can hold, and the headings that suggest it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache

from equipment.register.tables import FIELD_LABELS
from equipment.standards.headings import MEANINGS, OPEN_MEANINGS, meaning_of, unit_in
from labcal.readers.unit_names import split_heading

_NUMBER = r"(no|nr|num|number|nummer|id|code)"
_THING = r"(asset|equipment|instrument|item|device|gauge|gage|tool|inventory|standard)"
_CAL = r"(cal|calib|calibration|recalibration)"
_TAG = (
    rf"({_THING} ?)?(tag( {_NUMBER})?|{_NUMBER}|id {_NUMBER})|asset|identification( {_NUMBER})?"
    rf"|control {_NUMBER}|(inventar|prufmittel|gerate|ident) ?{_NUMBER}|kennung"
)

# Each is tried against the whole heading, in small letters and without accents or punctuation.
_REGISTER = {
    "name": rf"({_THING} )?(name|description|designation)|{_THING}|bezeichnung|gerat|prufmittel",
    "kind": rf"({_THING} )?(kind|type|category|class|group)|art|kategorie",
    "use": "use|usage|role|used as|verwendung",
    "status": rf"({_THING} )?(status|state)",
    "maker": "maker?|manufacturer|brand|mfr|mfg|hersteller|fabricant|fabricante",
    "model": f"model( {_NUMBER})?|modell|typ|modele|modelo",
    "serial": rf"serial( {_NUMBER})?|s ?n|serien ?{_NUMBER}|(no?|numero) de serie",
    "firmware": "(firmware|software|fw)( version)?",
    "owner": "owner|customer|client|department|dept|kunde|abteilung|eigentumer",
    "location": "location|room|place|site|standort|raum|emplacement|ubicacion",
    "custodian": "custodian|responsible( person)?|assigned to|user|keeper|verantwortlich(er)?",
    "acquired_on": "(date )?(acquired|purchased)( on)?|(acquisition|purchase) date",
    "part_of": "set|part of|member of|parent",
    "unit": "units?( of measure(ment)?)?|uom|einheit",
    "range": "(measuring |measurement )?range|messbereich",
    "range_min": "range (from|min|minimum|low|start)|(min|minimum|lower)( range)?",
    "range_max": "range (to|max|maximum|high|end)|(max|maximum|upper)( range)?|capacity",
    "other_ranges": "other ranges",
    "ranges": "further ranges",
    "used_by": "standard used by",
    "resolution": "resolution|readability|division|graduation|least count|auflosung",
    "tolerance": "tolerance( absolute)?|tol|accuracy|mpe|max(imum)? permissible error|toleranz",
    "tolerance_of_reading": "tolerance (of )?(reading|rdg)",
    "tolerance_of_range": "tolerance (of )?(range|fs|full scale|span)",
    "tolerance_digits": "tolerance digits",
    "channels": "channels|probes|channels or probes|kanale",
    "properties": "properties|further figures",
    "drift_method": "drift method",
    "declared_drift": "(declared )?drift",
    "drift_scale": "declared drift in|drift scale",
    "drift_basis": "drift basis",
    "margin": "margin",
    "discrete": "separate pieces|discrete",
    "interval": rf"({_CAL} )?(interval|frequency|period|cycle)( in)?( (days|months|years))?"
    r"|(kalibrier|pruf)?intervall( (tage|monate|jahre))?",
    "last_done_on": rf"(date (of )?)?last( {_CAL}| calibrated| done)?( date| on)?|{_CAL} date"
    rf"|(date )?calibrated( on)?|date of {_CAL}|letzte kalibrierung|kalibriert am",
    "due_on": rf"(date (of )?)?(next )?({_CAL} )?due( date| on)?|(date of )?next( {_CAL})?( date)?"
    r"|valid until|expiry( date)?|expires|nachste kalibrierung|fallig( am)?",
    "notes": "notes?|comments?|remarks?|bemerkung(en)?",
    "asset_tag": _TAG,
}
_HISTORY = {
    "number": rf"(cert|certificate|report)( {_NUMBER})?|(kalibrierschein|zertifikat) ?{_NUMBER}?",
    "laboratory": rf"({_CAL} |issuing )?(lab|laboratory|provider)|(calibrated|issued) by|labor",
    "accreditation": rf"accreditation( {_NUMBER})?|akkreditierung",
    "calibrated_on": rf"({_CAL} )?date|(date )?calibrated( on)?|date of {_CAL}|(kalibrier)?datum",
    "issued_on": "issued( on)?|issue date|date (of issue|issued)",
    "valid_until": rf"valid (until|to)|(next )?({_CAL} )?due( date)?|expiry( date)?|gultig bis",
    "verdict": "verdict|result|conformity|pass fail",
    "asset_tag": f"{_TAG}|{_THING}",
}
POINT_LABELS: dict[str, str] = {
    meaning: label
    for meaning, label in (MEANINGS | OPEN_MEANINGS).items()
    if meaning not in ("ignore", "own_unit")
}
_OWN_LABELS = {
    "range": "Range, both ends",
    "tolerance": "Tolerance",
    "interval": "Calibration interval",
    "last_done_on": "Last calibrated",
    "due_on": "Calibration due",
    "number": "Certificate number",
    "laboratory": "Laboratory",
    "accreditation": "Accreditation",
    "calibrated_on": "Calibrated on",
    "issued_on": "Issued on",
    "valid_until": "Valid until",
    "verdict": "Verdict",
}
_LABELS = FIELD_LABELS | _OWN_LABELS
LABELS: Mapping[str, Mapping[str, str]] = {
    "register": {name: _LABELS[name] for name in ["asset_tag", *_REGISTER]},
    "history": {name: _LABELS[name] for name in ["asset_tag", *_HISTORY]} | POINT_LABELS,
}
REQUIRED = {
    "register": ("asset_tag",),
    "history": ("asset_tag", "number", "laboratory", "calibrated_on"),
}


@lru_cache(maxsize=5000)
def plain_words(text: str) -> str:
    """The text in small letters, without accents or punctuation."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).casefold()))


def _by_spelling(spellings: Mapping[str, str], heading: str) -> str:
    heading = re.sub("(?<=.)[#№]", " no", heading[:200])
    bare = re.sub(r"[(\[（].*", "", heading)
    for text in map(plain_words, (heading, split_heading(heading)[0], bare)):
        for name, pattern in spellings.items():
            if re.fullmatch(pattern, text) or text == name.replace("_", ""):
                return name
    return ""


@lru_cache(maxsize=5000)
def _in_register(heading: str) -> str:
    return _by_spelling(_REGISTER, heading)


@lru_cache(maxsize=5000)
def _in_history(heading: str) -> str:
    meaning = meaning_of(heading) or ""
    figure = meaning if meaning in POINT_LABELS else ""
    # Without a unit, "Standard" and "Instrument" name the item rather than one of its readings.
    return figure if figure and unit_in(heading) else _by_spelling(_HISTORY, heading) or figure


SUGGEST: Mapping[str, Callable[[str], str]] = {"register": _in_register, "history": _in_history}
