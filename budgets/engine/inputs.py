"""Input quantities: from the way each is stated to its estimate and standard uncertainty."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext

from budgets.engine.fields import Fields, shown
from budgets.engine.limits import MAX_MAGNITUDE, MAX_NAME_LENGTH, MAX_READINGS, MIN_DOF
from budgets.engine.quantiles import ONE_SIGMA, coverage_factor
from budgets.engine.results import Source
from budgets.engine.tokens import is_name
from labcal.errors import Refusal
from labcal.units import Unit, parse_unit

DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
SPREADS = ("mean", "single", "student_t")
_TYPE_A = ("readings", "mean", "s", "n", "spread")
_SIZES = ("standard", "expanded", "k", "half_width", "resolution")
_TYPE_B = ("value", "distribution", *_SIZES)
_KEYS = ("name", *_TYPE_B, *_TYPE_A, "dof", "unreliability", "unit", "description", "group")


@dataclass(frozen=True, slots=True)
class Input:
    """`dof` is infinite where u is taken as known. `unit` is None where none was given."""

    name: str
    value: float
    u: float
    dof: float
    unit: Unit | None
    source: Source


@dataclass(frozen=True, slots=True)
class _Stated:
    value: float
    distribution: str
    size: float
    divisor: float = 1.0
    dof: float = math.inf


def read_input(table: object, index: int) -> Input:
    given = table.get("name") if isinstance(table, Mapping) else None
    label = repr(given[:MAX_NAME_LENGTH]) if given and isinstance(given, str) else index + 1
    fields = Fields(table, _KEYS, f"Input {label}", f"inputs.{index}")
    name = fields.text("name", limit=MAX_NAME_LENGTH)
    if not is_name(name):
        raise fields.refusal("a name is one word of letters, digits and underscores", "name")
    stated = _type_a(fields) if any(key in fields for key in _TYPE_A) else _type_b(fields)
    u = stated.size / stated.divisor
    if u > MAX_MAGNITUDE:
        raise fields.refusal("its uncertainty is too large to compute with")
    unit = read_unit(fields)
    source = Source(
        stated.distribution,
        stated.size,
        stated.divisor,
        unit.symbol if unit else "",
        fields.text("description", ""),
        fields.text("group", ""),
    )
    return Input(name, stated.value, u, _dof(fields, stated.dof), unit, source)


def read_unit(fields: Fields) -> Unit | None:
    text = fields.text("unit", "")
    try:
        return parse_unit(text) if text.strip() else None
    except Refusal as refusal:
        raise fields.refusal(f"unknown unit {shown(text)}", "unit") from refusal


def mean_and_deviation(readings: Sequence[float]) -> tuple[float, float]:
    """Computed on the decimal digits that were read, so equal readings give exactly s = 0.

    >>> mean_and_deviation([1000000.1, 1000000.2, 1000000.3])
    (1000000.2, 0.1)
    """
    with localcontext(Context(prec=50)):
        exact = [Decimal(repr(reading)) for reading in readings]
        mean = sum(exact, Decimal()) / len(exact)
        squares = sum(((reading - mean) ** 2 for reading in exact), Decimal())
        return float(mean), float((squares / (len(exact) - 1)).sqrt())


def _type_a(fields: Fields) -> _Stated:
    fields.forbid(_TYPE_B, repr(next(key for key in _TYPE_A if key in fields)))
    mean, s, n = _series(fields) if "readings" in fields else _summary(fields)
    spread = fields.choice("spread", SPREADS, "mean")
    if spread == "student_t":
        fields.forbid(("dof", "unreliability"), "the spread 'student_t'")
        return _Stated(mean, "normal", s, math.sqrt(n) / coverage_factor(ONE_SIGMA, n - 1))
    return _Stated(mean, "type_a", s, 1.0 if spread == "single" else math.sqrt(n), n - 1.0)


def _series(fields: Fields) -> tuple[float, float, int]:
    fields.forbid(("mean", "s", "n"), "'readings'")
    readings = [
        fields.as_number(reading, "readings", f"reading {place}")
        for place, reading in enumerate(fields.items("readings", MAX_READINGS), 1)
    ]
    if len(readings) < 2:
        raise fields.refusal("a standard deviation needs at least two readings", "readings")
    return *mean_and_deviation(readings), len(readings)


def _summary(fields: Fields) -> tuple[float, float, int]:
    mean, n = fields.number("mean"), fields.whole("n", 1, 10**12)
    # A pooled s brings its own degrees of freedom, and then one reading is enough.
    if n == 1 and "dof" not in fields:
        raise fields.refusal("'n' must be at least two readings, unless 's' has its own 'dof'", "n")
    return mean, _size(fields, "s", mean), n


def _type_b(fields: Fields) -> _Stated:
    value = fields.number("value")
    if "resolution" in fields:
        fields.forbid(_SIZES[:-1], "'resolution'")
        if fields.text("distribution", "rectangular").lower() != "rectangular":
            fields.forbid(["distribution"], "'resolution', which is rectangular")
        return _Stated(value, "rectangular", _size(fields, "resolution", value), math.sqrt(12))
    if "distribution" not in fields:
        for key in (*_SIZES, "dof", "unreliability"):
            if key in fields:
                raise fields.refusal(f"{key!r} needs a 'distribution'", "distribution")
        return _Stated(value, "constant", 0.0)
    distribution = fields.choice("distribution", ("normal", *DIVISORS))
    if distribution == "normal":
        return _normal(fields, value)
    fields.forbid(("standard", "expanded", "k"), f"a {distribution} distribution's 'half_width'")
    return _Stated(value, distribution, _size(fields, "half_width", value), DIVISORS[distribution])


def _normal(fields: Fields, value: float) -> _Stated:
    fields.forbid(["half_width"], "a normal distribution")
    if "standard" in fields:
        fields.forbid(("expanded", "k"), "'standard'")
        return _Stated(value, "normal", _size(fields, "standard", value))
    if "expanded" not in fields:
        problem = "a normal distribution needs 'standard', or 'expanded' and 'k'"
        raise fields.refusal(problem, "standard")
    return _Stated(value, "normal", _size(fields, "expanded", value), read_k(fields))


def read_k(fields: Fields, default: float | None = None) -> float:
    k = fields.number("k", default)
    if not 0.001 <= k <= 1000:
        raise fields.refusal(f"'k' must be positive, from 0.001 to 1000, not {k:g}", "k")
    return k


def _size(fields: Fields, key: str, value: float) -> float:
    size, relative = fields.size(key)
    return size * abs(value) if relative else size


def _dof(fields: Fields, default: float) -> float:
    if "unreliability" in fields:
        fields.forbid(["dof"], "'unreliability'")
        percent = fields.within("unreliability", 0, 200)
        return 5000 / percent**2 if percent > 1e-6 else math.inf  # GUM G.4.2
    if "dof" not in fields:
        return default
    given = fields.values["dof"]
    if isinstance(given, float) and given == math.inf:
        return math.inf
    return fields.within("dof", MIN_DOF, math.inf)
