"""The answer to a budget. Infinite degrees of freedom are None, as in its JSON form."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from budgets.engine.decision import Decision
from labcal.rounding import Reported

if TYPE_CHECKING:
    from pydantic import TypeAdapter

# Raised whenever the same document could get different figures.
ENGINE_VERSION = "1"


@dataclass(frozen=True, slots=True)
class Source:
    """How an input was stated: `size` / `divisor` is its standard uncertainty."""

    distribution: str
    size: float
    divisor: float
    unit: str
    description: str
    group: str


@dataclass(frozen=True, slots=True)
class Contribution:
    """One row of the budget.

    `value` and `u` are in the input's unit, and `contribution` = |sensitivity| u in the result's.
    `share` is the fraction of the variance; shares add up to 1, and a correlation can make one
    negative. `sensitivity` is None only for a constant by which the model has no derivative.
    """

    name: str
    value: float
    u: float
    sensitivity: float | None
    contribution: float
    share: float
    dof: float | None
    source: Source


@dataclass(frozen=True, slots=True)
class Histogram:
    """Counts of trials in bins of equal width from `low` to `high`."""

    low: float
    high: float
    counts: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class MonteCarlo:
    """`gum_interval` is the first-order interval at `probability` that was put to the test."""

    value: float
    u: float
    symmetric: tuple[float, float]
    shortest: tuple[float, float]
    validates_gum: bool
    gum_interval: tuple[float, float]
    tolerance: float
    probability: float
    trials: int
    seed: int
    histogram: Histogram


@dataclass(frozen=True, slots=True)
class Result:
    """`U` is k u, or the CMC where `cmc_applied`. `probability` is None where k was fixed."""

    value: float
    u: float
    dof: float | None
    k: float
    U: float
    unit: str
    probability: float | None
    cmc_applied: bool
    reported: Reported
    contributions: tuple[Contribution, ...]
    monte_carlo: MonteCarlo | None
    decision: Decision | None
    warnings: tuple[str, ...]
    engine_version: str = ENGINE_VERSION


def result_to_json(result: Result) -> dict[str, Any]:
    """The answer as plain dictionaries and lists."""
    answer: dict[str, Any] = json.loads(json.dumps(asdict(result), allow_nan=False))
    return answer


def result_from_json(answer: Mapping[str, object]) -> Result:
    """A stored answer as a typed result, without computing anything again."""
    return _adapter().validate_python(answer)


@cache
def _adapter() -> "TypeAdapter[Result]":
    from pydantic import TypeAdapter

    return TypeAdapter(Result)
