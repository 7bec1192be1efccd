"""Units as files write them, in headings and beside values. They are found here, not converted."""

import re
import unicodedata
from functools import lru_cache

_PREFIXED = r"[pnµμumcdhkMG]?(?:g|m|s|l|L|V|A|W|N|Pa|bar|Hz|K|F|H|J|S|Ω|[Oo]hms?|mol|lx|Torr|rad)"
_OTHER = (
    r"(?i:(?:[°º˚]|deg\.?|degrees?) ?[CFK]|celsius|fahrenheit|kelvin|% ?r\.?[hf]\.?|r[hf] ?%"
    r"|[mk]?[va] ?(?:dc|ac|rms)|[km]?ohms?|hz|kg|rpm|psi[ag]?|ppm|ppb|inch(?:es)?|grams?"
    r"|(?:volts?|amps?|amperes?)(?: ?[ad]c)?|newtons|watts?|hertz|pascals?|farads?|lux|unitless"
    r"|secs?|seconds?|minutes?|hours?|mmhg|inhg|lbs?|lbf|ozt?|dbm?|deg|atm|pcs"
    r"|(?:lb|oz)f?[ .·-]?(?:ft|in)|(?:ft|in)[ .·-]?(?:lb|oz)f?|(?:in|mm|cm) ?(?:h[2₂]o|wc)"
    r"|mils?|thou|ozf)"
    r"|(?:[µμumcdk]|da)?N[ .·-]?[cm]?m|k?gf(?:[ .·-]?c?m)?|[µμu]in|[kKMG]\u2126|KΩ"
    r"|C|%|‰|°|℃|℉|in|ft|min|h|ct|Nm|pH|[1U]/min"
)
_SYMBOL = rf"(?:{_OTHER}|{_PREFIXED})(?:[²³]|\^[23])?"
UNIT = rf"{_SYMBOL}(?:[/·]{_SYMBOL})?"

MASS_UNITS = {"g", "mg", "kg", "µg", "ct"}

_WORDS = {"volt": "V", "amp": "A", "ampere": "A", "ohm": "Ω", "newton": "N", "watt": "W"}
_UNIT = re.compile(UNIT)
_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_IN_HEADING = [
    re.compile(pattern)
    for pattern in (
        rf"\s*[(\[]\s*(?:in )?({UNIT})\s*[)\]]",
        rf"(?:\s*[,/]\s*|\s+in\s+)({UNIT})(?=$|\s+\()",
        r"\s*((?:[°º˚] ?[CF]|℃|℉|% ?[rR][hHfF]))(?!\w)",
        # A bare capital after a name is more often a label, as in "Probe C".
        rf"(?<=\w)[ _](?![A-Z]$|in$)({UNIT})$",
        r"\s*\[([^\[\]\d#][^\[\]]{0,11})\]$",
    )
]


def as_unit(text: str) -> str | None:
    """The unit, if the text is one and nothing else, in brackets or not."""
    bare = text.translate(_BRACKETS).strip("()[] ")
    return canonical(bare) if _UNIT.fullmatch(bare) else None


def canonical(unit: str) -> str:
    """One spelling for signs that look alike."""
    unit = unicodedata.normalize("NFC", unit).replace("℃", "°C").replace("℉", "°F")
    unit = re.sub(r"^[°º˚] ?([CFcf])$", lambda match: f"°{match[1].upper()}", unit)
    return unit.replace("μ", "µ")


def unit_symbol_of(written: str) -> str:
    """An instrument's word for a unit as a symbol. Any other unit stays as it is.

    >>> [unit_symbol_of(unit) for unit in ("Volt DC", "mVAC", "Amps", "Newtons", "mbar")]
    ['V', 'mV', 'A', 'N', 'mbar']
    """
    if match := re.fullmatch(r"([µumk]?[VA]) ?(?i:[ad]c|rms)", written):
        return match[1]
    return _WORDS.get(re.sub(r"s?( ?[ad]c)?$", "", written.lower()), written)


@lru_cache(maxsize=2000)
def split_heading(heading: str) -> tuple[str, str | None]:
    """A heading's name and its unit.

    >>> split_heading("Mass [mg]"), split_heading("t / °C"), split_heading("Probe C")
    (('Mass', 'mg'), ('t', '°C'), ('Probe C', None))
    """
    heading = " ".join(heading.translate(_BRACKETS).split())
    for pattern in _IN_HEADING:
        if match := pattern.search(heading):
            name = (heading[: match.start()] + heading[match.end() :]).strip()
            return name or heading, canonical(match[1])
    return heading, None
