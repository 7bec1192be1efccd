"""A standard's corrections over the years at one value, and the straight line through them."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

from equipment.analysis.history import Certificate
from equipment.analysis.interpolation import Figures
from labcal.errors import Refusal

DAYS_PER_YEAR = 365.25
LEAST_FOR_LINE = 3


@dataclass(frozen=True)
class Observation:
    """What one certificate says at the value in question."""

    certificate: Certificate
    figures: Figures

    @property
    def date(self) -> dt.date:
        return self.certificate.date


@dataclass(frozen=True, kw_only=True)
class TrendLine:
    """A weighted straight line, centred on the weighted mean date so its terms are independent."""

    centre: float
    """The weighted mean date, as an ordinal."""
    level: float
    u_level: float
    per_year: float
    u_per_year: float
    birge_ratio: float
    """Scatter over what the certificates' uncertainties explain. Above 1 it widens both u."""

    def at(self, day: dt.date) -> float:
        return self.level + self.per_year * self._years(day)

    def u_at(self, day: dt.date) -> float:
        return math.hypot(self.u_level, self.u_per_year * self._years(day))

    def _years(self, day: dt.date) -> float:
        return (day.toordinal() - self.centre) / DAYS_PER_YEAR


def without_adjustments(observations: Sequence[Observation]) -> list[float]:
    """The corrections as if every later adjustment had already been made, so only drift is left."""
    return [
        observation.figures.as_left
        + sum(later.figures.adjustment for later in observations[i + 1 :])
        for i, observation in enumerate(observations)
    ]


def why_no_line(observations: Sequence[Observation]) -> str | None:
    if len({observation.date for observation in observations}) < LEAST_FOR_LINE:
        return "a line needs certificates from three dates"
    if not all(observation.figures.U for observation in observations):
        return "a line cannot weight a certificate whose U is zero"
    return None


def fit_line(observations: Sequence[Observation]) -> TrendLine:
    """Least squares with weights 1/u²."""
    if reason := why_no_line(observations):
        raise Refusal(f"There is no trend: {reason}.")
    weights = [observation.figures.u**-2 for observation in observations]
    days = [observation.date.toordinal() for observation in observations]
    values = without_adjustments(observations)
    total = sum(weights)
    centre = sum(w * day for w, day in zip(weights, days, strict=True)) / total
    years = [(day - centre) / DAYS_PER_YEAR for day in days]
    rows = list(zip(weights, years, values, strict=True))
    level = sum(w * y for w, _, y in rows) / total
    moment = sum(w * t * t for w, t, _ in rows)
    slope = sum(w * t * (y - level) for w, t, y in rows) / moment
    chi_squared = sum(w * (y - level - slope * t) ** 2 for w, t, y in rows)
    birge_ratio = math.sqrt(chi_squared / (len(rows) - 2))
    widening = max(1.0, birge_ratio)
    return TrendLine(
        centre=centre,
        level=level,
        u_level=widening / math.sqrt(total),
        per_year=slope,
        u_per_year=widening / math.sqrt(moment),
        birge_ratio=birge_ratio,
    )
