"""A way in which a run breaches its procedure, and its wording."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from labcal.numbers import true_minus
from labcal.rounding import plain
from labcal.units import with_unit

Stage = Literal["inspection", "conditions", "parameters", "standards", "points", "readings"]

WORDING = {
    "not_recorded": "“{title}” was not recorded.",
    "too_low": "{title}: {value}; the procedure requires at least {lower}.",
    "too_high": "{title}: {value}; the procedure requires at most {upper}.",
    "outside": "{title}: {value}; the procedure requires {lower} to {upper}.",
    "unit": "{title}: the item reads in {own}, but its readings are entered in {entered}.",
    "few_points": "{title}: the procedure requires {least} points, not {count}.",
    "order": "{title}: the points are not in ascending order.",
    "points_unknown": "{title}: the required points cannot be worked out. {reason}",
    "no_point": "{title}: the procedure requires a point at {point}.",
    "no_point_near": "{title}: the procedure requires a point at {point} (within {within}).",
    "no_readings": "{where}“{title}” has no readings; the procedure requires {least}.",
    "one_reading": "{where}“{title}” has one reading; the procedure requires {least}.",
    "few_readings": "{where}“{title}” has {count} readings; the procedure requires {least}.",
    "not_checked": "{where}“{title}” could not be checked. {reason}",
    "check": "{where}{title} is {value}; the procedure requires {relation} {bound}.",
    "no_standard": "No standard is chosen as “{title}”.",
    "range": "{reason}",
    "max_U": "{where}{standard} has U = {U}, but as “{title}” it may have at most {bound}.",
    "U_below": "{where}{standard} has U = {U}, but as “{title}” it needs less than {bound}.",
    "ratio": (
        "{where}{standard} has U = {U}, which is not {least} times as good as the tolerance of "
        "{tolerance}."
    ),
}


@dataclass(frozen=True)
class Breach:
    """`key` says what is breached, and `values` by how much. A deviation is tied to both.

    A `waivable` breach may be recorded as a deviation, and comes from `breach_of`. Any other
    leaves nothing to certify. `names` and `values` fill the wording of its `kind`.
    """

    key: str
    stage: Stage
    message: str
    waivable: bool = False
    kind: str = ""
    names: dict[str, str] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)


def breach_of(
    kind: str,
    key: str,
    stage: Stage,
    names: dict[str, str],
    waivable: bool = True,
    /,
    **values: str,
) -> Breach:
    message = WORDING[kind].format_map(names | values)
    return Breach(key, stage, message, waivable, kind, names, values)


def key_of(*parts: str) -> str:
    return "/".join(filter(None, parts))


def amount(number: Decimal | float | str, unit: str, digits: int = 6) -> str:
    text = number if isinstance(number, str) else plain(number, digits)
    return with_unit(true_minus(text), unit)
