"""Words beside a value that say it is not a reading."""

import re

_SUMMARY = re.compile(
    r"(?:(?:grand|sub|overall|arithmetic|rel(?:ative)?\.?) ?)?"
    r"(?:mean|average|avg|ave|median|min(?:imum)?|max(?:imum)?|sum|total|count|range|span|spread"
    r"|variance|std?\.?[ _]?dev(?:iation)?(?:\.[sp])?|standard[ _](?:deviation|error)|std|sd|rsd"
    r"|s\.d|s[ .]?rel|cv|mkt|diff|p-p|peak to peak|statistics?|summary|number of \w+"
    r"|mittel(?:wert)?|durchschnitt|summe|gesamt|anzahl|spannweite|standardabw\w*|stabw"
    r"|moyenne|somme|[ée]cart[ -]type|media|promedio|m[íi]nimo|m[áa]ximo|suma|totale"
    r"|desviaci[óo]n \w+|gemiddelde|totaal|平均値?|平均值|合計|合计|最[大小][値值]?|среднее|итого)"
    r"(?:[ ._-]+(?:values?|readings?|temp\w*|weight|mass|\w*wert))?"
    r"|(?:mean|average|avg|std\.? ?dev|standard deviation|mittelwert|moyenne)\b.*"
    r"|(?-i:n|s|x|x̄|σ|Ø)",
    re.IGNORECASE,
)
_UNUSABLE = re.compile(
    r"S[ IU]{0,2} ?[DI+?^v-]|SD|US|OL|E[STL]|\?|(?:[A-Z]{1,2} )?\?(?: [A-Z])?"
    r"|(?i:unstable|unsteady|not stable|dynamic|motion|instabil|instable|inestable|invalid"
    r"|(?:over|under)[ _-]?(?:load|range|flow)|out of range|error|fault|open"
    r"|stat (?:high|low|h|l|err.*))"
)
# Alone these may be labels, like position D. They count only among a balance's other codes.
_UNUSABLE_LETTERS = {"D", "U", "H", "L", "*", "High", "Low"}
_STABLE_CODES = {"", "S", "N", "G", "+", "-"}


def is_summary(cell: str) -> bool:
    """Whether the cell names a statistic, like "Mean (°C):" or "Std. dev."."""
    if len(cell) > 60:
        return False
    name = re.sub(r"[(\[].*[)\]]|[°%].*", "", cell).strip("#*:=. ")
    return bool(_SUMMARY.fullmatch(name))


def may_name_a_point(cell: str) -> bool:
    """Whether the name of a statistic is also that of a load or a point, as in Min, Half, Max."""
    return cell.lower().startswith(("min", "max", "span", "range"))


def says_unusable(cell: str) -> bool:
    """Whether the cell is an instrument's word for unstable, overloaded or failed."""
    return bool(_UNUSABLE.fullmatch(" ".join(cell.split())))


def unusable_flags(column: set[str]) -> set[str]:
    """Those of a text column's cells that disqualify the value beside them."""
    flags = {cell for cell in column if says_unusable(cell)}
    letters = column & _UNUSABLE_LETTERS
    return flags | letters if column - flags - letters <= _STABLE_CODES else flags
