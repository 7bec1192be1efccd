"""What a column of an imported file can hold, and the headings that suggest it."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from equipment.imports.words import plain_words
from equipment.register.tables import FIELD_LABELS, OWN_FIELD
from equipment.standards.headings import MEANINGS, OPEN_MEANINGS, meaning_of, unit_in
from labcal.readers.unit_names import split_heading

_NUMBER = r"(n|no|nr|num|number|nummer|numero|id|code|codigo|codice)"
_THING = (
    r"(asset|equipment|equip|instrument|item|device|gauge|gage|tool|inventory|standard|gerate?"
    r"|prufmittel|messmittel|equipement|appareil|equipo|equipamento|instrumento|strumento)"
)
_CAL = (
    r"(cal|calib|calibration|recalibration|calibrated|\w*kalibr\w+|etalonnage|calibra\w+|taratura)"
)
_DATE = r"(date|on|datum|am|fecha|data)"
_TAG = (
    rf"({_THING} ?)?(tag( {_NUMBER})?|{_NUMBER}|id {_NUMBER})|asset|(control|property) {_NUMBER}"
    rf"|({_NUMBER} )?(identifi\w+|inventa(ire|rio)|patrimonio|intern[eo])( {_NUMBER}| {_THING})?"
    rf"|{_NUMBER} {_THING}|(inventar|inventaris|inv|pm|ident|internal) ?{_NUMBER}|kennung"
)
_RANGE = (
    r"((measuring|measurement|working|operating) )?range|(mess)?bereich|(meet)?bereik"
    r"|(etendue|plage|gamme|rango|faixa|campo)( (mesure|medi\w+|misura))?"
)
_INTERVAL = (
    rf"({_CAL} )?(interval[leo]*|freq|frequen\w+|frecuencia|period\w*|cycle|(kalibrier|pruf)"
    rf"(intervall|zyklus|frist))( {_CAL})?"
)
# Left out of a heading that is not known with them.
_FILLERS = re.compile(r"\b(of|the|de[ls]?|d[aioue]?|l[ae]?|dell[ao]?|der|van|en|em|in) ")

# Each is tried against the whole heading, in small letters and without accents or punctuation.
_REGISTER = {
    "name": rf"({_THING} )?(name|title|description|designation)|{_THING}|\w*bezeichnung|benennung"
    rf"|(name|nom|nombre|nome|naam|descri\w+|denomina\w+)( {_THING})?|beschreibung|omschrijving",
    "kind": rf"({_THING} )?(kind|type|category|class|group)|art|[ck]ategori[ea]|tipo|famille",
    "use": "use|usage|role|used as|verwendung",
    "status": rf"({_THING} )?(status|state)|zustand|statut|etat|estado|situacao|stato",
    "maker": "(maker?|manufacturer|brand|mfr|mfg)( name)?|hersteller|fabri[ck]ante?|marque|marca"
    "|costruttore|merk",
    "model": f"(make )?model( {_NUMBER}| name)?|modell|typ|modele|modell?o",
    "serial": rf"serial( {_NUMBER})?|s ?n|serien? ?{_NUMBER}|({_NUMBER} )?serie|matricola",
    "firmware": "(firmware|software|fw)( version)?",
    "owner": "owner|customer|cliente?|department|dept|kunde|abteilung|eigentumer|proprietaire",
    "location": "location|room|place|site|standort|raum|emplacement|ubica(cion|zione)"
    "|locali[sz]a\\w+|local|locatie",
    "custodian": "custodian|responsible( person)?|assigned to|user|keeper|verantwortlich(er)?"
    "|responsa(ble|vel|bile)",
    "acquired_on": "(date )?(acquired|purchased)( on)?|(acquisition|purchase) date|kaufdatum"
    rf"|anschaffung(sdatum)?|{_DATE} (achat|acquis\w+|compra|adquisicion|aquisicao|purchase)",
    "part_of": "set|part of|member of|parent",
    "unit": "units?( of measure(ment)?)?|uom|einheit|unit[ea]|unidade?|eenheid",
    "function": "function|parameter|measurand|messgrosse|funktion|fonction|grandeur|magnitud",
    "range": _RANGE,
    "range_min": rf"({_RANGE}) (from|von|min|minimum|low|start)|(min|minimum|lower)( range)?",
    "range_max": rf"({_RANGE}) (to|bis|max|maximum|high|end)|(max|maximum|upper)( range)?|capacity",
    "other_ranges": "other ranges",
    "ranges": "further ranges",
    "used_by": "standard used by",
    "resolution": r"res[oi]lu\w+|risoluzione|readability|division|graduation|least count|auflosung",
    "tolerance": "tolerance( absolute)?|tol|accuracy|mpe|max(imum)? permissible error|emt"
    "|toll?eran(z|cia|za|tie)|genauigkeit|exactitud|exatidao",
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
    "interval": rf"{_INTERVAL}( (days|months|years|tage|monate|jahre|mois|meses|mesi))?",
    "interval_unit": rf"{_INTERVAL} ?(units?|uom|einheit)",
    "last_done_on": rf"({_DATE} )?(last|letzte|dernier|ultima|laatste)( {_CAL}| done| prufung)?"
    rf"( {_DATE})?|{_CAL} {_DATE}|{_DATE} {_CAL}( on)?|calibrated|kalibrierdatum",
    "due_on": rf"(date )?(next )?({_CAL} )?due( date| on)?|valid until|expiry( date)?|expires"
    rf"|({_DATE} )?(next|nachste|prochain|proxima|prossima|volgende)( {_CAL}| prufung)?( date)?"
    r"|fallig( am)?|echeance|vencim\w+|scadenza",
    "notes": r"not[ea]s?|comments?|remarks?|bemerkung(en)?|observa\w+|remarques?|opmerking(en)?",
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
    "interval_unit": "Unit of the interval",
    "function": "Function of the range",
    "own_field": "Own field, under this heading",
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
    "register": {name: _LABELS[name] for name in ["asset_tag", *_REGISTER, "own_field"]},
    "history": {name: _LABELS[name] for name in ["asset_tag", *_HISTORY]} | POINT_LABELS,
}
REQUIRED = {
    "register": ("asset_tag",),
    "history": ("asset_tag", "number", "laboratory", "calibrated_on"),
}
REPEATABLE = ("notes", "own_field")


def _by_spelling(spellings: Mapping[str, str], heading: str) -> str:
    heading = re.sub("(?<=.)#|№", " no ", heading[:200])
    bare = re.sub(r"[(\[（].*", "", heading)
    texts = [plain_words(text) for text in (heading, split_heading(heading)[0], bare)]
    for text in dict.fromkeys([*texts, *(_FILLERS.sub("", text) for text in texts)]):
        for name, pattern in spellings.items():
            if re.fullmatch(pattern, text) or text == name.replace("_", ""):
                return name
    return ""


@lru_cache(maxsize=5000)
def _in_register(heading: str) -> str:
    return "own_field" if heading.startswith(OWN_FIELD) else _by_spelling(_REGISTER, heading)


@lru_cache(maxsize=5000)
def _in_history(heading: str) -> str:
    meaning = meaning_of(heading) or ""
    figure = meaning if meaning in POINT_LABELS else ""
    # Without a unit, "Standard" and "Instrument" name the item rather than one of its readings.
    return figure if figure and unit_in(heading) else _by_spelling(_HISTORY, heading) or figure


SUGGEST: Mapping[str, Callable[[str], str]] = {"register": _in_register, "history": _in_history}
