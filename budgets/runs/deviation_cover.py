"""Whether a deviation covers a breach."""

from budgets.methods import Breach
from budgets.models import Deviation

# Release 1 stored only the message. These are its messages, or their beginnings where a reason
# followed. They are a stored format: never reword them, and add none.
_RELEASE_1 = {
    "not_recorded": "“{title}” was not recorded.",
    "too_low": "{title}: {value}; the procedure requires at least {lower}.",
    "too_high": "{title}: {value}; the procedure requires at most {upper}.",
    "outside": "{title}: {value}; the procedure requires {lower} to {upper}.",
    "unit": "{title}: the item reads in {own}, but its readings are entered in {entered}.",
    "few_points": "{title}: the procedure requires {least} points, not {count}.",
    "order": "{title}: the points are not in ascending order.",
    "points_unknown": "{title}: the required points cannot be worked out. ",
    "no_point": "{title}: the procedure requires a point at {point}.",
    "no_point_near": "{title}: the procedure requires a point at {point} (within {within}).",
    "one_reading": "{where}“{title}” has one reading; the procedure requires {least}.",
    "few_readings": "{where}“{title}” has {count} readings; the procedure requires {least}.",
    "not_checked": "{where}“{title}” could not be checked. ",
    "check": "{where}{title} is {value}; the procedure requires {relation} {bound}.",
    "no_standard": "No standard is chosen as “{title}”.",
    "range": "{end} is out of range for {standard}: certificate {certificate} ",
    "max_U": "{where}{standard} has U = {U}, but as “{title}” it may have at most {bound}.",
    "U_below": "{where}{standard} has U = {U}, but as “{title}” it needs less than {bound}.",
    "ratio": (
        "{where}{standard} has U = {U}, which is not {least} times as good as the tolerance of "
        "{tolerance}."
    ),
}


def covers(deviation: Deviation, breach: Breach) -> bool:
    if not breach.waivable:
        return False
    if deviation.breach_key:
        return (deviation.breach_key, deviation.breach_values) == (breach.key, breach.values)
    if deviation.breach == breach.message:
        return True
    wording = _RELEASE_1.get(breach.kind)
    return bool(
        wording and deviation.breach.startswith(wording.format(**breach.names, **breach.values))
    )
