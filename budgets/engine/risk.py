"""Global risks of a test applied to a whole population of items (JCGM 106 clause 9)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # Loads each of its modules on first use.

from budgets.engine.sampling import Array

# Lower and upper limit, infinite on an open side.
Interval = tuple[float, float]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_SIGMAS = np.linspace(-8, 8, 65)


@dataclass(frozen=True, slots=True)
class NormalProcess:
    mean: float
    sd: float

    def cdf(self, x: Array) -> Array:
        return np.asarray(scipy.special.ndtr((x - self.mean) / self.sd))

    def quantile(self, p: Array) -> Array:
        return np.asarray(self.mean + self.sd * scipy.special.ndtri(p))


@dataclass(frozen=True, slots=True)
class GammaProcess:
    """For a quantity that cannot be negative, such as run-out."""

    shape: float
    rate: float

    def cdf(self, x: Array) -> Array:
        return np.asarray(scipy.special.gammainc(self.shape, self.rate * np.maximum(x, 0)))

    def quantile(self, p: Array) -> Array:
        return np.asarray(scipy.special.gammaincinv(self.shape, p) / self.rate)


Process = NormalProcess | GammaProcess


@dataclass(frozen=True, slots=True)
class GlobalRisk:
    """Shares of all items tested: `pfa` are bad yet accepted, `pfr` good yet rejected.

    `pfa_conditional` is the share of bad items among those accepted, if any are.
    """

    in_tolerance: float
    pfa: float
    pfr: float
    pfa_conditional: float | None


def global_risk(
    process: Process, u: float, tolerance: Interval, acceptance: Interval
) -> GlobalRisk:
    """The consumer's and the producer's global risk (JCGM 106, 9.5).

    Integrated over the process's quantiles, in panels that follow both it and the test, so
    neither a very narrow process nor a very small u can slip between the nodes.

    With one limit at the process's mean, each risk is atan(u / sd) / 2π, or 1/8 for u = sd:

    >>> risk = global_risk(NormalProcess(0, 1), 1, (-math.inf, 0), acceptance=(-math.inf, 0))
    >>> round(risk.pfa, 6), round(risk.pfr, 6)
    (0.125, 0.125)
    """
    with np.errstate(all="ignore"):
        near_limits = np.concatenate([limit + u * _SIGMAS for limit in acceptance])
        good_from, good_to = process.cdf(np.array(tolerance))
        edges = np.unique(
            [0, 1, good_from, good_to, *scipy.special.ndtr(_SIGMAS), *process.cdf(near_limits)]
        )
        middles, half_widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        nodes = middles[:, np.newaxis] + half_widths[:, np.newaxis] * _NODES
        true = process.quantile(np.clip(nodes, 1e-300, 1 - 1e-16))
        passes = scipy.special.ndtr((acceptance[1] - true) / u) - scipy.special.ndtr(
            (acceptance[0] - true) / u
        )
    accepted = half_widths * (np.maximum(passes, 0) @ _WEIGHTS)
    good = (good_from <= edges[:-1]) & (edges[1:] <= good_to)
    pfa, all_accepted = float(accepted[~good].sum()), float(accepted.sum())
    return GlobalRisk(
        in_tolerance=float(good_to - good_from),
        pfa=pfa,
        pfr=max(0.0, float((2 * half_widths - accepted)[good].sum())),
        pfa_conditional=pfa / all_accepted if all_accepted else None,
    )


def guard_band_for(target_pfa: float, process: Process, u: float, tolerance: Interval) -> float:
    """The narrowest guard band that meets a target false-accept risk; 0 if none is needed."""
    low, high = tolerance

    def excess(band: float) -> float:
        return global_risk(process, u, tolerance, (low + band, high - band)).pfa - target_pfa

    widest = min(10 * u, (high - low) / 2)
    return _root(excess, widest) if excess(0) > 0 else 0.0


def centred_process(tolerance: Interval, in_tolerance: float) -> NormalProcess:
    """The normal process in the middle of two limits that has this share between them."""
    low, high = tolerance
    return NormalProcess(
        (low + high) / 2, (high - low) / 2 / float(scipy.special.ndtri((1 + in_tolerance) / 2))
    )


def guarded_limit(limit: float, shift: float, u: float, relative: bool) -> float | None:
    """The measured value that lies `shift` standard uncertainties above a limit (JCGM 106, 8.3).

    A relative u grows with the measured value, and may grow too fast for there to be one.

    >>> guarded_limit(10, shift=-2, u=0.25, relative=False)
    9.5
    """
    if not relative:
        return limit + shift * u
    divisor = 1 - math.copysign(1, limit) * shift * u
    return limit / divisor if divisor > 0 else None


def _root(function: Callable[[float], float], widest: float) -> float:
    if function(widest) > 0:
        return widest
    return widest * float(
        scipy.optimize.brentq(lambda share: function(share * widest), 0, 1, xtol=1e-13)
    )
